/** The files that the debugger reads and writes. */
import type { Services } from "../debug/session.js";
import { refuseNarrowed } from "../host/loading.js";
import { programSources } from "../host/program-sources.js";
import type { Machine } from "../machine/machine.js";
import { InputError } from "../support/errors.js";
import type { BuildFlags } from "./build-options.js";
import { formatOf } from "./options.js";
import { Traces } from "./run-traces.js";
import { print } from "./terminal.js";

const wave: Services["wave"] = (replica, { file, window, signals }) => {
  const isDump = formatOf(file, [".vcd", ".svg", ".json", ".html"]) === ".vcd";
  try {
    return new Traces(
      replica,
      { window, signals, mark: window.to, ...(isDump ? { vcd: file } : { wave: file }) },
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
  return { sourceAt: programSources(), wave, caution };
}
