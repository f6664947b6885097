/** What translated code is made of: int32 expressions and statements over one heap. */

/** A comparison gives 0 or 1, and `<u` compares as unsigned. */
export const OPERATORS = {
  "+": (a, b) => (a + b) | 0,
  "-": (a, b) => (a - b) | 0,
  "*": (a, b) => Math.imul(a, b),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  ">>>": (a, b) => (a >>> b) | 0,
  "===": (a, b) => +(a === b),
  "!==": (a, b) => +(a !== b),
  "<": (a, b) => +(a < b),
  ">": (a, b) => +(a > b),
  "<=": (a, b) => +(a <= b),
  ">=": (a, b) => +(a >= b),
  "<u": (a, b) => +(a >>> 0 < b >>> 0),
} satisfies Record<string, (a: number, b: number) => number>;

export type Operator = keyof typeof OPERATORS;

export interface Local {
  readonly kind: "local";
  readonly index: number;
}

/** Some bytes of the heap, which is little-endian. They lie at `index + offset`. */
export interface Cell {
  readonly kind: "cell";
  readonly index: Expression;
  readonly offset: number;
  readonly bytes: number;
  readonly signed: boolean;
}

export type Expression =
  | number
  | Local
  | Cell
  | { kind: "binary"; operator: Operator; left: Expression; right: Expression }
  | { kind: "leadingZeros"; value: Expression }
  | { kind: "select"; condition: Expression; yes: Expression; no: Expression }
  /** Calls the `Helper` with a number and four operands. */
  | { kind: "helper"; operands: readonly Expression[] }
  /** Calls the routine of that number. Only routine 0 may. */
  | { kind: "routine"; number: Expression };

export type Statement =
  | { kind: "assign"; to: Local | Cell; value: Expression }
  | { kind: "if"; condition: Expression; yes: readonly Statement[]; no: readonly Statement[] }
  | { kind: "forever"; body: readonly Statement[] }
  | { kind: "return"; value: Expression };

/** It takes nothing, and every path ends in a `return`. */
export interface Routine {
  readonly locals: number;
  readonly body: readonly Statement[];
}

/** The one way from translated code to ours. */
export type Helper = (number: number, a: number, b: number, c: number, d: number) => number;

/** Makes routines run. */
export interface BackEnd {
  readonly heap: ArrayBuffer;
  /** Gives them the numbers from `first` on, and returns the first as a function. */
  install(routines: readonly Routine[], first: number): () => number;
}

const KEEPS_LEFT_AT_ZERO: readonly Operator[] = ["+", "-", "|", "^", "<<", ">>", ">>>"];

export function binary(left: Expression, operator: Operator, right: Expression): Expression {
  if (typeof left === "number" && typeof right === "number")
    return OPERATORS[operator](left, right);
  if (right === 0 && KEEPS_LEFT_AT_ZERO.includes(operator)) return left;
  if (right === 0 && (operator === "&" || operator === "<u")) return 0;
  if (left === 0 && (operator === "+" || operator === "|")) return right;
  return { kind: "binary", operator, left, right };
}

/** Not zero if any of them is not. */
export const anyOf = (conditions: readonly Expression[]): Expression =>
  conditions.reduce((all, one) => binary(all, "|", one), 0);

export function select(condition: Expression, yes: Expression, no: Expression): Expression {
  if (typeof condition === "number") return condition ? yes : no;
  return yes === 1 && no === 0
    ? binary(condition, "!==", 0)
    : { kind: "select", condition, yes, no };
}

export function cell(offset: number, index: Expression = 0, bytes = 4, signed = false): Cell {
  return { kind: "cell", index, offset, bytes, signed };
}
