import { FIELDS, type FieldName } from "../../isa/vex/encoding.js";
import { FORM_SHIFT, FORM_TABLE, type Form } from "../../isa/vex/forms.js";
import type { Flow, Semantics, UnitClass } from "../../isa/vex/operations.js";
import { lowBits } from "../../support/numbers.js";
import { ALL_FLAGS, LINK, NO_REGISTER } from "../signals.js";

/** One bit for each unit, so that a mask can say which a lane has. No lane has `invalid`. */
export const Unit = {
  none: 1,
  alu: 2,
  multiplier: 4,
  float: 8,
  memory: 16,
  branch: 32,
  invalid: 64,
} as const satisfies Record<UnitClass | "invalid", number>;

/** Finds a register's code in a syllable. */
class RegisterField {
  readonly shift: number;
  readonly mask: number;
  readonly fixed: number;

  constructor(name: FieldName | undefined, otherwise: number) {
    const inSyllable = name !== undefined && FIELDS[name].bits > 0;
    this.shift = inSyllable ? FIELDS[name].shift : 0;
    this.mask = inSyllable ? lowBits(FIELDS[name].bits) : 0;
    this.fixed = name === "sp" ? FIELDS.sp.fixed : name === "link" ? LINK : name ? 0 : otherwise;
  }

  in(syllable: number): number {
    return ((syllable >> this.shift) & this.mask) | this.fixed;
  }
}

const zero: Semantics = () => 0;

/** The control signals for one form of syllable, derived from its row in the instruction table. */
export class LaneControl {
  readonly unit: number;
  /** Whether an arithmetic unit has work: a result, an address or a trap cause. */
  readonly computes: boolean;
  readonly evaluate: Semantics;
  readonly carryOut: Semantics | null;
  readonly x: RegisterField;
  /** The second operand, or the data of a store. */
  readonly y: RegisterField;
  readonly destination: RegisterField;
  readonly usesImmediate: boolean;
  /** The result is not there before stage 5. */
  readonly late: boolean;
  /** Where the number of the branch register that it writes stands, or -1. */
  readonly flagShift: number;
  /** The size of its memory access, or 0. */
  readonly bytes: number;
  readonly stores: boolean;
  readonly signed: boolean;
  readonly traps: boolean;
  readonly adjustsStack: boolean;
  readonly flow: Flow | "none";

  constructor(form: Form | undefined) {
    const operation = form?.operation;
    const access = operation?.access;
    const operands = form?.operands ?? [];
    const writes = form?.syntax.includes("=") && !access?.store ? operands.slice(0, 1) : [];
    const reads = operands.slice(writes.length);
    const among = (list: readonly FieldName[], ...names: FieldName[]): FieldName | undefined =>
      names.find((name) => list.includes(name));
    const allFlags = operation?.format === "branchFile";
    const flag = among(operands, "bd", "cout");

    this.unit = Unit[operation?.unit ?? "invalid"];
    this.computes = operation?.evaluate !== undefined;
    this.evaluate = operation?.evaluate ?? zero;
    this.carryOut = operation?.carryOut ?? null;
    this.x = new RegisterField(among(reads, "x", "sp"), 0);
    this.y = new RegisterField(among(reads, "y", "s", "link"), allFlags ? ALL_FLAGS : 0);
    this.destination = new RegisterField(
      among(writes, "d", "sp", "link"),
      allFlags && !access?.store ? ALL_FLAGS : NO_REGISTER,
    );
    this.usesImmediate = operands.includes("imm") || this.unit === Unit.branch;
    this.late = this.unit === Unit.multiplier || this.unit === Unit.memory;
    this.flagShift = flag ? FIELDS[flag].shift : -1;
    this.bytes = access?.bytes ?? 0;
    this.stores = access?.store ?? false;
    this.signed = access?.signed ?? false;
    this.traps = operation?.format === "trap";
    this.adjustsStack = operands.includes("adjust");
    this.flow = operation?.flow ?? "none";
  }
}

const CONTROLS = (() => {
  const byForm = new Map([...new Set(FORM_TABLE)].map((form) => [form, new LaneControl(form)]));
  return FORM_TABLE.map((form) => byForm.get(form) as LaneControl);
})();

export function controlOf(syllable: number): LaneControl {
  return CONTROLS[syllable >>> FORM_SHIFT];
}
