/** How far to unroll a loop: until the cycles that fill and drain its body hardly count. */
import { MAX_BLOCK_OPERATIONS } from "../../code/clean-up.js";
import { referenceOf, mustKeepOrder } from "../../graph/aliasing.js";
import { phisOf } from "../../ir/flow.js";
import type { SimpleLoop } from "../../ir/induction.js";
import type { Instruction, Value } from "../../ir/ir.js";
import { exitsOf } from "../../ir/loops.js";
import { displacementsIn, type Costs } from "../costs.js";
import { familyOf, isAssociative } from "../tree-height.js";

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
/** About what it takes to fetch an operation into the cache once. */
const CYCLES_FOR_OPERATION = 3;

/** What is known about the iterations of a loop. */
export interface Trips {
  /** One exit can be dropped from the copies. */
  readonly counted: boolean;
  readonly exact?: number;
  /** From a profile or a pragma. */
  readonly expected?: number;
  /** In the whole of the profiled runs. */
  readonly total?: number;
}

/** The share of the iterations that start a pass through so many copies. */
function startingShare({ counted, expected }: Trips, copies: number): number {
  if (counted || expected === undefined) return 1 / copies;
  // Each iteration is taken to be as likely as any other to be the last.
  return 1 / (expected * (1 - (1 - 1 / expected) ** copies));
}

/** The cycles of one iteration. */
class Timing {
  readonly #instructions: readonly Instruction[];
  readonly #displaced: ReadonlySet<Value>;
  /** Alone, and in the steady state of many. */
  readonly alone: number;
  readonly steady: number;

  /** Of its `branches`, so many stay in each copy. */
  constructor(
    private readonly shape: SimpleLoop,
    private readonly costs: Costs,
    branches: number,
  ) {
    const { slots, latencies, branchInterval } = costs.features;
    const steps = [...shape.variables.values()].filter(({ step }) => step.op === "constant");
    const updates = new Set<Value>(steps.map(({ next }) => next));
    this.#instructions = shape.instructions.filter((own) => !updates.has(own));
    this.#displaced = displacementsIn(this.#instructions);
    const work = costs.workOf(this.#instructions);
    work.operations += 2 * branches - exitsOf(shape.loop).length;
    const busy = Math.max(costs.cyclesOf(work), branches * branchInterval, 1 / slots);
    this.steady = Math.max(busy, this.#throughRegisters(), this.#throughMemory());
    const ends = this.#endsFrom(() => true);
    const tests = shape.loop.blocks.flatMap(({ end }) => end.args.map((arg) => ends.get(arg) ?? 0));
    const path = Math.max(...ends.values(), ...tests.map((end) => end + latencies.branch));
    // The longest path and the work overlap, but only in part.
    const overlapped = slots > 1 ? Math.hypot(path, busy) : path;
    this.alone = Math.max(overlapped, this.steady + (updates.size + 2) / slots);
  }

  /** For all that depends on the chosen instructions: the cycles from those to its result. */
  #endsFrom(isChosen: (own: Instruction) => boolean): Map<Value, number> {
    const ends = new Map<Value, number>();
    for (const own of this.#instructions) {
      const starts = own.op === "phi" ? [] : own.args.flatMap((arg) => ends.get(arg) ?? []);
      if (starts.length === 0 && !isChosen(own)) continue;
      ends.set(
        own,
        Math.max(0, ...starts) + (this.#displaced.has(own) ? 0 : this.costs.latencyOf(own)),
      );
    }
    return ends;
  }

  #throughRegisters(): number {
    const { shape } = this;
    const carried = phisOf(shape.loop.header).filter((phi) => !shape.variables.has(phi));
    return carried.reduce((longest, phi) => {
      const [next, ends] = [shape.nextOf(phi), this.#endsFrom((own) => own === phi)];
      const isSum =
        isAssociative(next) &&
        [...ends.keys()].every((own) => own === phi || familyOf(own) === familyOf(next));
      return isSum ? longest : Math.max(longest, ends.get(next) ?? 0);
    }, 0);
  }

  #throughMemory(): number {
    const stores = this.#instructions.filter((own) => own.op === "store");
    return stores.reduce((longest, store) => {
      const written = referenceOf(store);
      const waits = (own: Instruction): boolean =>
        own.op === "load" &&
        referenceOf(own).base !== written.base &&
        mustKeepOrder(referenceOf(own), written);
      return Math.max(longest, this.#endsFrom(waits).get(store) ?? 0);
    }, 0);
  }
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

  const { alone, steady } = new Timing(shape, costs, kept);
  const known = trips.counted ? (trips.exact ?? trips.expected) : undefined;
  const most = Math.min(room, limits.copies, known === undefined ? Infinity : known / 2);
  const cycles = (copies: number): number =>
    steady + (alone - steady) * startingShare(trips, copies);
  const doublingPays = (copies: number): boolean => {
    const saved = cycles(copies) - cycles(2 * copies);
    if (saved <= limits.gain * cycles(copies)) return false;
    return saved * (trips.total ?? Infinity) > CYCLES_FOR_OPERATION * copies * operations;
  };
  let copies = 1;
  while (2 * copies <= most && doublingPays(copies)) copies *= 2;
  return copies;
}
