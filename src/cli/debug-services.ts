/** The files that the debugger reads and writes. */
import { statSync } from "node:fs";
import type { Services } from "../debug/session.js";
import { readText } from "../host/files.js";
import { packageFile } from "../host/package-files.js";
import type { Machine } from "../machine/machine.js";
import { InputError } from "../support/errors.js";
import type { BuildFlags } from "./build-options.js";
import { linesIn } from "./debug-input.js";
import { formatOf } from "./options.js";
import { Traces } from "./run-traces.js";
import { refuseNarrowed } from "./start.js";
import { print } from "./terminal.js";

/** A binary may name any file, and reading a pipe or a device could take for ever. */
function readSource(file: string): string[] | undefined {
  try {
    return statSync(file).isFile() ? linesIn(readText(file).text) : undefined;
  } catch {
    return undefined;
  }
}

function sourceReader(): Services["source"] {
  const known = new Map<string, string[] | undefined>();
  return (file) => {
    const inLibrary = file.startsWith("runtime/") ? packageFile(`programs/${file}`) : undefined;
    if (!known.has(file))
      known.set(file, readSource(file) ?? (inLibrary ? readSource(inLibrary) : undefined));
    return known.get(file);
  };
}

const wave: Services["wave"] = (replica, { file, window, signals }) => {
  const isDump = formatOf(file, [".vcd", ".svg", ".json", ".html"]) === ".vcd";
  try {
    return new Traces(
      replica,
      { window, signals, ...(isDump ? { vcd: file } : { wave: file }) },
      print,
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const problem = error.problem
      .replace("narrow --window", "ask for fewer")
      .replace("narrow --signals", "name fewer")
      .replace("a VCD file with --vcd", "a .vcd file");
    throw new InputError(problem, error.location);
  }
};

export function servicesFor(
  files: readonly string[],
  machine: Machine,
  { generic }: BuildFlags,
): Services {
  const caution = (configuration: number): string | undefined => {
    try {
      refuseNarrowed(files, machine, { configuration, generic });
      return undefined;
    } catch (error) {
      if (error instanceof InputError) return error.problem;
      throw error;
    }
  };
  return { source: sourceReader(), wave, caution };
}
