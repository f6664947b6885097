import { componentCatalogue } from "../hardware/catalogue.js";
import type { Plugin } from "../hardware/custom-operation.js";
import type { ImportOptions } from "../machine/import/formats.js";
import type { MachineFile } from "../machine/layers.js";
import { readMachine } from "../machine/load.js";
import type { Machine } from "../machine/machine.js";
import { decodeText, type SourceText } from "../support/text.js";
import { identityOf, readBytes, readText } from "./files.js";
import { readProgramScript } from "./program-script.js";
import { resolverOf, shippedNames } from "./shipped-files.js";

/** The names of the machines that ship with vliwsim. */
export const machineNames = (): string[] => shippedNames("configs");

/** A program that `vex-cc` has linked holds its machine. */
function open(path: string): MachineFile {
  const bytes = readBytes(path);
  const text = readProgramScript(path, bytes)?.machine ?? decodeText(path, bytes).text;
  return { name: path, text, identity: identityOf(path) };
}

const resolve = resolverOf("machine", "configs", open);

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
  const file = typeof source === "string" ? resolve(source, from) : source;
  const cfg = typeof options.cfg === "string" ? readText(options.cfg) : options.cfg;
  return readMachine(file, {
    ...options,
    cfg,
    catalogue: componentCatalogue(plugins),
    resolve,
    overrides,
  });
}
