/** The operations without side effects, and what they compute: for the interpreter and for folding. */

/** Takes unsigned operands of `bits` bits. Only the low `resultBits` of its result count. */
type Meaning = (x: bigint, y: bigint, bits: number, resultBits: number, z: bigint) => bigint;

const signed = (value: bigint, bits: number): bigint => BigInt.asIntN(bits, value);
const truth = (holds: boolean): bigint => (holds ? 1n : 0n);
const less = (x: bigint, y: bigint, bits: number): boolean => signed(x, bits) < signed(y, bits);
const distance = (y: bigint, bits: number): bigint => (y < bits ? y : BigInt(bits));

const scratch = new DataView(new ArrayBuffer(8));

export function floatFromBits(pattern: bigint, bits: number): number {
  scratch.setBigUint64(0, pattern << BigInt(64 - bits));
  return bits === 32 ? scratch.getFloat32(0) : scratch.getFloat64(0);
}

export function bitsOfFloat(value: number, bits: number): bigint {
  if (bits === 32) scratch.setFloat32(0, value);
  else scratch.setFloat64(0, value);
  return scratch.getBigUint64(0) >> BigInt(64 - bits);
}

const arithmetic =
  (operate: (x: number, y: number) => number): Meaning =>
  (x, y, bits) =>
    bitsOfFloat(operate(floatFromBits(x, bits), floatFromBits(y, bits)), bits);

const relation =
  (holds: (x: number, y: number) => boolean): Meaning =>
  (x, y, bits) =>
    truth(holds(floatFromBits(x, bits), floatFromBits(y, bits)));

function floatFromInteger(value: bigint, bits: number): bigint {
  if (value < 0n) return floatFromInteger(-value, bits) | (1n << BigInt(bits - 1));
  // Rounding to a double first would round twice, so the bits that it would lose become one.
  const folds = bits === 32 && value >> 53n !== 0n && (value & 0x7ffn) !== 0n;
  return bitsOfFloat(Number(folds ? (value & ~0x7ffn) | 0x800n : value), bits);
}

const integerFromFloat: Meaning = (x, _, bits) => {
  const value = floatFromBits(x, bits);
  return Number.isFinite(value) ? BigInt(Math.trunc(value)) : 0n;
};

// prettier-ignore
const COMPARISONS = {
  eq: (x, y) => truth(x === y),
  ne: (x, y) => truth(x !== y),
  slt: (x, y, bits) => truth(less(x, y, bits)),
  sle: (x, y, bits) => truth(!less(y, x, bits)),
  sgt: (x, y, bits) => truth(less(y, x, bits)),
  sge: (x, y, bits) => truth(!less(x, y, bits)),
  ult: (x, y) => truth(x < y),
  ule: (x, y) => truth(x <= y),
  ugt: (x, y) => truth(x > y),
  uge: (x, y) => truth(x >= y),
} satisfies Record<string, Meaning>;

// prettier-ignore
const MEANINGS = {
  ...COMPARISONS,
  add: (x, y) => x + y,
  sub: (x, y) => x - y,
  mul: (x, y) => x * y,
  /** The product of the low halfwords, signed. */
  mul16: (x, y) => signed(x, 16) * signed(y, 16),
  /** The high half of the product. */
  mulhu: (x, y, bits) => (x * y) >> BigInt(bits),
  mulhs: (x, y, bits) => (signed(x, bits) * signed(y, bits)) >> BigInt(bits),
  udiv: (x, y) => x / y,
  urem: (x, y) => x % y,
  sdiv: (x, y, bits) => signed(x, bits) / signed(y, bits),
  srem: (x, y, bits) => signed(x, bits) % signed(y, bits),
  and: (x, y) => x & y,
  or: (x, y) => x | y,
  xor: (x, y) => x ^ y,
  /** A word may be shifted by up to 63; anything else only by less than its width. */
  shl: (x, y, bits) => x << distance(y, bits),
  lshr: (x, y, bits) => x >> distance(y, bits),
  ashr: (x, y, bits) => signed(x, bits) >> distance(y, bits),
  smin: (x, y, bits) => (less(x, y, bits) ? x : y),
  smax: (x, y, bits) => (less(x, y, bits) ? y : x),
  umin: (x, y) => (x < y ? x : y),
  umax: (x, y) => (x < y ? y : x),
  ctlz: (x, _, bits) => BigInt(x === 0n ? bits : bits - x.toString(2).length),
  select: (x, y, _, __, z) => (x ? y : z),

  /** The same value in a register of its own. */
  hold: (x) => x,
  zext: (x) => x,
  sext: (x, _, bits) => signed(x, bits),
  trunc: (x) => x,
  /** Sign-extends the low y bits, and keeps the width. */
  extend: (x, y) => signed(x, Number(y)),

  fadd: arithmetic((x, y) => x + y),
  fsub: arithmetic((x, y) => x - y),
  fmul: arithmetic((x, y) => x * y),
  fdiv: arithmetic((x, y) => x / y),
  feq: relation((x, y) => x === y),
  flt: relation((x, y) => x < y),
  fle: relation((x, y) => x <= y),
  funordered: relation((x, y) => Number.isNaN(x) || Number.isNaN(y)),
  fresize: (x, _, bits, to) => bitsOfFloat(floatFromBits(x, bits), to),
  fromSigned: (x, _, bits, to) => floatFromInteger(signed(x, bits), to),
  fromUnsigned: (x, _, __, to) => floatFromInteger(x, to),
  toSigned: integerFromFloat,
  toUnsigned: integerFromFloat,
} satisfies Record<string, Meaning>;

export type Comparison = keyof typeof COMPARISONS;
export type PureOpcode = keyof typeof MEANINGS;

const [PURE, COMPARING] = [MEANINGS, COMPARISONS].map((table) => new Set(Object.keys(table)));

export const isPure = (op: string): op is PureOpcode => PURE.has(op);
export const isComparison = (op: string): op is Comparison => COMPARING.has(op);

/** `bits` is the width of the first operand. Division by zero throws a `RangeError`. */
export function evaluate(
  op: PureOpcode,
  operands: readonly bigint[],
  bits: number,
  resultBits: number,
): bigint {
  const meaning: Meaning = MEANINGS[op];
  const result = meaning(operands[0], operands[1], bits, resultBits, operands[2]);
  return BigInt.asUintN(resultBits, result);
}

// prettier-ignore
export const INVERSE: Readonly<Record<Comparison, Comparison>> = {
  eq: "ne", ne: "eq", slt: "sge", sle: "sgt", sgt: "sle", sge: "slt",
  ult: "uge", ule: "ugt", ugt: "ule", uge: "ult",
};

/** What gives the same result with the two operands exchanged. */
// prettier-ignore
export const EXCHANGED: Readonly<Partial<Record<PureOpcode, PureOpcode>>> = {
  eq: "eq", ne: "ne", slt: "sgt", sle: "sge", sgt: "slt", sge: "sle",
  ult: "ugt", ule: "uge", ugt: "ult", uge: "ule",
  add: "add", mul: "mul", mulhu: "mulhu", mulhs: "mulhs", and: "and", or: "or", xor: "xor",
  smin: "smin", smax: "smax", umin: "umin", umax: "umax",
};
