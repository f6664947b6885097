/** A bundle of the ρ-VEX as the source has it, and the operations in it that do something. */
import { toInt32 } from "../binary/expression.js";
import { effectsOf, type Effects } from "../isa/vex/effects.js";
import { fitsSigned, insert, LIMMH, NOP } from "../isa/vex/encoding.js";
import { decode, type Form } from "../isa/vex/forms.js";
import type { UnitClass } from "../isa/vex/operations.js";
import type { RvexCore } from "../machine/rvex-core.js";
import { InputError, locating, type Location } from "../support/errors.js";
import type { ParsedOperation } from "./operation-parser.js";
import { isPlaced, type Need, type Occupant } from "./placement.js";
import type { SymbolTable } from "./symbol-table.js";

/** An operation that is no `nop` or `limmh`. */
export interface Work extends Effects {
  readonly operation: ParsedOperation;
  /** Among the syllables that the source wrote. */
  readonly position: number;
  readonly unit: UnitClass;
  readonly long: boolean;
  /** A `limmh` that the source wrote keeps its value, and moves with its operation. */
  readonly limmh: ParsedOperation | undefined;
}

export class WrittenBundle {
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
  isPlaced(skipped = 0): boolean {
    const extendsImmediate = ({ extends: lane }: Need): boolean =>
      lane === undefined || (lane >= skipped && this.#hasImmediate(lane - skipped));
    return isPlaced(this.#needs, this.core, skipped) && this.#needs.every(extendsImmediate);
  }

  work(): Work[] {
    const limmhs = this.#writtenLimmhs();
    const work: Work[] = [];
    this.operations.forEach((operation, position) => {
      const { unit, long } = this.#needs[position];
      if (unit === "none") return;
      const limmh = limmhs.get(position);
      const { reads, writes } = effectsOf(operation.form, operation.word, this.core);
      work.push({ operation, position, unit, long: long || !!limmh, limmh, reads, writes });
    });
    return work;
  }

  #hasImmediate(position: number): boolean {
    return this.operations.at(position)?.number?.field === "imm";
  }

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
}

function filler(
  word: number,
  { number, extends: lane, location }: Pick<ParsedOperation, "number" | "extends" | "location">,
): ParsedOperation {
  const form = decode(word) as Form;
  return {
    form,
    word,
    highBits: 0,
    cluster: 0,
    sourceCluster: 0,
    long: false,
    number,
    extends: lane,
    location,
  };
}

/** The syllables of a placement, lane by lane. Padding is put down to `location`. */
export function inLanes(
  work: readonly Work[],
  occupants: readonly Occupant[],
  location: Location,
): ParsedOperation[] {
  return occupants.map((occupant) => {
    if (!occupant) return filler(NOP, { number: undefined, extends: undefined, location });
    if ("operation" in occupant) return work[occupant.operation].operation;
    const { limmh, operation } = work[occupant.limmhFor];
    const source = limmh ?? operation;
    return filler(insert(LIMMH, "lane", occupant.lane), {
      number: source.number && { field: "high", expression: source.number.expression },
      extends: occupant.lane,
      location: source.location,
    });
  });
}
