import { toInt32, type Expression } from "../binary/expression.js";
import type { RelocationKind } from "../binary/relocation.js";
import { fitsSigned, insert, NOP, STOP_BIT } from "../isa/vex/encoding.js";
import type { RvexCore } from "../machine/rvex-core.js";
import { InputError, locating, type Location } from "../support/errors.js";
import type { ParsedOperation } from "./operation-parser.js";
import { isPlaced, place, type Need } from "./placement.js";
import { earlierReaders } from "./register-use.js";
import { SPELLINGS } from "./spellings.js";
import type { SymbolTable } from "./symbol-table.js";

/** A syllable in its lane, and the value that is still to go into it. */
export interface Syllable {
  readonly word: number;
  readonly number?: { readonly field: RelocationKind; readonly expression: Expression };
  readonly location: Location;
}

const LIMMH = SPELLINGS.get("limmh")?.[0].template ?? 0;

/** The operations between two `;;`. */
export class Bundle {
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
  syllables(skipped: number, location: Location): Syllable[] {
    const lanes = this.isPlaced(skipped) ? this.operations : this.#place(location);
    return lanes.map((syllable, lane) =>
      lane === lanes.length - 1 ? { ...syllable, word: syllable.word | STOP_BIT } : syllable,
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

  #place(location: Location): Syllable[] {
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
    return locating(start, () => place(needs, core, operations.length)).map((occupant) => {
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
