import { AddressNames, type Image } from "../binary/image.js";
import { describeTrap } from "../isa/vex/traps.js";
import type { Machine } from "../machine/machine.js";
import { formatLocation, type Location } from "../support/errors.js";
import { hex, lowestOne } from "../support/numbers.js";
import { decodeOutput } from "../support/text.js";
import { Simulation, type SimulationOptions } from "./simulation.js";
import { findCulprit } from "./culprit.js";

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

const RESULT_REGISTER = 3;

function unhandledTrap(simulation: Simulation, context: number): UnhandledTrap {
  const { entry } = simulation.core.context[context].trapEntry;
  const cause = entry.cause.value;
  const argument = entry.argument.value >>> 0;
  const address = entry.point.value >>> 0;
  const culprit = findCulprit(simulation, { context, cause, argument, address });
  const location =
    simulation.image.lines.get(culprit.address) ?? simulation.image.lines.get(address);
  const symbol = new AddressNames(simulation.image).symbolic(address);
  const message = [
    location ? `${formatLocation(location)}: ` : "",
    `trap without a handler: ${describeTrap(cause, argument)} (cause ${cause})`,
    ` at ${hex(address, 8)}${symbol ? ` (${symbol})` : ""} in context ${context}`,
    culprit.hint ? `; ${culprit.hint}` : "",
  ].join("");
  return { cause, argument, context, address, location, message };
}

export function outcomeOf(simulation: Simulation): Outcome {
  const { monitor, lane } = simulation.core;
  const unhandled = monitor.unhandled.value;
  return {
    machine: simulation.machine.name,
    engine: "clocked",
    status: unhandled ? "trapped" : simulation.over ? "exited" : "cycle-limit",
    result: simulation.register(RESULT_REGISTER, lowestOne(monitor.started.value)),
    cycles: simulation.cycle,
    executionCycles: monitor.executionCycles.count,
    operations: lane.reduce((sum, { operations }) => sum + operations.count, 0),
    counters: simulation.circuit.counters(),
    ...(unhandled ? { trap: unhandledTrap(simulation, lowestOne(unhandled)) } : {}),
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
