import { readdirSync, statSync } from "node:fs";
import { componentCatalogue } from "../hardware/catalogue.js";
import type { Plugin } from "../hardware/custom-operation.js";
import type { ImportOptions } from "../machine/import/formats.js";
import type { MachineFile, MachineResolver } from "../machine/layers.js";
import { readMachine } from "../machine/load.js";
import type { Machine } from "../machine/machine.js";
import { InputError } from "../support/errors.js";
import { suggestion } from "../support/suggest.js";
import { decodeText, quote, type SourceText } from "../support/text.js";
import { identityOf, pathFrom, readBytes, readText } from "./files.js";
import { packageFile } from "./package-files.js";
import { readProgramScript } from "./program-script.js";

/** The names of the machines that ship with vliwsim. */
export function machineNames(): string[] {
  const files = readdirSync(packageFile("configs")).filter((file) => file.endsWith(".toml"));
  return files.map((file) => file.slice(0, -".toml".length)).sort();
}

const isFile = (path: string): boolean =>
  identityOf(path) !== undefined && !statSync(path).isDirectory();

/** A program that `vex-cc` has linked holds its machine. */
function open(path: string): MachineFile {
  const bytes = readBytes(path);
  const text = readProgramScript(path, bytes)?.machine ?? decodeText(path, bytes).text;
  return { name: path, text, identity: identityOf(path) };
}

/** A shipped machine's name wins; anything else is a path, from the file that mentions it. */
const resolve: MachineResolver = (reference, from) => {
  const names = machineNames();
  if (names.includes(reference)) return open(packageFile("configs", `${reference}.toml`));
  const path = from ? pathFrom(from.name, reference) : reference;
  const found = [path, `${path}.toml`].find(isFile);
  if (found) return open(found);
  if (/[./\\]/.test(reference)) throw new InputError(`there is no machine file ${quote(path)}`);
  throw new InputError(`unknown machine ${quote(reference)}${suggestion(reference, names)}`);
};

export interface LoadMachineOptions extends ImportOptions {
  /** Assignments as for `--set`, such as `core.lanes=4`. */
  readonly set?: readonly string[];
  /** HP's vex.cfg, by its path or its text. It is laid over the machine, below `set`. */
  readonly cfg?: string | SourceText;
  readonly plugins?: readonly Plugin[];
  /** The file that names the machine. A relative path starts in its folder. */
  readonly from?: string;
  /** Gets lines about settings of an imported file that are ignored or have no effect. */
  readonly onWarnings?: (text: string) => void;
}

/** Loads a machine by its name or path, or from the text of a file: TOML, or another tool's. */
export function loadMachine(
  source: string | MachineFile,
  { set: overrides, plugins, from, ...options }: LoadMachineOptions = {},
): Machine {
  const mentioning = from === undefined ? undefined : { name: from, text: "" };
  const file = typeof source === "string" ? resolve(source, mentioning) : source;
  const cfg = typeof options.cfg === "string" ? readText(options.cfg) : options.cfg;
  return readMachine(file, {
    ...options,
    cfg,
    catalogue: componentCatalogue(plugins),
    resolve,
    overrides,
  });
}
