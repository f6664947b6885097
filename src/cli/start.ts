/** How the commands that simulate a program get it started. */
import { extname } from "node:path";
import type { Command } from "commander";
import { identityOf } from "../host/files.js";
import { InputError } from "../support/errors.js";

/** Commander drops the `--`, and hands over what follows it together with the files. */
export function splitOperands(
  operands: readonly string[],
  command: Command,
): [files: string[], args: string[]] {
  const { rawArgs } = command.parent as Command & { rawArgs: string[] };
  const after = rawArgs.includes("--") ? rawArgs.slice(rawArgs.indexOf("--") + 1) : [];
  const files = operands.slice(0, Math.max(0, operands.length - after.length));
  const stray = files.slice(1).find((file) => extname(file) === "" && !identityOf(file));
  if (stray !== undefined) {
    throw new InputError('is no file; the program\'s own arguments go behind "--"', {
      file: stray,
    });
  }
  if (files.length > 0) return [files, after];
  throw new InputError('name the program before "--"; what follows that are its own arguments');
}
