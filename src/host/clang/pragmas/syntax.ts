/** The pragmas of HP's compiler, and their arguments. */
import { InputError, locating, type Location } from "../../../support/errors.js";
import { nearest } from "../../../support/suggest.js";
import { grouped, quote } from "../../../support/text.js";
import type { PragmaLine } from "./preprocessed.js";

const MAX_UNROLLING = 1024;
const MAX_COUNT = 2 ** 31 - 1;
/** This also bounds how deeply brackets nest. */
const MAX_WORDS = 500;

interface Form {
  readonly before: "loop" | "if" | "declaration";
  readonly example: string;
  /** The highest value of each argument. */
  readonly limits: readonly number[];
}

// prettier-ignore
export const FORMS = {
  unroll_amount: { before: "loop", example: "unroll_amount(4,1)", limits: [MAX_UNROLLING, MAX_UNROLLING] },
  precondition_amount: { before: "loop", example: "precondition_amount(4)", limits: [MAX_UNROLLING] },
  trip_count: { before: "loop", example: "trip_count(1000)", limits: [MAX_COUNT] },
  ivdep: { before: "loop", example: "ivdep", limits: [] },
  if_prob: { before: "if", example: "if_prob(20,100)", limits: [MAX_COUNT, MAX_COUNT] },
  restrict: { before: "declaration", example: "restrict", limits: [] },
  stream: { before: "declaration", example: "stream", limits: [] },
  imb: { before: "declaration", example: "imb", limits: [] },
  prefetch: { before: "declaration", example: "prefetch(2)", limits: [1024] },
} as const satisfies Record<string, Form>;

export interface Pragma {
  readonly name: keyof typeof FORMS;
  readonly values: readonly number[];
  readonly line: PragmaLine;
}

export type Warn = (location: Location, problem: string) => void;

// prettier-ignore
const OPERATORS = new Map<string, readonly [rank: number, apply: (a: number, b: number) => number]>([
  ["<<", [1, (a, b) => a * 2 ** b]], [">>", [1, (a, b) => Math.floor(a / 2 ** b)]],
  ["+", [2, (a, b) => a + b]], ["-", [2, (a, b) => a - b]],
  ["*", [3, (a, b) => a * b]], ["/", [3, (a, b) => Math.trunc(a / b)]], ["%", [3, (a, b) => a % b]],
]);

function literal(word = ""): number {
  const digits = word.replace(/[ul]+$/i, "");
  if (/^0[0-7]+$/.test(digits)) return parseInt(digits, 8);
  return /^(?:\d+|0x[\da-f]+)$/i.test(digits) ? Number(digits) : NaN;
}

/** Takes an integer expression, such as a macro leaves, from the front of `words`. NaN if it is none. */
function evaluate(words: string[], above = 0): number {
  const first = words.shift();
  let value =
    first === "(" ? evaluate(words) : first === "-" ? -evaluate(words, 3) : literal(first);
  if (first === "(" && words.shift() !== ")") return NaN;
  for (let operator; (operator = OPERATORS.get(words[0])) && operator[0] > above;) {
    words.shift();
    value = operator[1](value, evaluate(words, operator[0]));
  }
  return value;
}

/** Those of a pragma in brackets: undefined where one is left out, and NaN where it is no number. */
export function argumentsOf({ words }: PragmaLine): (number | undefined)[] | undefined {
  const inner = /^\S+ \((.*) \)(?: ;)*$/.exec(words.join(" "))?.[1];
  if (words.length > MAX_WORDS) return undefined;
  return inner?.split(" ,").map((text) => {
    const own = text.split(" ").slice(1);
    const value = own.length > 0 ? evaluate(own) : undefined;
    return own.length > 0 ? NaN : value;
  });
}

function valuesOf(name: Pragma["name"], words: string[]): number[] {
  const { example, limits }: Form = FORMS[name];
  if (words.length > MAX_WORDS)
    throw new InputError(`#pragma ${name} is longer than the limit of ${MAX_WORDS} tokens`);
  const values: number[] = [];
  const marks = limits.length > 0 ? ["(", ...limits.slice(1).map(() => ","), ")"] : [];
  const fits = marks.every(
    (mark) =>
      words.shift() === mark && (mark === ")" || !isNaN(values[values.push(evaluate(words)) - 1])),
  );
  if (!fits || words.some((word) => word !== ";")) {
    const takes = ["no arguments", "one whole number", "two whole numbers"][limits.length];
    throw new InputError(`#pragma ${name} takes ${takes}, as in #pragma ${example}`);
  }
  values.forEach((value, at) => {
    if (value >= 0 && value <= limits[at]) return;
    throw new InputError(`#pragma ${name} takes 0 to ${grouped(limits[at])}, not ${value}`);
  });
  if (name === "unroll_amount" && values[0] * values[1] > MAX_UNROLLING)
    throw new InputError(`#pragma ${name} asks for more than ${grouped(MAX_UNROLLING)} copies`);
  if (name === "if_prob" && (values[0] > values[1] || values[1] === 0)) {
    throw new InputError(
      `#pragma if_prob(${values.join()}) is no probability; give how often the condition holds, and out of how many times`,
    );
  }
  return values;
}

const isKnown = (name: string): name is Pragma["name"] => Object.hasOwn(FORMS, name);

/** Undefined for a pragma that is not HP's. */
export function readPragma(line: PragmaLine): Pragma | undefined {
  const words = line.words.slice(line.words.join(" ") === "GCC ivdep" ? 1 : 0);
  // Macros in a pragma are expanded, and programs often define this one.
  const name = (words.shift() ?? "").replace(/^__restrict(?:__)?$/, "restrict");
  if (!isKnown(name)) return undefined;
  return { name, values: locating(line.location, () => valuesOf(name, words)), line };
}

/** Why a pragma is ignored, where there is more to say than that Clang does not know it. */
export function whyIgnored({ words: [name = ""] }: PragmaLine): string | undefined {
  if (/^assert_(?:eq|ne|lt|le|gt|ge)$/.test(name))
    return `#pragma ${name} is ignored; __builtin_assume(condition) tells the optimiser a fact`;
  const meant = name.length > 4 ? nearest(name, Object.keys(FORMS)) : undefined;
  return meant && `unknown pragma ${quote(name)} is ignored; did you mean "${meant}"?`;
}
