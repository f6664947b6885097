import { InputError } from "../support/errors.js";

export type UnaryOperator = "negate" | "~" | "!";
// prettier-ignore
export type BinaryOperator =
  | "*" | "/" | "%" | "<<" | ">>" | "|" | "&" | "^" | "+" | "-"
  | "==" | "!=" | "<>" | "<" | "<=" | ">" | ">=" | "&&" | "||";

export type ExpressionItem =
  | { readonly number: bigint }
  | { readonly symbol: string }
  | { readonly unary: UnaryOperator }
  | { readonly binary: BinaryOperator };

/** In postfix order, so that a long expression needs no deep recursion. */
export type Expression = readonly ExpressionItem[];

/** A number, or an offset from an address that is not known yet. */
export interface Term {
  readonly base?: string;
  readonly offset: bigint;
}

// As in the GNU assembler: 64-bit arithmetic, a logical right shift, and -1 for a true comparison.
const truth = (holds: boolean): bigint => (holds ? -1n : 0n);
const shiftsOut = (count: bigint): boolean => count < 0n || count > 63n;

function divisor(value: bigint): bigint {
  if (value === 0n) throw new InputError("division by zero");
  return value;
}

const BINARY: Record<BinaryOperator, (a: bigint, b: bigint) => bigint> = {
  "*": (a, b) => a * b,
  "/": (a, b) => a / divisor(b),
  "%": (a, b) => a % divisor(b),
  "<<": (a, b) => (shiftsOut(b) ? 0n : a << b),
  ">>": (a, b) => (shiftsOut(b) ? 0n : BigInt.asUintN(64, a) >> b),
  "|": (a, b) => a | b,
  "&": (a, b) => a & b,
  "^": (a, b) => a ^ b,
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "==": (a, b) => truth(a === b),
  "!=": (a, b) => truth(a !== b),
  "<>": (a, b) => truth(a !== b),
  "<": (a, b) => truth(a < b),
  "<=": (a, b) => truth(a <= b),
  ">": (a, b) => truth(a > b),
  ">=": (a, b) => truth(a >= b),
  "&&": (a, b) => (a && b ? 1n : 0n),
  "||": (a, b) => (a || b ? 1n : 0n),
};

const UNARY: Record<UnaryOperator, (a: bigint) => bigint> = {
  negate: (a) => -a,
  "~": (a) => ~a,
  "!": (a) => (a ? 0n : 1n),
};

function combine(operator: BinaryOperator, a: Term, b: Term): Term | undefined {
  const offset = (): bigint => BINARY[operator](a.offset, b.offset);
  if (a.base === b.base && (a.base === undefined || operator === "-")) return { offset: offset() };
  const movesA = b.base === undefined && (operator === "+" || operator === "-");
  const movesB = a.base === undefined && operator === "+";
  return movesA || movesB ? { base: a.base ?? b.base, offset: offset() } : undefined;
}

/** The expression's value, or undefined if it is more than a number plus one unknown address. */
export function evaluate(
  expression: Expression,
  lookUp: (symbol: string) => Term | undefined,
): Term | undefined {
  const stack: Term[] = [];
  for (const item of expression) {
    let value: Term | undefined;
    if ("number" in item) value = { offset: item.number };
    else if ("symbol" in item) value = lookUp(item.symbol);
    else {
      const top = stack.pop() as Term;
      if ("binary" in item) value = combine(item.binary, stack.pop() as Term, top);
      else if (top.base === undefined) value = { offset: UNARY[item.unary](top.offset) };
    }
    if (!value) return undefined;
    stack.push({ base: value.base, offset: BigInt.asIntN(64, value.offset) });
  }
  return stack[0];
}

/** The number that a term stands for, if it is one. */
export const constantOf = (term: Term | undefined): bigint | undefined =>
  term?.base === undefined ? term?.offset : undefined;

export const toInt32 = (value: bigint): number => Number(BigInt.asIntN(32, value));
