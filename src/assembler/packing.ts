import type { Expression } from "../binary/expression.js";
import type { NumberField } from "../binary/relocation.js";
import type { Location } from "../support/errors.js";
import type { ParsedOperation } from "./operation-parser.js";

/** A word of a bundle, and the value that is still to go into it. */
export interface Syllable {
  readonly word: number;
  readonly number?: { readonly field: NumberField | "wordTarget"; readonly expression: Expression };
  readonly location: Location;
}

/** What stands between two `;;`. */
export interface Bundle {
  readonly operations: readonly ParsedOperation[];
  /** The sum of its `xnop` counts. */
  readonly idle: number;
  /** Of its end. */
  readonly location: Location;
}

/** How a family of cores lays bundles out in memory. */
export interface Packing {
  /** Bundles start at multiples of this many syllables. */
  readonly align: number;
  /** The most syllables in a bundle of padding. */
  readonly longestPadding: number;
  /** In bytes, of the code of a file from HP's compiler. */
  readonly hpTextAlign?: number;
  /** Whether `skipped` raw syllables can be the start of the bundle. */
  continues(bundle: Bundle, skipped: number): boolean;
  pack(bundle: Bundle, skipped: number): readonly Syllable[];
}
