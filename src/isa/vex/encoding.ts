import { lowBits, signExtend } from "../../support/numbers.js";

export const SYLLABLE_BYTES = 4;
export const STOP_BIT = 1 << 1;
export const IMMEDIATE_BIT = 1 << 23;
export const NOP = 0x6000_0000;
export const LIMMH = 0x80 << 24;
/** A branch offset counts in units of this many bytes, from the address behind the issue. */
export const BRANCH_UNIT = 8;
/** A `limmh` supplies the bits of a constant above these. */
export const SHORT_IMMEDIATE_BITS = 9;

export type OperandKind = "general" | "branch" | "link" | "number";

/** Where an operand sits in a syllable. An operand with no bits is implied by the opcode. */
export interface Field {
  readonly kind: OperandKind;
  readonly shift: number;
  readonly bits: number;
  /** The only register that an implied operand can be. */
  readonly fixed?: number;
}

/** The operand names that instruction formats are written with. */
export const FIELDS = {
  /** The result register. */
  d: { kind: "general", shift: 17, bits: 6 },
  /** The register that a store writes to memory. */
  s: { kind: "general", shift: 17, bits: 6 },
  x: { kind: "general", shift: 11, bits: 6 },
  y: { kind: "general", shift: 5, bits: 6 },
  sp: { kind: "general", shift: 0, bits: 0, fixed: 1 },
  link: { kind: "link", shift: 0, bits: 0, fixed: 0 },
  /** The branch register that a comparison writes. */
  bd: { kind: "branch", shift: 17, bits: 3 },
  /** The branch register that a conditional branch tests. */
  bs: { kind: "branch", shift: 2, bits: 3 },
  /** The branch register that a selection or a carry chain reads, and the one that it writes. */
  cin: { kind: "branch", shift: 24, bits: 3 },
  cout: { kind: "branch", shift: 2, bits: 3 },
  imm: { kind: "number", shift: 2, bits: SHORT_IMMEDIATE_BITS },
  target: { kind: "number", shift: 5, bits: 19 },
  adjust: { kind: "number", shift: 5, bits: 19 },
  lane: { kind: "number", shift: 25, bits: 3 },
  high: { kind: "number", shift: 2, bits: 32 - SHORT_IMMEDIATE_BITS },
} as const satisfies Record<string, Field>;

export type FieldName = keyof typeof FIELDS;

export function extract(syllable: number, name: FieldName): number {
  const field: Field = FIELDS[name];
  return field.fixed ?? (syllable >>> field.shift) & lowBits(field.bits);
}

/** The syllable with the low bits of `value` in a field. */
export function insert(syllable: number, name: FieldName, value: number): number {
  const { shift, bits } = FIELDS[name];
  const mask = lowBits(bits) << shift;
  return (syllable & ~mask) | ((value << shift) & mask);
}

export function fitsSigned(value: number, name: FieldName): boolean {
  return signExtend(value, FIELDS[name].bits) === (value | 0);
}

// The hardware's ways into the number fields, written out because they run every cycle.

export const shortImmediate = (syllable: number): number => (syllable << 21) >> 23;

/** A branch's offset in branch units, or a return's stack adjustment in bytes. */
export const branchField = (syllable: number): number => (syllable << 8) >> 13;

/** The constant that `limmh` and the syllable it extends make together. */
export const longImmediate = (syllable: number, limmh: number): number =>
  ((limmh >> 2) << 9) | ((syllable >> 2) & 0x1ff);

/** Only the parity of a `limmh`'s target counts: the other parity is its neighbour in the pair. */
export const aimsAtNeighbour = (limmh: number, ownLane: number): boolean =>
  (((limmh >> 25) ^ ownLane) & 1) !== 0;

/** The lane that a `limmh` extends: its neighbour, or the one two lanes up. */
export const extendedLane = (limmh: number, ownLane: number): number =>
  aimsAtNeighbour(limmh, ownLane) ? ownLane ^ 1 : ownLane + 2;
