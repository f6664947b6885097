import { lowBits } from "../../support/numbers.js";
import { FIELDS, IMMEDIATE_BIT, type FieldName } from "./encoding.js";
import { FORMATS, type Variant } from "./formats.js";
import { OPERATIONS, type Operation } from "./operations.js";

/** An operation with one choice of operands. */
export interface Form {
  readonly operation: Operation;
  readonly syntax: string;
  /** The operands in the order of `syntax`. */
  readonly operands: readonly FieldName[];
  /** How many of them, from the first, are registers that it writes. */
  readonly results: number;
  /** The syllable with every operand zero. */
  readonly template: number;
  readonly immediateBit: 0 | 1 | undefined;
}

export const operandsOf = (syntax: string): FieldName[] =>
  (syntax.match(/\w+/g) ?? []) as FieldName[];

export function formOf(operation: Operation, variant: Variant): Form {
  const { syntax, immediateBit, opcodeOffset = 0 } = variant;
  const hasResults = syntax.includes("=") && !operation.access?.store;
  return {
    operation,
    syntax,
    operands: operandsOf(syntax),
    results: hasResults ? operandsOf(syntax.split("=")[0]).length : 0,
    template: ((operation.opcode + opcodeOffset) << 24) | (immediateBit ? IMMEDIATE_BIT : 0),
    immediateBit,
  };
}

export const formsOf = (operation: Operation): Form[] =>
  FORMATS[operation.format].map((variant) => formOf(operation, variant));

export const FORMS: readonly Form[] = OPERATIONS.flatMap(formsOf);

/** Bits 31 to 23 of a syllable decide its form. */
export const FORM_SHIFT = 23;

/** The form for each value of those bits; undefined for an invalid operation. */
export const FORM_TABLE: readonly (Form | undefined)[] = (() => {
  const table = new Array<Form | undefined>(1 << (32 - FORM_SHIFT)).fill(undefined);
  for (const form of FORMS) {
    // Some operands reach into the deciding bits, and every value of theirs is this form.
    let free = form.immediateBit === undefined ? 1 : 0;
    for (const name of form.operands) {
      free |= (lowBits(FIELDS[name].bits) << FIELDS[name].shift) >>> FORM_SHIFT;
    }
    for (let bits = 0; bits <= free; bits++) {
      table[(form.template >>> FORM_SHIFT) | (bits & free)] = form;
    }
  }
  return table;
})();

export function decode(syllable: number): Form | undefined {
  return FORM_TABLE[syllable >>> FORM_SHIFT];
}

export const isLongImmediate = (syllable: number): boolean => syllable >>> 28 === 0x8;

export function branchKindOf({ operation }: Form): "call" | "return" | "jump" | undefined {
  const { unit, format } = operation;
  if (unit !== "branch") return undefined;
  if (format === "call" || format === "callLink") return "call";
  return format === "return" ? "return" : "jump";
}
