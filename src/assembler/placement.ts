/** Chooses a lane for each operation of a bundle, and for the `limmh` that it may need. */
import type { UnitClass } from "../isa/vex/operations.js";
import { laneHas, limmhSources, type RvexCore } from "../machine/rvex-core.js";
import { InputError } from "../support/errors.js";
import { repeat, roundUp } from "../support/numbers.js";
import { plural } from "../support/text.js";

/** What one syllable of a bundle asks of the hardware. */
export interface Need {
  readonly unit: UnitClass;
  /** Its immediate does not fit the syllable. */
  readonly long: boolean;
  /** For a `limmh` that the source wrote, the position that it extends. */
  readonly extends?: number;
  /** The earlier operations that read what this one overwrites. */
  readonly readers?: readonly number[];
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

/** Bounds a search with `readers`. One without them stays small, and is always completed. */
const MAX_DEAD_ENDS = 50_000;

/**
 * Searches the placements of a given length. A narrow context issues a bundle pair by pair, so no
 * write goes into a pair before that of one of its `readers`.
 */
function search(
  needs: readonly Need[],
  core: RvexCore,
  length: number,
  inOrder: boolean,
): Occupant[] | undefined {
  const lanes = new Array<Occupant>(length).fill(undefined);
  const deadEnds = new Set<string>();
  const constrained = needs.some(({ readers }) => readers?.length);
  const pairOf: number[] = [];
  /** The first lane that the readers before `placed` leave to an operation. */
  const floorOf = ({ readers = [] }: Need, placed: number): number =>
    2 * Math.max(0, ...readers.filter((reader) => reader < placed).map((reader) => pairOf[reader]));

  const placeFrom = (
    index: number,
    used: number,
    previous: number,
    lastAccess: number,
  ): boolean => {
    if (index === needs.length) return true;
    const floors = needs.slice(index).map((need) => floorOf(need, index));
    const state = [used, inOrder ? previous : 0, lastAccess, ...floors].join();
    if (deadEnds.has(state) || (deadEnds.size > MAX_DEAD_ENDS && constrained)) return false;
    const { unit, long } = needs[index];
    const isFree = (lane: number): boolean => !((used >> lane) & 1);
    // A branch is last wherever it was written; accesses to memory always keep their order.
    const lowest = unit === "memory" ? lastAccess + 1 : 0;
    for (
      let lane = Math.max(lowest, floors[0], inOrder && unit !== "branch" ? previous + 1 : 0);
      lane < length;
      lane++
    ) {
      if (!isFree(lane) || !canRun(core, unit, lane, length)) continue;
      pairOf[index] = lane >> 1;
      for (const source of long ? limmhSources(core, lane).filter(isFree) : [lane]) {
        const taken = used | (1 << lane) | (1 << source);
        const latest = unit === "branch" ? previous : lane;
        if (!placeFrom(index + 1, taken, latest, unit === "memory" ? lane : lastAccess)) continue;
        lanes[source] = { limmhFor: index, lane };
        lanes[lane] = { operation: index };
        return true;
      }
    }
    deadEnds.add(state);
    return false;
  };
  return placeFrom(0, 0, -1, -1) ? lanes : undefined;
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

/**
 * The shortest placement of at least `shortest` syllables. `needs` holds no `nop` or `limmh`.
 * Reads stay before writes unless no length allows it.
 */
function place(needs: readonly Need[], core: RvexCore, shortest: number): Occupant[] {
  const { bundleAlign, genericBundleSize } = core;
  const missing = shortage(needs, core);
  const slots = Math.max(1, shortest, needs.length + needs.filter(({ long }) => long).length);
  const first = Math.min(roundUp(slots, bundleAlign), genericBundleSize);
  const unordered = needs.map(({ unit, long }) => ({ unit, long }));
  for (const wanted of missing ? [] : [needs, unordered]) {
    for (let length = first; length <= genericBundleSize; length += bundleAlign) {
      const lanes = search(wanted, core, length, true) ?? search(wanted, core, length, false);
      if (lanes) return lanes;
    }
  }
  const conflict =
    "its memory units, multipliers, long immediates (limmh) and branch need the same lanes; split it";
  throw new InputError(`the bundle cannot be placed: ${missing ?? conflict}`);
}

/** Places bundles, and remembers the answers, since a program has few kinds of bundle. */
export class Placer {
  readonly #known = new Map<string, readonly Occupant[]>();

  constructor(private readonly core: RvexCore) {}

  place(needs: readonly Need[], shortest: number): readonly Occupant[] {
    let key = String(shortest);
    for (const { unit, long, readers = [] } of needs)
      key += ` ${unit}${long ? "+" : "-"}${readers.join()}`;
    let lanes = this.#known.get(key);
    if (!lanes) this.#known.set(key, (lanes = place(needs, this.core, shortest)));
    return lanes;
  }
}
