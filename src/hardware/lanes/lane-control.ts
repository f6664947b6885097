/** The control word of each form of syllable, derived from its row in the instruction table. */
import { FIELDS, type FieldName } from "../../isa/vex/encoding.js";
import { FORM_SHIFT, FORM_TABLE, type Form } from "../../isa/vex/forms.js";
import type { Flow, Semantics } from "../../isa/vex/operations.js";
import { ALL_FLAGS, LINK, NO_REGISTER } from "../signals.js";

/** The bits of a control word. Or-ed over an issue, they say which units it needs at all. */
export const Control = {
  // The unit: exactly one of these. No lane has `invalid`.
  none: 1 << 0,
  alu: 1 << 1,
  multiplier: 1 << 2,
  float: 1 << 3,
  memory: 1 << 4,
  branch: 1 << 5,
  invalid: 1 << 6,

  /** The ALU has work: a result, an address or a trap cause. */
  usesAlu: 1 << 7,
  usesImmediate: 1 << 8,
  readsLink: 1 << 9,
  readsAllFlags: 1 << 10,
  writesGeneral: 1 << 11,
  writesLink: 1 << 12,
  writesAllFlags: 1 << 13,
  writesCondition: 1 << 14,
  writesCarry: 1 << 15,
  adjustsStack: 1 << 16,
  stores: 1 << 17,
  signed: 1 << 18,
  traps: 1 << 19,
  limmh: 1 << 20,
  nop: 1 << 21,
} as const;

export const UNIT_BITS = 2 * Control.invalid - 1;
/** The width of the bits above. */
export const CONTROL_BITS = 22;
const BYTES_SHIFT = CONTROL_BITS;

function controlWordOf(form: Form | undefined): number {
  if (!form) return Control.invalid;
  const { operation, operands, results } = form;
  const { unit, access, format, evaluate } = operation;
  const written = results > 0 ? operands[0] : undefined;
  const has = (name: FieldName): boolean => operands.includes(name);
  const bits: [bit: number, holds: boolean | undefined][] = [
    [Control[unit], true],
    [Control.usesAlu, evaluate && unit !== "multiplier" && unit !== "float"],
    [Control.usesImmediate, has("imm") || unit === "branch"],
    [Control.readsLink, operands.lastIndexOf("link") >= (written ? 1 : 0)],
    [Control.readsAllFlags, format === "branchFile" && access?.store],
    [Control.writesGeneral, written === "d"],
    [Control.writesLink, written === "link"],
    [Control.writesAllFlags, format === "branchFile" && !access?.store],
    [Control.writesCondition, has("bd")],
    [Control.writesCarry, has("cout")],
    [Control.adjustsStack, has("adjust")],
    [Control.stores, access?.store],
    [Control.signed, access?.signed],
    [Control.traps, format === "trap"],
    [Control.limmh, format === "longImmediate"],
    [Control.nop, unit === "none" && format === "bare"],
    [(access?.bytes ?? 0) << BYTES_SHIFT, true],
  ];
  return bits.reduce((word, [bit, holds]) => (holds ? word | bit : word), 0);
}

// Tables and one-line functions, since every lane uses them several times in a cycle.
const SHIFT = FORM_SHIFT;
const WORD_OF = new Map([...new Set(FORM_TABLE)].map((form) => [form, controlWordOf(form)]));
const WORDS = Int32Array.from(FORM_TABLE, (form) => WORD_OF.get(form) ?? Control.invalid);
const nothing: Semantics = () => 0;
const RESULTS = FORM_TABLE.map((form) => form?.operation.evaluate ?? nothing);
const CARRIES = FORM_TABLE.map((form) => form?.operation.carryOut ?? nothing);
const FLOWS = FORM_TABLE.map((form) => form?.operation.flow);

export const controlOf = (syllable: number): number => WORDS[syllable >>> SHIFT];
export const resultOf = (syllable: number): Semantics => RESULTS[syllable >>> SHIFT];
export const carryOf = (syllable: number): Semantics => CARRIES[syllable >>> SHIFT];
export const flowOf = (syllable: number): Flow | undefined => FLOWS[syllable >>> SHIFT];

/** The size of a control word's memory access, or 0. */
export const bytesOf = (control: number): number => control >> BYTES_SHIFT;

const { x, y, s, d, bd, cout, cin, sp } = FIELDS;
const [X, Y, STORED, D, BD, COUT, CIN] = [x, y, s, d, bd, cout, cin].map(({ shift }) => shift);
const STACK_POINTER = sp.fixed;

/** The register code of the first operand. */
export const sourceX = (syllable: number, control: number): number =>
  control & Control.adjustsStack ? STACK_POINTER : (syllable >> X) & 63;

/** The register code of the second operand, or of a store's data. */
export const sourceY = (syllable: number, control: number): number =>
  control & (Control.readsLink | Control.readsAllFlags)
    ? specialRegister(control & Control.readsLink)
    : (syllable >> (control & Control.stores ? STORED : Y)) & 63;

export const destinationOf = (syllable: number, control: number): number =>
  control & Control.writesGeneral ? (syllable >> D) & 63 : impliedDestination(control);

const specialRegister = (isLink: number): number => (isLink ? LINK : ALL_FLAGS);

const impliedDestination = (control: number): number => {
  if (control & Control.adjustsStack) return STACK_POINTER;
  const special = control & (Control.writesLink | Control.writesAllFlags);
  return special ? specialRegister(special & Control.writesLink) : NO_REGISTER;
};

/** The numbers of the branch registers that an ALU operation reads and writes. */
export const flagRead = (syllable: number): number => (syllable >> CIN) & 7;
export const flagWritten = (syllable: number, control: number): number =>
  (syllable >> (control & Control.writesCarry ? COUT : BD)) & 7;
