/** Chooses a lane for each operation of a bundle, and for the `limmh` that it may need. */
import type { UnitClass } from "../isa/vex/operations.js";
import { laneHas, limmhSources, type RvexCore } from "../machine/rvex-core.js";
import { repeat, roundUp } from "../support/numbers.js";
import { plural } from "../support/text.js";

/** What one syllable of a bundle asks of the hardware. */
export interface Need {
  readonly unit: UnitClass;
  /** Its immediate does not fit the syllable. */
  readonly long: boolean;
  /** For a `limmh` that the source wrote, the position that it extends. */
  readonly extends?: number;
  /** The operations that a narrow context must not issue later than this one. */
  readonly after?: readonly number[];
}

/** What stands in a lane: an operation, by its index, the `limmh` for one, or a `nop`. */
export type Occupant =
  { readonly operation: number } | { readonly limmhFor: number; readonly lane: number } | undefined;

function canRun(core: RvexCore, unit: UnitClass, lane: number, length: number): boolean {
  return unit === "branch" ? lane === length - 1 : laneHas(core, lane % core.lanes, unit);
}

/** Whether a bundle can run as it stands, behind `skipped` raw syllables. */
export function isPlaced(needs: readonly Need[], core: RvexCore, skipped = 0): boolean {
  const length = skipped + needs.length;
  if (needs.length === 0 || length % core.bundleAlign !== 0 || length > core.genericBundleSize) {
    return false;
  }
  return needs.every((need, index) => {
    const lane = skipped + index;
    const extenders = needs.filter((other) => other.extends === lane).length;
    const routed = need.extends === undefined || limmhSources(core, need.extends).includes(lane);
    return (
      canRun(core, need.unit, lane, length) && routed && extenders <= 1 && extenders >= +need.long
    );
  });
}

/** Bounds the search for a placement in order. Few orders are so hard to meet or to refute. */
const MAX_DEAD_ENDS = 50_000;

interface Search {
  readonly core: RvexCore;
  /** The lanes that a narrow context issues at once: a step. */
  readonly step: number;
  readonly deadEnds: number;
}

/** Searches the placements of a given length. */
function search(
  needs: readonly Need[],
  { core, step, deadEnds: patience }: Search,
  length: number,
  asWritten: boolean,
): Occupant[] | undefined {
  const lanes = new Array<Occupant>(length).fill(undefined);
  const deadEnds = new Set<string>();
  const stepOf: number[] = [];
  /** The first lane, and the one behind the last, that those before `placed` leave to an operation. */
  const rangeOf = (index: number, placed: number): [from: number, to: number] => {
    let [from, to] = [0, length];
    for (let other = 0; other < placed; other++) {
      if (needs[index].after?.includes(other)) from = Math.max(from, step * stepOf[other]);
      if (needs[other].after?.includes(index)) to = Math.min(to, step * (stepOf[other] + 1));
    }
    return [from, to];
  };

  const placeFrom = (index: number, used: number, previous: number): boolean => {
    if (index === needs.length) return true;
    const ranges = repeat(needs.length - index, (later) => rangeOf(index + later, index));
    const state = [used, asWritten ? previous : 0, ...ranges].join();
    if (deadEnds.has(state) || deadEnds.size > patience) return false;
    const { unit, long } = needs[index];
    const isFree = (lane: number): boolean => !((used >> lane) & 1);
    const [[from, to]] = ranges;
    // A branch is last wherever it was written.
    const follows = asWritten && unit !== "branch";
    for (let lane = Math.max(from, follows ? previous + 1 : 0); lane < to; lane++) {
      if (!isFree(lane) || !canRun(core, unit, lane, length)) continue;
      stepOf[index] = Math.floor(lane / step);
      for (const source of long ? limmhSources(core, lane).filter(isFree) : [lane]) {
        const taken = used | (1 << lane) | (1 << source);
        if (!placeFrom(index + 1, taken, unit === "branch" ? previous : lane)) continue;
        lanes[source] = { limmhFor: index, lane };
        lanes[lane] = { operation: index };
        return true;
      }
    }
    deadEnds.add(state);
    return false;
  };
  return placeFrom(0, 0, -1) ? lanes : undefined;
}

const UNITS = [
  ["branch", "branch operations", "branch unit"],
  ["memory", "loads and stores", "memory unit"],
  ["multiplier", "multiplications", "multiplier"],
  ["float", "floating-point operations", "floating-point unit"],
] as const;

/** The resource that the bundle needs more of than there is. */
function shortage(needs: readonly Need[], core: RvexCore): string | undefined {
  const size = core.genericBundleSize;
  const longs = needs.filter(({ long }) => long).length;
  for (const [unit, operations, name] of UNITS) {
    const wanted = needs.filter((need) => need.unit === unit).length;
    const there = repeat(size, (lane) => canRun(core, unit, lane, size)).filter(Boolean).length;
    if (wanted > 0 && there === 0)
      return `it needs a ${name}, and the core has none (see core.${unit}Lanes)`;
    if (wanted > there)
      return `it has ${wanted} ${operations}, but there is room for ${there} (${plural(there, name)}); split it`;
  }
  if (longs > 0 && limmhSources(core, 2).length === 0) {
    return "it needs a long immediate, and the core has no route for a limmh";
  }
  if (needs.length + longs <= size) return undefined;
  const limmhs = longs > 0 ? ` (${longs} for long immediates)` : "";
  return `it needs ${needs.length + longs} issue slots${limmhs}, but a bundle has ${size} lanes; split it`;
}

/** Why there is no placement in any order. */
export const whyUnplaced = (needs: readonly Need[], core: RvexCore): string =>
  shortage(needs, core) ??
  "its memory units, multipliers, long immediates (limmh) and branch need the same lanes; split it";

/** Places bundles, and remembers the answers, since a program has few kinds of bundle. */
export class Placer {
  readonly #known = new Map<string, readonly Occupant[] | undefined>();

  constructor(
    private readonly core: RvexCore,
    private readonly step: number,
  ) {}

  /**
   * The shortest placement of at least `shortest` syllables. `needs` holds no `nop` or `limmh`.
   * Only a `thorough` search never gives up.
   */
  place(
    needs: readonly Need[],
    { shortest = 0, thorough = false } = {},
  ): readonly Occupant[] | undefined {
    let key = `${shortest} ${thorough}`;
    for (const { unit, long, after = [] } of needs)
      key += ` ${unit}${long ? "+" : "-"}${after.join()}`;
    if (!this.#known.has(key))
      this.#known.set(key, this.#search(needs, shortest, thorough ? Infinity : MAX_DEAD_ENDS));
    return this.#known.get(key);
  }

  #search(needs: readonly Need[], shortest: number, deadEnds: number): Occupant[] | undefined {
    const { core, step } = this;
    if (shortage(needs, core)) return undefined;
    const { bundleAlign, genericBundleSize } = core;
    const slots = Math.max(1, shortest, needs.length + needs.filter(({ long }) => long).length);
    const first = Math.min(roundUp(slots, bundleAlign), genericBundleSize);
    const limits = { core, step, deadEnds };
    for (let length = first; length <= genericBundleSize; length += bundleAlign) {
      const lanes = search(needs, limits, length, true) ?? search(needs, limits, length, false);
      if (lanes) return lanes;
    }
    return undefined;
  }
}
