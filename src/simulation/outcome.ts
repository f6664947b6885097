import type { Image } from "../binary/image.js";
import { memoryHost } from "../hardware/devices/memory-host.js";
import type { Machine } from "../machine/machine.js";
import { decodeOutput } from "../support/text.js";
import type { Occupancy } from "./cores/occupancy.js";
import type { EngineReport } from "./engines.js";
import { faultOf, type Fault } from "./fault.js";
import type { Hazard } from "./hazards.js";
import { profileOf, type Profile } from "./profile.js";
import { Simulation, type SimulationOptions } from "./simulation.js";
import type { Counts } from "./statistics-window.js";

export type Status = "exited" | "trapped" | "cycle-limit";

/**
 * How a run stands. These are keys of `vliwsim run --json`; those of a profile need `profile`, and
 * those of the occupancy a ρ-VEX.
 */
export interface Outcome extends EngineReport, Partial<Profile>, Partial<Occupancy> {
  readonly machine: string;
  readonly status: Status;
  /** `$r0.3` of the lowest context that ran, unsigned. */
  readonly result: number;
  /** Clock edges since the first fetch; at a stop, the number of the cycle in which `done` rose. */
  readonly cycles: number;
  /** Cycles in which some context committed an instruction, or waited in a multi-cycle nop. */
  readonly executionCycles: number;
  /** Committed operations, without nops and the halves of long immediates. */
  readonly operations: number;
  readonly counters: Readonly<Record<string, number>>;
  /** If the program has paused its statistics, which the four keys above and a profile then obey. */
  readonly wholeRun?: Omit<Counts, "counters">;
  readonly trap?: Fault;
  /** With `check`. */
  readonly hazards?: readonly Hazard[];
  readonly unlistedHazards?: number;
}

export function outcomeOf(simulation: Simulation): Outcome {
  const { view, statistics, profiler, hazardMonitor: monitor } = simulation;
  const trap = faultOf(simulation);
  const { counters, ...counted } = statistics.counted;
  const { executionCycles, operations } = view;
  return {
    machine: simulation.machine.name,
    ...simulation.engines.report,
    status: trap ? "trapped" : simulation.over ? "exited" : "cycle-limit",
    result: view.result,
    ...counted,
    ...(statistics.hasPaused && {
      wholeRun: { cycles: simulation.cycle, executionCycles, operations },
    }),
    ...view.occupancy,
    counters,
    ...(trap && { trap }),
    ...(profiler && profileOf(profiler, simulation.image)),
    ...(monitor && { hazards: monitor.hazards, unlistedHazards: monitor.unlisted }),
  };
}

export interface SimulateOptions extends SimulationOptions {
  /** Default: 100 million. */
  readonly maxCycles?: number;
  /** The program's `argv`, from its own name on. Default: the host's. */
  readonly args?: readonly string[];
  /** All of standard input. Default: the host's. */
  readonly stdin?: string | Uint8Array;
}

/** Runs a program to its end, and collects what it prints. */
export function simulate(
  machine: Machine,
  image: Image,
  {
    maxCycles = 100_000_000,
    host = memoryHost(),
    args = host.args,
    stdin,
    ...options
  }: SimulateOptions = {},
): Outcome & { readonly stdout: string; readonly stderr: string } {
  const printed = { stdout: [] as number[], stderr: [] as number[] };
  const collect =
    (stream: keyof typeof printed) =>
    (byte: number): void => {
      printed[stream].push(byte);
      host[stream](byte);
    };
  const input = typeof stdin === "string" ? new TextEncoder().encode(stdin) : stdin;
  const simulation = new Simulation(machine, image, {
    ...options,
    host: {
      ...host,
      args,
      stdin: (input ? memoryHost({ stdin: input }) : host).stdin,
      stdout: collect("stdout"),
      stderr: collect("stderr"),
    },
  });
  simulation.run(maxCycles);
  return {
    ...outcomeOf(simulation),
    stdout: decodeOutput(Uint8Array.from(printed.stdout)),
    stderr: decodeOutput(Uint8Array.from(printed.stderr)),
  };
}
