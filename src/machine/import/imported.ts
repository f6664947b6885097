/** What the importers of other tools' machine files share. */
import { InputError } from "../../support/errors.js";
import { normaliseText, type SourceText } from "../../support/text.js";

export const MAX_IMPORT_CHARACTERS = 1 << 20;

/** One key of a machine file, and the line of the foreign file that gives it. */
export interface Setting {
  /** A whole dotted path, such as `components.dcache.size`. */
  readonly key: string;
  readonly value: unknown;
  readonly line?: number;
}

export interface Warning {
  readonly line?: number;
  readonly problem: string;
}

/** A foreign file, as changes to one of our machines. */
export interface Imported {
  readonly settings: readonly Setting[];
  readonly warnings: readonly Warning[];
}

export interface Line {
  readonly line: number;
  /** Without the comment, and without blanks at its ends. */
  readonly text: string;
  /** What follows `#`. */
  readonly comment: string;
}

/** The lines that are not blank. */
export function linesOf({ name, text }: SourceText): Line[] {
  if (text.length > MAX_IMPORT_CHARACTERS) {
    throw new InputError("is larger than the limit of 1 MiB for a machine file", { file: name });
  }
  return normaliseText(text)
    .split("\n")
    .map((whole, index) => {
      const end = whole.includes("#") ? whole.indexOf("#") : whole.length;
      return { line: index + 1, text: whole.slice(0, end).trim(), comment: whole.slice(end + 1) };
    })
    .filter((own) => own.text !== "" || own.comment !== "");
}
