/** The operations that a node can have, and what they compute on int32s. */
import { signExtend } from "../../support/numbers.js";

/** What an operand stands for. An `amount` is that of a shift; a `factor` is never an immediate. */
export type Role = "value" | "amount" | "factor" | "divisor" | "address";

interface Arithmetic {
  readonly operands: readonly Role[];
  readonly compute: (x: number, y: number) => number;
}

const unary = (compute: Arithmetic["compute"]): Arithmetic => ({ operands: ["value"], compute });

const binary = (compute: Arithmetic["compute"], second: Role = "value"): Arithmetic => ({
  operands: ["value", second],
  compute,
});

export const ARITHMETIC = {
  add: binary((x, y) => (x + y) | 0),
  sub: binary((x, y) => (x - y) | 0),
  /** The product that a DSP's multiplier makes in one operation. */
  mul: binary((x, y) => (signExtend(x, 16) * signExtend(y, 16)) | 0),
  mul32: binary(Math.imul, "factor"),
  div: binary((x, y) => (x / (y || 1)) | 0, "divisor"),
  neg: unary((x) => -x | 0),
  not: unary((x) => ~x),
  and: binary((x, y) => x & y),
  or: binary((x, y) => x | y),
  xor: binary((x, y) => x ^ y),
  shl: binary((x, y) => x << y, "amount"),
  shr: binary((x, y) => x >> y, "amount"),
  shru: binary((x, y) => (x >>> y) | 0, "amount"),
  min: binary(Math.min),
  max: binary(Math.max),
  eq: binary((x, y) => +(x === y)),
  ne: binary((x, y) => +(x !== y)),
  lt: binary((x, y) => +(x < y)),
  le: binary((x, y) => +(x <= y)),
  gt: binary((x, y) => +(x > y)),
  ge: binary((x, y) => +(x >= y)),
} satisfies Record<string, Arithmetic>;

const OPERATIONS = {
  ...ARITHMETIC,
  input: { operands: [] },
  const: { operands: [] },
  output: { operands: ["value"] },
  load: { operands: ["address"] },
  store: { operands: ["value", "address"] },
} satisfies Record<string, Pick<Arithmetic, "operands">>;

export type Operation = keyof typeof OPERATIONS;

export const OPERATION_NAMES = Object.keys(OPERATIONS) as Operation[];

/** The branches of ExPRESS lead nowhere, so only their comparisons are left. */
// prettier-ignore
const EXPRESS: Readonly<Record<string, Operation>> = {
  imp: "input", exp: "output", lod: "load", memr: "load", str: "store", memw: "store",
  lsl: "shl", asr: "shr", lsr: "shru", les: "lt", bge: "ge", bne: "ne",
};

/** By the names of both dialects, in lower case. */
export const SPELLINGS: ReadonlyMap<string, Operation> = new Map([
  ...OPERATION_NAMES.map((name) => [name, name] as const),
  ...Object.entries(EXPRESS),
]);

export const rolesOf = (operation: Operation): readonly Role[] => OPERATIONS[operation].operands;

export const isAccess = (operation: Operation): boolean =>
  operation === "load" || operation === "store";

export const hasResult = (operation: Operation): boolean =>
  operation !== "store" && operation !== "output";
