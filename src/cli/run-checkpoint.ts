/** What `run` starts from, a program or a checkpoint, and `run --checkpoint`. */
import type { Command } from "commander";
import type { Plugin } from "../hardware/custom-operation.js";
import { checkpointBytes, openCheckpoint } from "../host/checkpoint-file.js";
import { loading, refuseNarrowed } from "../host/loading.js";
import { OutputFile } from "../host/output-file.js";
import { CHECKPOINT_EXTENSION, isCheckpoint, loadProgram } from "../host/programs.js";
import type { Machine } from "../machine/machine.js";
import { Simulation, type SimulationOptions } from "../simulation/simulation.js";
import { InputError, locating } from "../support/errors.js";
import { shellWord } from "../support/shell.js";
import { grouped } from "../support/text.js";
import type { Window } from "../trace/sink.js";
import { buildOptionsFrom, type BuildFlags } from "./build-options.js";
import {
  formatOf,
  loadPlugins,
  machineFrom,
  type CfgChoice,
  type MachineOptions,
} from "./options.js";
import type { StimulusFlags } from "./stimulus-options.js";

export interface CheckpointFlags {
  readonly checkpoint?: string;
}

export interface Origin {
  readonly machine: Machine;
  readonly plugins: Plugin[];
  readonly cfg?: CfgChoice;
  readonly args: readonly string[];
  start(settings: SimulationOptions): Promise<Simulation>;
}

/** The options that say what a checkpoint has settled: its machine, its program and its start. */
// prettier-ignore
const SETTLED = [
  "machine", "clusters", "cfg", "core", "set", "configuration", "O", "H", "D", "U", "I", "generic",
  "scheduler", "seed", "stack", "contextStack", "prefetch", "instrument", "profileUse",
];

export const withCheckpointOptions = (command: Command): Command =>
  command.option(
    `--checkpoint <file${CHECKPOINT_EXTENSION}>`,
    "save the run where --max-cycles or Ctrl-C stops it; run that file to go on",
  );

async function fromCheckpoint(file: string, operands: number, command: Command): Promise<Origin> {
  const given = command.options.find(
    (option) =>
      SETTLED.includes(option.attributeName()) &&
      command.getOptionValueSource(option.attributeName()) === "cli",
  );
  if (given ?? operands > 1) {
    const extra = given ? (given.long ?? given.short) : "the other files and the arguments";
    throw new InputError(`a checkpoint brings its own machine and program; leave out ${extra}`, {
      file,
    });
  }
  const plugins = await loadPlugins(command.opts<MachineOptions>().plugin);
  const { machine, args, cycle, resume } = openCheckpoint(file, { plugins });
  const { maxCycles = Infinity, window } = command.opts<{ maxCycles?: number; window?: Window }>();
  if (Math.min(maxCycles, window?.to ?? Infinity) < cycle) {
    const option = maxCycles < cycle ? "--max-cycles" : "--window";
    const problem = `is at cycle ${grouped(cycle)}, behind the end of ${option}, which counts from reset`;
    throw new InputError(problem, { file });
  }
  return { machine, plugins, args, start: (settings) => Promise.resolve(resume(settings)) };
}

export async function originOf(files: string[], args: string[], command: Command): Promise<Origin> {
  const saved = files.find(isCheckpoint);
  if (saved !== undefined) return fromCheckpoint(saved, files.length + args.length, command);
  const options = command.opts<MachineOptions & BuildFlags & StimulusFlags>();
  const { machine, plugins, cfg } = await machineFrom(options);
  refuseNarrowed(files, machine, options);
  const start: Origin["start"] = async (settings) => {
    const image = await loadProgram(files, machine, buildOptionsFrom(options));
    return loading(image, files[0], () => new Simulation(machine, image, settings));
  };
  return { machine, plugins, cfg, args: [files[0], ...args], start };
}

/** Checks before the run that the file can be written. What it returns writes it, and says so. */
export function checkpointWriter({
  checkpoint: file,
}: CheckpointFlags): (simulation: Simulation) => string[] {
  if (file === undefined) return () => [];
  formatOf(file, [CHECKPOINT_EXTENSION]);
  const output = new OutputFile(file);
  return (simulation) => {
    if (simulation.over)
      return [`the run is over, so ${file} is not written; stop it earlier with --max-cycles`];
    output.write(locating({ file }, () => checkpointBytes(simulation)));
    output.commit();
    return [`saved cycle ${grouped(simulation.cycle)}; go on with: vliwsim run ${shellWord(file)}`];
  };
}
