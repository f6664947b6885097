import { AddressNames, endOf, type Image } from "../binary/image.js";
import type { Machine } from "../machine/machine.js";
import { formatLocation, type Location } from "../support/errors.js";
import { hex } from "../support/numbers.js";
import { decodeOutput } from "../support/text.js";
import { Simulation, type SimulationOptions } from "./simulation.js";
import type { FatalTrap } from "./cores/core-view.js";

export type Status = "exited" | "trapped" | "cycle-limit";

/** A trap that found no handler. */
export interface UnhandledTrap {
  readonly cause: number;
  readonly argument: number;
  readonly context: number;
  /** Of the issue that trapped. */
  readonly address: number;
  readonly location?: Location;
  readonly message: string;
}

/** How a run stands. These are keys of `vliwsim run --json`. */
export interface Outcome {
  readonly machine: string;
  readonly engine: "clocked";
  readonly status: Status;
  /** `$r0.3` of the lowest context that ran, unsigned. */
  readonly result: number;
  /** Clock edges since the first fetch; at a stop, the number of the cycle in which `done` rose. */
  readonly cycles: number;
  /** Cycles in which some context committed an issue. */
  readonly executionCycles: number;
  /** Committed syllables, without `nop` and `limmh`. */
  readonly operations: number;
  readonly counters: Readonly<Record<string, number>>;
  readonly trap?: UnhandledTrap;
}

function unhandledTrap(simulation: Simulation, trap: FatalTrap): UnhandledTrap {
  const { cause, argument, context, address } = trap;
  const { lines, segments } = simulation.image;
  const location = lines.get(trap.operation) ?? lines.get(address);
  const inside = segments.some((own) => own.address <= address && address < endOf(own));
  const astray = "that is outside the program: a stop may be missing, or a jump went astray";
  const hint = trap.hint ?? (inside ? undefined : astray);
  const symbol = new AddressNames(simulation.image).symbolic(address);
  const message = [
    location ? `${formatLocation(location)}: ` : "",
    `trap without a handler: ${trap.description} (cause ${cause})`,
    ` at ${hex(address, 8)}${symbol ? ` (${symbol})` : ""} in context ${context}`,
    hint ? `; ${hint}` : "",
  ].join("");
  return { cause, argument, context, address, location, message };
}

export function outcomeOf(simulation: Simulation): Outcome {
  const { view } = simulation;
  const unhandled = view.fatalTrap();
  return {
    machine: simulation.machine.name,
    engine: "clocked",
    status: unhandled ? "trapped" : simulation.over ? "exited" : "cycle-limit",
    result: view.result,
    cycles: simulation.cycle,
    executionCycles: view.executionCycles,
    operations: view.operations,
    counters: simulation.circuit.counters(),
    ...(unhandled ? { trap: unhandledTrap(simulation, unhandled) } : {}),
  };
}

export interface SimulateOptions extends SimulationOptions {
  /** Default: 100 million. */
  readonly maxCycles?: number;
}

/** Runs a program to its end, and collects what it prints. */
export function simulate(
  machine: Machine,
  image: Image,
  { maxCycles = 100_000_000, ...options }: SimulateOptions = {},
): Outcome & { readonly stdout: string } {
  const printed: number[] = [];
  const simulation = new Simulation(machine, image, {
    ...options,
    onOutput(byte) {
      printed.push(byte);
      options.onOutput?.(byte);
    },
  });
  simulation.run(maxCycles);
  return { ...outcomeOf(simulation), stdout: decodeOutput(Uint8Array.from(printed)) };
}
