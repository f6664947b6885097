/** Sums what the profiler has counted by function and by source line. */
import { Functions } from "../binary/functions.js";
import type { Image, ImageSymbol } from "../binary/image.js";
import { formatLocation } from "../support/errors.js";
import { operationsOf, type Profiler, type Tally } from "./profiler.js";

export interface Cost {
  readonly cycles: number;
  readonly executionCycles: number;
  readonly operations: number;
}

/** Each table adds up to the totals of the run, and has the most cycles first. */
export interface Profile {
  /** Without their callees. */
  readonly functions: Readonly<Record<string, Cost>>;
  /** By `file:line`. */
  readonly lines: Readonly<Record<string, Cost>>;
}

const NO_FUNCTION = "(no function)";
const NO_LINE = "(no line)";

type Charge = readonly [key: string, cost: Cost];

function summed(charges: readonly Charge[]): Record<string, Cost> {
  const sums = new Map<string, Cost>();
  for (const [key, cost] of charges) {
    const { cycles = 0, executionCycles = 0, operations = 0 } = sums.get(key) ?? {};
    sums.set(key, {
      cycles: cycles + cost.cycles,
      executionCycles: executionCycles + cost.executionCycles,
      operations: operations + cost.operations,
    });
  }
  return Object.fromEntries([...sums].sort(([, a], [, b]) => b.cycles - a.cycles));
}

function byFunction(tallies: readonly Tally[], functions: Functions, { lines }: Image): Charge[] {
  const uses = new Map<string, number>();
  for (const { name } of functions.all) uses.set(name, (uses.get(name) ?? 0) + 1);
  const nameOf = (own: ImageSymbol | undefined): string => {
    if (!own) return NO_FUNCTION;
    const file = !own.global && uses.get(own.name) !== 1 && lines.get(own.address)?.file;
    return file ? `${own.name} (${file})` : own.name;
  };
  return tallies.map((tally) => [
    nameOf(functions.at(tally.instruction.address)),
    {
      cycles: tally.cycles,
      executionCycles: tally.executionCycles,
      operations: operationsOf(tally),
    },
  ]);
}

/**
 * The operations of an instruction share its cycles evenly. An empty one waits for the operations
 * before it, so they get its cycles too.
 */
function byLine(tallies: readonly Tally[], functions: Functions, { lines }: Image): Charge[] {
  let addresses: number[] = [];
  return tallies.flatMap(({ instruction, commits, skips, cycles, executionCycles }) => {
    const { address, operations } = instruction;
    if (operations.length > 0) addresses = operations.map((operation) => operation.address);
    else if (addresses.length === 0 || functions.at(addresses[0]) !== functions.at(address))
      addresses = [address];
    const { length } = addresses;
    return addresses.map((own, index): Charge => {
      const share = (count: number): number => Math.floor((count + length - 1 - index) / length);
      const location = lines.get(own);
      const cost = { cycles: share(cycles), executionCycles: share(executionCycles) };
      return [
        location ? formatLocation(location) : NO_LINE,
        { ...cost, operations: operations.length > 0 ? commits - skips[index] : 0 },
      ];
    });
  });
}

export function profileOf(profiler: Profiler, image: Image): Profile {
  const { tallies, unclaimed } = profiler.account;
  tallies.sort((a, b) => a.instruction.address - b.instruction.address);
  const functions = new Functions(image);
  const rest = (key: string): Charge[] =>
    unclaimed > 0 ? [[key, { cycles: unclaimed, executionCycles: 0, operations: 0 }]] : [];
  return {
    functions: summed([...byFunction(tallies, functions, image), ...rest(NO_FUNCTION)]),
    lines: summed([...byLine(tallies, functions, image), ...rest(NO_LINE)]),
  };
}
