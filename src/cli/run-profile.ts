/** `run --profile-generate`. */
import type { Command } from "commander";
import { formatProfile } from "../compiler/profile/branch-profile.js";
import { collectProfile, isInstrumented } from "../compiler/profile/instrument.js";
import { OutputFile } from "../host/output-file.js";
import type { Simulation } from "../simulation/simulation.js";
import { InputError, locating } from "../support/errors.js";
import type { BuildFlags } from "./build-options.js";

export const withProfileOptions = (command: Command): Command =>
  command.option(
    "--profile-generate <file>",
    "count which way the branches of the C go, for --profile-use",
  );

/** Checks before the run that the profile can be written, and returns what writes it afterwards. */
export function profileWriter(
  simulation: Simulation,
  program: string,
  { profileGenerate: file }: BuildFlags,
): () => void {
  if (file === undefined) return () => undefined;
  if (!isInstrumented(simulation.image)) {
    throw new InputError(
      "does not count its branches; give its C sources, or an .elf that was built from them with --instrument",
      { file: program },
    );
  }
  const output = new OutputFile(file);
  return () => {
    output.write(formatProfile(locating({ file: program }, () => collectProfile(simulation))));
    output.commit();
  };
}
