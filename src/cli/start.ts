/** How the commands that simulate a program get it started. */
import { extname } from "node:path";
import type { Command } from "commander";
import type { Image } from "../binary/image.js";
import { identityOf } from "../host/files.js";
import { isC, isCompiled } from "../host/programs.js";
import { groupsOfContext } from "../isa/vex/configuration.js";
import type { Machine } from "../machine/machine.js";
import { LoadError } from "../simulation/simulation.js";
import { InputError } from "../support/errors.js";
import { lowBits, repeat } from "../support/numbers.js";
import type { BuildFlags } from "./build-options.js";
import type { StimulusFlags } from "./stimulus-options.js";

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

/** The compiler fills all lanes, and such a bundle computes something else when it is split. */
export function refuseNarrowed(
  files: readonly string[],
  { core }: Machine,
  { configuration = 0, reconfigure = [], generic }: StimulusFlags & BuildFlags,
): void {
  const file = files.find(isCompiled);
  if (file === undefined || generic || core.family !== "rvex") return;
  const narrows = (word: number): boolean =>
    repeat(core.contexts, (context) => groupsOfContext(word, context, core.laneGroups)).some(
      (groups) => groups !== 0 && groups !== lowBits(core.laneGroups),
    );
  if (![configuration, ...reconfigure.map((own) => own.configuration)].some(narrows)) return;
  const problem = `${isC(file) ? "C" : "a graph"} is scheduled for all ${core.lanes} lanes, so it cannot run in a narrower configuration; add --generic`;
  throw new InputError(problem, { file });
}

/** Calls `start`, which loads the image, and blames `file` for one that is empty or does not fit. */
export function loading<T>(image: Image, file: string, start: () => T): T {
  if (image.segments.every(({ bytes }) => bytes.length === 0)) {
    throw new InputError("holds no code to run", { file });
  }
  try {
    return start();
  } catch (error) {
    throw error instanceof LoadError ? new InputError(error.problem, { file }) : error;
  }
}
