/** Lays out the bundles of the ρ-VEX, whose syllables are lanes. */
import { toInt32 } from "../binary/expression.js";
import { fitsSigned, insert, LIMMH, NOP, STOP_BIT } from "../isa/vex/encoding.js";
import type { RvexCore } from "../machine/rvex-core.js";
import { InputError, locating, type Location } from "../support/errors.js";
import { repeat } from "../support/numbers.js";
import type { ParsedOperation } from "./operation-parser.js";
import type { Bundle, Packing, Syllable } from "./packing.js";
import { isPlaced, Placer, type Need } from "./placement.js";
import { earlierReaders } from "./register-use.js";
import type { SymbolTable } from "./symbol-table.js";

/** The operations of a bundle, and the lanes that they go to. */
class Lanes {
  readonly #needs: Need[];

  constructor(
    private readonly operations: readonly ParsedOperation[],
    private readonly core: RvexCore,
    symbols: SymbolTable,
  ) {
    this.#needs = operations.map(({ form, number, location, extends: lane }) => {
      const value =
        number?.field === "imm"
          ? locating(location, () => symbols.constant(number.expression))
          : 0n;
      const long = value === undefined || !fitsSigned(toInt32(value), "imm");
      return { unit: form.operation.unit, long, extends: lane };
    });
  }

  /** Whether it can stand as written, behind `skipped` raw syllables. */
  isPlaced(skipped: number): boolean {
    const extendsImmediate = ({ extends: lane }: Need): boolean =>
      lane === undefined || (lane >= skipped && this.#hasImmediate(lane - skipped));
    return isPlaced(this.#needs, this.core, skipped) && this.#needs.every(extendsImmediate);
  }

  /** The syllables, lane by lane. Padding is put down to `location`. */
  syllables(skipped: number, location: Location, placer: Placer): Syllable[] {
    const lanes = this.isPlaced(skipped) ? this.operations : this.#place(location, placer);
    return lanes.map((syllable, lane) =>
      lane === lanes.length - 1
        ? { word: syllable.word | STOP_BIT, number: syllable.number, location: syllable.location }
        : syllable,
    );
  }

  #hasImmediate(position: number): boolean {
    return this.operations.at(position)?.number?.field === "imm";
  }

  /** A `limmh` that the source wrote keeps its value, and moves with its operation. */
  #writtenLimmhs(): Map<number, ParsedOperation> {
    const limmhs = new Map<number, ParsedOperation>();
    for (const operation of this.operations) {
      const lane = operation.extends;
      if (lane === undefined) continue;
      if (limmhs.has(lane) || !this.#hasImmediate(lane)) {
        const why = limmhs.has(lane) ? "already has one" : "has no immediate to extend";
        throw new InputError(
          `limmh names syllable ${lane} of the bundle, which ${why}`,
          operation.location,
        );
      }
      limmhs.set(lane, operation);
    }
    return limmhs;
  }

  #place(location: Location, placer: Placer): Syllable[] {
    const { operations, core } = this;
    const limmhs = this.#writtenLimmhs();
    const working = [...operations.keys()].filter((index) => this.#needs[index].unit !== "none");
    const readers = earlierReaders(
      working.slice(0, core.genericBundleSize).map((index) => operations[index]),
    );
    const needs = working.map((index, position) => ({
      readers: readers.at(position),
      unit: this.#needs[index].unit,
      long: this.#needs[index].long || limmhs.has(index),
    }));
    const start = operations.at(0)?.location ?? location;
    return locating(start, () => placer.place(needs, operations.length)).map((occupant) => {
      if (!occupant) return { word: NOP, location: start };
      if ("operation" in occupant) return operations[working[occupant.operation]];
      const index = working[occupant.limmhFor];
      const source = limmhs.get(index) ?? operations[index];
      return {
        word: insert(LIMMH, "lane", occupant.lane),
        number: source.number && { field: "high", expression: source.number.expression },
        location: source.location,
      };
    });
  }
}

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
    this.#placer = new Placer(core);
  }

  continues({ operations }: Bundle, skipped: number): boolean {
    return new Lanes(operations, this.core, this.symbols).isPlaced(skipped);
  }

  /** The core has no `xnop`, so that becomes empty bundles. */
  pack({ operations, idle, location }: Bundle, skipped: number): Syllable[] {
    const { align } = this;
    const empty = repeat(idle * align, (index) => ({
      word: (index + 1) % align === 0 ? NOP | STOP_BIT : NOP,
      location,
    }));
    return new Lanes(operations, this.core, this.symbols)
      .syllables(skipped, location, this.#placer)
      .concat(empty);
  }
}
