/** How far to unroll a loop: until the cycles that fill and drain its body hardly count. */
import { MAX_BLOCK_OPERATIONS } from "../../code/clean-up.js";
import { referenceOf, mustKeepOrder } from "../../graph/aliasing.js";
import { isAccess } from "../../ir/addresses.js";
import { phisOf } from "../../ir/flow.js";
import type { SimpleLoop } from "../../ir/induction.js";
import type { Instruction, Value } from "../../ir/ir.js";
import { exitsOf } from "../../ir/loops.js";
import { displacementsIn, type Costs } from "../costs.js";

export type UnrollingLevel = 0 | 1 | 2 | 3 | 4;

interface Limits {
  readonly copies: number;
  /** Of the unrolled body. */
  readonly operations: number;
  /** The share by which twice the copies must be faster. */
  readonly gain: number;
}

// prettier-ignore
const LIMITS: readonly Limits[] = [
  { copies: 1, operations: 0, gain: 1 },
  { copies: 4, operations: 48, gain: 0.15 },
  { copies: 16, operations: 200, gain: 0.08 },
  { copies: 32, operations: 300, gain: 0.05 },
  { copies: 64, operations: 400, gain: 0.02 },
];

/** A machine with more slots than this needs a longer body to fill them. */
const USUAL_SLOTS = 4;
/** With its exits, a longer body runs out of branch registers. */
const MOST_EXITS = 16;
/** Keeps a pragma from asking for more than a compilation can bear. */
const MOST_OPERATIONS = 20_000;

/** What is known about the iterations of a loop. */
export interface Trips {
  /** One exit can be dropped from the copies. */
  readonly counted: boolean;
  readonly exact?: number;
  /** From a profile or a pragma. */
  readonly expected?: number;
}

/** The cycles of an iteration: alone, and in the steady state of many. */
function timesOf(
  shape: SimpleLoop,
  costs: Costs,
  exits: number,
): { alone: number; steady: number } {
  const updates = new Set<Value>();
  for (const { step, next } of shape.variables.values())
    if (step.op === "constant") updates.add(next);
  const instructions = shape.instructions.filter((own) => !updates.has(own));
  const displaced = displacementsIn(instructions);
  const longest = (from: (own: Instruction) => boolean): Map<Value, number> => {
    const ends = new Map<Value, number>();
    for (const own of instructions) {
      const starts = own.op === "phi" ? [] : own.args.map((arg) => ends.get(arg) ?? -Infinity);
      const start = Math.max(from(own) ? 0 : -Infinity, ...starts);
      ends.set(own, start + (displaced.has(own) ? 0 : costs.latencyOf(own)));
    }
    return ends;
  };
  const work = costs.workOf(instructions);
  work.operations += 2 * exits - exitsOf(shape.loop).length;
  let steady = Math.max(costs.cyclesOf(work), exits);
  for (const phi of phisOf(shape.loop.header).filter((own) => !shape.variables.has(own))) {
    // One step of a sum does not count, since sums are split.
    const cycles = longest((own) => own === phi).get(shape.nextOf(phi)) ?? 0;
    if (cycles > 1) steady = Math.max(steady, cycles);
  }
  const accesses = instructions.filter(isAccess);
  for (const store of accesses.filter(({ op }) => op === "store")) {
    const written = referenceOf(store);
    const waits = (own: Instruction): boolean =>
      own.op === "load" &&
      referenceOf(own).base !== written.base &&
      mustKeepOrder(referenceOf(own), written);
    steady = Math.max(steady, longest(waits).get(store) ?? 0);
  }
  const ends = longest(() => true);
  const tests = shape.loop.blocks.flatMap(({ end }) => end.args.map((arg) => ends.get(arg) ?? 0));
  const path = Math.max(
    ...ends.values(),
    ...tests.map((end) => end + costs.features.latencies.branch),
  );
  const control = (updates.size + 2) / costs.features.slots;
  return {
    alone: Math.max(path, steady + control),
    steady: Math.max(steady, 1 / costs.features.slots),
  };
}

export function copiesFor(
  shape: SimpleLoop,
  trips: Trips,
  costs: Costs,
  level: UnrollingLevel,
): number {
  const { loop } = shape;
  const { operations } = costs.workOf(shape.instructions);
  const hints = loop.header.loop;
  const asked = hints?.unroll ?? hints?.precondition;
  if (asked !== undefined) return Math.min(asked, Math.ceil(MOST_OPERATIONS / (operations + 1)));

  const { slots } = costs.features;
  const widened = LIMITS[level].operations * Math.sqrt(Math.max(1, slots / USUAL_SLOTS));
  const limits = { ...LIMITS[level], operations: Math.min(MAX_BLOCK_OPERATIONS, widened) };
  const exits = exitsOf(loop).length;
  const branches = loop.blocks.filter(({ end }) => end.op !== "jump").length;
  if (operations > limits.operations || (branches > exits && level < 3)) return 1;
  const kept = branches - +trips.counted;
  const room = Math.min(limits.operations / Math.max(1, operations), MOST_EXITS / kept);
  if (trips.exact !== undefined && trips.exact <= Math.min(room, limits.copies)) return trips.exact;

  const { alone, steady } = timesOf(shape, costs, kept);
  const known = trips.exact ?? trips.expected;
  const most = Math.min(room, limits.copies, known === undefined ? Infinity : known / 2);
  const cycles = (copies: number): number => steady + (alone - steady) / copies;
  let copies = 1;
  while (2 * copies <= most && cycles(2 * copies) < (1 - limits.gain) * cycles(copies)) copies *= 2;
  return copies;
}
