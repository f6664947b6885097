import { InputError } from "../support/errors.js";
import { suggestion } from "../support/suggest.js";
import { quote } from "../support/text.js";
import { valueNamed, type Scope, type Value } from "./values.js";
import { wordIn } from "./words.js";

export interface Condition {
  readonly subject: Value;
  /** `context` replaces that of the scope. */
  holds(context?: number): boolean;
}

/** Words are ordered as signed numbers, but a counter may be larger than any word. */
const signed = (value: number): number => (value < 2 ** 32 ? value | 0 : value);

const COMPARISONS: Readonly<Record<string, (left: number, right: number) => boolean>> = {
  "=": (left, right) => left === right,
  "==": (left, right) => left === right,
  "!=": (left, right) => left !== right,
  "<": (left, right) => signed(left) < signed(right),
  "<=": (left, right) => signed(left) <= signed(right),
  ">": (left, right) => signed(left) > signed(right),
  ">=": (left, right) => signed(left) >= signed(right),
};

const COMPARISON = /^([^=!<>]*)([=!<>]=|[=<>])(.*)$/;

export const isComparison = (text: string): boolean => COMPARISON.test(text);

function operandOf(text: string, { states, name }: Value, scope: Scope): Pick<Value, "read"> {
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
    throw new InputError(`${quote(text)} is no comparison; give one such as $r0.3 == 5`);
  const subject = valueNamed(left, scope);
  const other = operandOf(right, subject, scope);
  const compare = COMPARISONS[operator];
  return { subject, holds: (context) => compare(subject.read(context), other.read(context)) };
}
