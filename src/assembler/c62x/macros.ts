/** How each dialect writes macros, repeats and conditions. */
import { InputError } from "../../support/errors.js";
import { quote } from "../../support/text.js";

// prettier-ignore
export type Role =
  | "if" | "ifDefined" | "ifUndefined" | "elseIf" | "else" | "endIf" | "repeat" | "each" | "break"
  | "endRepeat" | "macro" | "exit" | "endMacro" | "assign" | "evaluate" | "unassign" | "error";

export interface Macros {
  readonly roles: ReadonlyMap<string, Role>;
  /**
   * TI's way: a macro's name is the label of `.macro`, and plain names are replaced by their text.
   * In GNU's, a parameter has a backslash.
   */
  readonly substitutes: boolean;
  /** The rounds of a repeat that gives no count. */
  readonly rounds?: number;
}

const rolesOf = (names: Partial<Record<Role, string>>): Macros["roles"] =>
  new Map(
    Object.entries(names).flatMap(([role, all]) =>
      all.split(" ").map((name) => [name, role as Role]),
    ),
  );

const BOTH = {
  if: ".if",
  elseIf: ".elseif",
  else: ".else",
  endIf: ".endif",
  macro: ".macro",
  endMacro: ".endm",
};

export const GNU_MACROS: Macros = {
  roles: rolesOf({
    ...BOTH,
    ...{ ifDefined: ".ifdef", ifUndefined: ".ifndef .ifnotdef", exit: ".exitm", error: ".error" },
    ...{ repeat: ".rept", each: ".irp", endRepeat: ".endr" },
  }),
  substitutes: false,
};

export const TI_MACROS: Macros = {
  roles: rolesOf({
    ...BOTH,
    ...{ repeat: ".loop", break: ".break", endRepeat: ".endloop", exit: ".mexit", error: ".emsg" },
    ...{ assign: ".asg .define", evaluate: ".eval", unassign: ".unasg .undefine" },
  }),
  substitutes: true,
  rounds: 1024,
};

export type Texts = ReadonlyMap<string, string>;

const MAX_LINE = 1 << 16;
const MAX_SUBSTITUTIONS = 16;
/** A string, a forced substitution `:name:`, or a word. */
const WORDS = /"[^"]{0,4096}"|:([\w$]{1,4096}):|\.?[\w$?]{1,4096}/g;

function replaced(
  text: string,
  pattern: RegExp,
  textFor: (all: string, name?: string) => string,
): string {
  let length = text.length;
  return text.replace(pattern, (all, name?: string) => {
    const own = textFor(all, name);
    length += own.length - all.length;
    if (length > Math.max(MAX_LINE, text.length))
      throw new InputError(`this line grows beyond ${MAX_LINE} characters`);
    return own;
  });
}

/** Puts in GNU's `\name` and the count `\@`. `\()` ends a name. */
export const withArguments = (text: string, values: Texts): string =>
  replaced(text, /\\(\w{1,4096}|@|\(\))/g, (all, name = "") =>
    name === "()" ? "" : (values.get(name) ?? all),
  );

/** Puts in TI's substitution symbols once. In a string, only `:name:` counts. */
export function withNames(text: string, values: Texts): string {
  return replaced(text, WORDS, (all, forced) => {
    if (!all.startsWith('"')) return values.get(forced ?? all) ?? all;
    return replaced(all, /:([\w$]+):/g, (own, name = "") => values.get(name) ?? own);
  });
}

/** Also puts in the symbols that the text of others holds. */
export function withAllNames(text: string, values: Texts): string {
  for (let round = 0, now = text; round < MAX_SUBSTITUTIONS; round++) {
    const next = withNames(now, values);
    if (next === now) return now;
    now = next;
  }
  throw new InputError(
    `the substitutions in ${quote(text.trim())} go more than ${MAX_SUBSTITUTIONS} deep`,
  );
}

/** Splits at the commas outside of brackets and quotes, and drops the quotes around a whole part. */
export function splitArguments(text: string): string[] {
  const parts = [""];
  let [depth, quoted] = [0, false];
  for (const character of text) {
    if (character === '"') quoted = !quoted;
    else if (!quoted) depth += +"([".includes(character) - +")]".includes(character);
    if (character === "," && depth <= 0 && !quoted) parts.push("");
    else parts[parts.length - 1] += character;
  }
  return text.trim() === "" ? [] : parts.map((part) => part.trim().replace(/^"([^"]*)"$/, "$1"));
}
