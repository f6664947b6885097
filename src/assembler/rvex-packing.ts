/** Lays out the bundles of the ρ-VEX, whose syllables are lanes. */
import { commonRegister } from "../isa/vex/effects.js";
import { NOP, STOP_BIT } from "../isa/vex/encoding.js";
import type { RvexCore } from "../machine/rvex-core.js";
import { InputError, type Location } from "../support/errors.js";
import { repeat } from "../support/numbers.js";
import type { Bundle, Packing, Syllable } from "./packing.js";
import { Placer, whyUnplaced, type Need } from "./placement.js";
import type { SymbolTable } from "./symbol-table.js";
import { inLanes, WrittenBundle, type Work } from "./written-bundle.js";

const PAIR = 2;

const keepsAccessOrder = (earlier: Work, later: Work): boolean =>
  earlier.unit === "memory" && later.unit === "memory";

/** A branch is always last, so nothing can be kept behind it. */
const keepsReadsFirst = (earlier: Work, later: Work): boolean =>
  keepsAccessOrder(earlier, later) ||
  (earlier.unit !== "branch" && commonRegister(earlier.reads, later.writes) !== undefined);

const needsOf = (work: readonly Work[], keeps: typeof keepsAccessOrder): Need[] =>
  work.map((own, index) => ({
    unit: own.unit,
    long: own.long,
    after: repeat(index, (earlier) => earlier).filter((earlier) => keeps(work[earlier], own)),
  }));

export class RvexPacking implements Packing {
  readonly align: number;
  readonly longestPadding: number;
  readonly #placer: Placer;

  constructor(
    private readonly core: RvexCore,
    private readonly symbols: SymbolTable,
  ) {
    this.align = core.bundleAlign;
    this.longestPadding = core.genericBundleSize;
    this.#placer = new Placer(core, PAIR);
  }

  continues({ operations }: Bundle, skipped: number): boolean {
    return new WrittenBundle(operations, this.core, this.symbols).isPlaced(skipped);
  }

  /** The core has no `xnop`, so that becomes empty bundles. */
  pack({ operations, idle, location }: Bundle, skipped: number): Syllable[] {
    const { align } = this;
    const empty = repeat(idle * align, (index) => ({
      word: (index + 1) % align === 0 ? NOP | STOP_BIT : NOP,
      location,
    }));
    const bundle = new WrittenBundle(operations, this.core, this.symbols);
    const lanes: Syllable[] = bundle.isPlaced(skipped)
      ? [...operations]
      : this.#place(bundle.work(), operations.length, operations.at(0)?.location ?? location);
    const last = lanes[lanes.length - 1];
    lanes[lanes.length - 1] = {
      word: last.word | STOP_BIT,
      number: last.number,
      location: last.location,
    };
    return lanes.concat(empty);
  }

  /** Accesses keep their order. Reads stay before writes, unless no length allows it. */
  #place(work: readonly Work[], shortest: number, location: Location): Syllable[] {
    const fits = work.length <= this.core.genericBundleSize;
    const occupants =
      fits &&
      (this.#placer.place(needsOf(work, keepsReadsFirst), { shortest }) ??
        this.#placer.place(needsOf(work, keepsAccessOrder), { shortest, thorough: true }));
    if (occupants) return inLanes(work, occupants, location);
    throw new InputError(`the bundle cannot be placed: ${whyUnplaced(work, this.core)}`, location);
  }
}
