/** TOML files that can be given by name, as they ship with vliwsim, or by path. */
import { readdirSync, statSync } from "node:fs";
import type { MachineFile, MachineResolver } from "../machine/layers.js";
import { InputError } from "../support/errors.js";
import { suggestion } from "../support/suggest.js";
import { quote } from "../support/text.js";
import { identityOf, pathFrom } from "./files.js";
import { packageFile } from "./package-files.js";

export function shippedNames(folder: string): string[] {
  const files = readdirSync(packageFile(folder)).filter((file) => file.endsWith(".toml"));
  return files.map((file) => file.slice(0, -".toml".length)).sort();
}

const isFile = (path: string): boolean =>
  identityOf(path) !== undefined && !statSync(path).isDirectory();

/** A shipped name wins; anything else is a path, from the file that mentions it. */
export function resolverOf(
  noun: string,
  folder: string,
  open: (path: string) => MachineFile,
): MachineResolver {
  return (reference, from) => {
    const names = shippedNames(folder);
    if (names.includes(reference)) return open(packageFile(folder, `${reference}.toml`));
    const path = from ? pathFrom(from, reference) : reference;
    const found = [path, `${path}.toml`].find(isFile);
    if (found) return open(found);
    if (/[./\\]/.test(reference)) throw new InputError(`there is no ${noun} file ${quote(path)}`);
    throw new InputError(`unknown ${noun} ${quote(reference)}${suggestion(reference, names)}`);
  };
}
