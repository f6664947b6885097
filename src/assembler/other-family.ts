/** Assembly for the wrong machine fails at its first line, with a message that would mislead alone. */
import { InputError } from "../support/errors.js";
import type { SourceText } from "../support/text.js";

interface Assembly {
  /** What no other assembly has in its code. */
  readonly mark: RegExp;
  readonly advice: string;
}

const C62X: Assembly = {
  mark: /\.c6xabi_attribute\b|\bmvk[lh]?[ \t]|\b(?:add|sub|mv|mpy|ld[bhw]|st[bhw])[ \t]{0,16}\.[lsmd][12]/i,
  advice: "the file looks like assembly for a C62x, which needs -m c6201",
};

const VEX: Assembly = {
  mark: /\$[rbl]\d{1,2}\.\d/,
  advice: "the file looks like assembly for a VEX core, which needs -m rvex or -m vex",
};

/** Runs `assemble`, and adds to its error if `source` is for the other kind of core. */
export function namingOtherFamily<T>({ text }: SourceText, family: string, assemble: () => T): T {
  try {
    return assemble();
  } catch (error) {
    const [own, other] = family === "c62x" ? [C62X, VEX] : [VEX, C62X];
    if (!(error instanceof InputError) || own.mark.test(text) || !other.mark.test(text))
      throw error;
    const problem = error.problem.replace(/; did you mean .*\?$/, "");
    throw new InputError(`${problem}; ${other.advice}`, error.location);
  }
}
