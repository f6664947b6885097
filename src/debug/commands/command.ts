import { InputError } from "../../support/errors.js";
import { quote } from "../../support/text.js";
import type { Session } from "../session.js";
import { requireCount, wordsOf } from "../words.js";

/** An answer as text. Any further keys say the same to a program. */
export interface Reply {
  readonly lines: readonly string[];
  readonly [key: string]: unknown;
}

export interface DebugCommand {
  /** The full name first, then abbreviations and what gdb calls it. */
  readonly names: readonly string[];
  /** Optional ones are in brackets. A command without takes none. */
  readonly operands?: string;
  readonly summary: string;
  /** An empty line on a terminal does it again. */
  readonly repeats?: boolean;
  run(session: Session, operand: string): Reply | Promise<Reply>;
}

export const countOr = (operand: string, usual: number): number =>
  operand === "" ? usual : requireCount(operand, "a count", 1);

/** The operand's words, of which there may be no more than `most`. */
export function atMost(most: number, operand: string): (string | undefined)[] {
  const words = wordsOf(operand);
  if (words.length <= most) return words;
  throw new InputError(`${quote(words[most])} is one operand too many`);
}
