import { InputError, locating, type Location } from "../support/errors.js";
import type { Endian } from "../support/numbers.js";
import { quote } from "../support/text.js";
import { evaluate, type Expression, type Term } from "./expression.js";
import type { BuiltFor } from "./image.js";
import type { RelocationKind } from "./relocation.js";

export const MAX_SYMBOL_DEPTH = 256;

export type SectionKind = "code" | "data" | "bss";

/** A value that the linker fills in. */
export interface Relocation {
  readonly offset: number;
  readonly kind: RelocationKind;
  readonly expression: Expression;
  readonly location: Location;
}

export interface Section {
  readonly name: string;
  readonly kind: SectionKind;
  readonly align: number;
  readonly size: number;
  /** In ascending order. The gaps that `.org` leaves between them are not part of the image. */
  readonly pieces: readonly { readonly offset: number; readonly bytes: Uint8Array }[];
  readonly relocations: readonly Relocation[];
  readonly lines: ReadonlyMap<number, Location>;
}

export type Definition =
  | { readonly section: string; readonly offset: number }
  | { readonly expression: Expression }
  | { readonly common: number; readonly align: number };

export type Binding = "local" | "global" | "weak";

export interface ObjectSymbol {
  readonly binding: Binding;
  /** Absent for a symbol that is only declared. */
  readonly definition?: Definition;
  /** It has `.type …, @function`. */
  readonly function?: boolean;
  readonly location: Location;
}

/** One assembled file. */
export interface ObjectFile {
  readonly name: string;
  readonly sections: readonly Section[];
  readonly symbols: ReadonlyMap<string, ObjectSymbol>;
  readonly builtFor?: BuiltFor;
  /** Default: big. */
  readonly endian?: Endian;
}

export const defines = (object: ObjectFile, name: string): boolean =>
  !!object.symbols.get(name)?.definition;

export const exportsSymbol = (object: ObjectFile, name: string): boolean =>
  defines(object, name) && object.symbols.get(name)?.binding !== "local";

export const isFromC = ({ sections }: ObjectFile): boolean =>
  sections.some(({ lines }) => [...lines].some(([, { file }]) => /\.c$/i.test(file)));

/** An object with this symbol has recursion, `alloca` or large frames, for which a stack on the chip may be too small. */
export const NEEDS_DEEP_STACK = "__needs_deep_stack";

/** An object with this symbol is generic, so the library that is linked to it must be too. */
export const GENERIC = "__generic";

/** An object with this symbol has a `main` without parameters, so start-up code need fetch none. */
export const MAIN_WITHOUT_ARGUMENTS = "__main_takes_no_arguments";

/** Marks the names that the assembler makes up, which no source can spell. */
export const MADE_UP = "\x02";

/** A made-up name as the source wrote it. */
export const spelling = (name: string): string => name.split(MADE_UP)[0];

/** Follows symbols that are defined as expressions, once each, and refuses circles. */
export class SymbolValues {
  readonly #known = new Map<ObjectSymbol, Term | undefined>();
  readonly #trail = new Set<ObjectSymbol>();

  /** `lookUp` finds the symbols that the expression names. */
  of(
    name: string,
    symbol: ObjectSymbol,
    expression: Expression,
    lookUp: (name: string) => Term | undefined,
  ): Term | undefined {
    if (this.#known.has(symbol)) return this.#known.get(symbol);
    const { location } = symbol;
    if (this.#trail.has(symbol)) {
      throw new InputError(`${quote(spelling(name))} is defined in terms of itself`, location);
    }
    if (this.#trail.size >= MAX_SYMBOL_DEPTH) {
      throw new InputError(
        `symbols refer to each other more than ${MAX_SYMBOL_DEPTH} deep`,
        location,
      );
    }
    this.#trail.add(symbol);
    const value = locating(location, () => evaluate(expression, lookUp));
    this.#trail.delete(symbol);
    this.#known.set(symbol, value);
    return value;
  }
}

/** The base of a term that stands for the start of a section, rather than for a symbol. */
export const sectionBase = (section: string): string => MADE_UP + section;

/**
 * An expression's value before linking: a number, or an offset from a section of this file or
 * from a symbol that another file may define.
 */
export function evaluateUnlinked(
  expression: Expression,
  symbols: ReadonlyMap<string, ObjectSymbol>,
): Term | undefined {
  const values = new SymbolValues();
  const lookUp = (name: string): Term | undefined => {
    const symbol = symbols.get(name);
    const definition = symbol?.binding === "weak" ? undefined : symbol?.definition;
    if (!symbol || !definition || "common" in definition) return { base: name, offset: 0n };
    if ("expression" in definition) return values.of(name, symbol, definition.expression, lookUp);
    return { base: sectionBase(definition.section), offset: BigInt(definition.offset) };
  };
  return evaluate(expression, lookUp);
}
