/** The small parts of commands and events. */
import { InputError } from "../support/errors.js";
import { countIn, parseInteger } from "../support/numbers.js";
import { quote } from "../support/text.js";

/** Splits at blanks. Double or single quotes keep a file name together. */
export const wordsOf = (text: string): string[] =>
  [...text.matchAll(/"([^"]*)"|'([^']*)'|\S+/g)]
    .map((match) => match.at(1) ?? match.at(2) ?? match[0])
    .filter(Boolean);

/** `what` names it in the message, as in "a cycle". */
export function requireCount(text: string, what: string, least = 0): number {
  const value = countIn(text);
  if (value !== undefined && value >= least) return value;
  const found = text === "" ? "" : `, not ${quote(text)}`;
  throw new InputError(`give ${what}: a whole number from ${least} up${found}`);
}

/** A number that may be written with or without a sign, as unsigned 32 bits. */
export function wordIn(text: string): number | undefined {
  const value = parseInteger(text);
  if (value === undefined) return undefined;
  if (value >= -(2 ** 31) && value < 2 ** 32) return value >>> 0;
  throw new InputError(`${text} does not fit in 32 bits`);
}
