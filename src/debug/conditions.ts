import { InputError } from "../support/errors.js";
import { parseInteger } from "../support/numbers.js";
import { suggestion } from "../support/suggest.js";
import { quote } from "../support/text.js";
import { LONG_BITS, signedLong, valueNamed, type Scope, type Value } from "./values.js";
import { wordIn } from "./words.js";

export interface Condition {
  readonly subject: Value;
  /** `context` replaces that of the scope. */
  holds(context?: number): boolean;
}

type Operand = Pick<Value, "read" | "long">;

/** Words are ordered as signed numbers, but a counter may be larger than any word. */
function signed(operand: Operand, context?: number): number {
  const value = operand.read(context);
  return operand.long ? signedLong(value) : value < 2 ** 32 ? value | 0 : value;
}

const COMPARISONS: Readonly<Record<string, (left: number, right: number) => boolean>> = {
  "=": (left, right) => left === right,
  "==": (left, right) => left === right,
  "!=": (left, right) => left !== right,
  "<": (left, right) => left < right,
  "<=": (left, right) => left <= right,
  ">": (left, right) => left > right,
  ">=": (left, right) => left >= right,
};

const COMPARISON = /^([^=!<>]*)([=!<>]=|[=<>])(.*)$/;

export const isComparison = (text: string): boolean => COMPARISON.test(text);

function operandOf(text: string, { states, name, long }: Value, scope: Scope): Operand {
  const number = long ? parseInteger(text) : undefined;
  if (number !== undefined) {
    if (number >= -(2 ** (LONG_BITS - 1)) && number < 2 ** LONG_BITS)
      return { read: () => number, long };
    throw new InputError(`${text} does not fit in ${LONG_BITS} bits`);
  }
  if (!states || wordIn(text) !== undefined) return valueNamed(text, scope);
  const state = states.indexOf(text);
  if (state >= 0) return { read: () => state };
  throw new InputError(`${name} is never ${quote(text)}${suggestion(text, states)}`);
}

/** Such as `$r0.3 == 5` or `core.sequencer.doing=trap`. */
export function conditionOf(text: string, scope: Scope): Condition {
  const [left = "", operator = "", right = ""] =
    COMPARISON.exec(text)
      ?.slice(1)
      .map((part) => part.trim()) ?? [];
  if (left === "" || right === "" || isComparison(right))
    throw new InputError(
      `${quote(text)} is no comparison; give one such as ${scope.program.registers.example} == 5`,
    );
  const subject = valueNamed(left, scope);
  const other = operandOf(right, subject, scope);
  const compare = COMPARISONS[operator];
  return { subject, holds: (context) => compare(signed(subject, context), signed(other, context)) };
}
