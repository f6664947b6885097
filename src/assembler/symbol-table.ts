import { constantOf, evaluate, type Expression, type Term } from "../binary/expression.js";
import { looksLikeFunction } from "../binary/labels.js";
import {
  evaluateUnlinked,
  MADE_UP,
  MAIN_WITHOUT_ARGUMENTS,
  spelling,
  type Binding,
  type Definition,
  type ObjectSymbol,
} from "../binary/object-file.js";
import { formatLocation, InputError, type Location } from "../support/errors.js";
import { quote } from "../support/text.js";
import { unquoted } from "./lexer.js";

const versioned = (name: string, version: number): string => name + MADE_UP + String(version);

/**
 * One file's symbols. Numeric labels and symbols that are set again get a new name each time.
 * A name that is `written` may be in backquotes.
 */
export class SymbolTable {
  readonly symbols = new Map<string, ObjectSymbol>();
  /** Where each name was first defined, which for a label is before its address is known. */
  readonly #claims = new Map<string, Location>();
  readonly #versions = new Map<string, number>();
  readonly #numericLabels = new Map<string, number>();
  readonly #constants = new Map<string, Term>();
  #madeUp = 0;
  #expected: { hasArguments: boolean } | undefined;

  /** The symbol that a name, `1b` or `1f` stands for at this point of the file. */
  reference(written: string): string {
    const [, digits, direction] = /^(\d+)([bf])$/.exec(written) ?? [];
    if (!digits) return this.#current(unquoted(written));
    const seen = this.#numericLabels.get(digits) ?? 0;
    if (direction === "b" && seen === 0)
      throw new InputError(`no label ${digits}: comes before ${written}`);
    return versioned(digits, direction === "b" ? seen : seen + 1);
  }

  /** A name for the current address. */
  anonymous(): string {
    return `.${MADE_UP}${this.#madeUp++}`;
  }

  /** Reserves a label's name, and returns the symbol that stands for it. */
  claim(written: string, location: Location): string {
    if (/^\d+$/.test(written)) {
      this.#numericLabels.set(written, (this.#numericLabels.get(written) ?? 0) + 1);
      return this.reference(`${written}b`);
    }
    this.refuseClaimed(written);
    this.#claims.set(unquoted(written), location);
    return unquoted(written);
  }

  refuseClaimed(written: string): void {
    const name = unquoted(written);
    const first = this.#claims.get(name);
    if (first)
      throw new InputError(`${quote(name)} is already defined at ${formatLocation(first)}`);
  }

  isClaimed(name: string): boolean {
    return this.#claims.has(name);
  }

  equate(written: string, expression: Expression, location: Location): void {
    const plain = unquoted(written);
    if (!this.#versions.has(plain)) this.claim(written, location);
    this.#versions.set(plain, (this.#versions.get(plain) ?? 0) + 1);
    const name = this.#current(plain);
    // Folding keeps a counter that is set again and again from becoming a long chain.
    const known = evaluate(expression, (symbol) => this.#constants.get(symbol));
    if (known) this.#constants.set(name, known);
    this.define(name, { expression: known ? [{ number: known.offset }] : expression }, location);
  }

  define(name: string, definition: Definition, location: Location): void {
    this.symbols.set(name, { binding: "local", ...this.symbols.get(name), definition, location });
  }

  markFunction(written: string, location: Location): void {
    const name = unquoted(written);
    this.symbols.set(name, {
      binding: "local",
      location,
      ...this.symbols.get(name),
      function: true,
    });
  }

  /** Makes the next label a function. */
  expectFunction(entry: { hasArguments: boolean }): void {
    this.#expected = entry;
  }

  claimLabel(written: string, location: Location): string {
    const name = this.claim(written, location);
    if (!this.#expected || !looksLikeFunction(name)) return name;
    this.markFunction(name, location);
    if (name === "main" && !this.#expected.hasArguments) {
      this.equate(MAIN_WITHOUT_ARGUMENTS, [{ number: 1n }], location);
    }
    this.#expected = undefined;
    return name;
  }

  bind(written: string, binding: Binding, location: Location): void {
    const name = unquoted(written);
    const old = this.symbols.get(name);
    this.symbols.set(name, {
      location,
      ...old,
      binding: old?.binding === "weak" ? "weak" : binding,
    });
  }

  /** The expression's value, if it needs no address that is still unknown. */
  constant(expression: Expression): bigint | undefined {
    return constantOf(evaluateUnlinked(expression, this.symbols));
  }

  /** The value of an expression that decides sizes, and so cannot wait for the linker. */
  requireConstant(expression: Expression, what: string, [min, max]: [number, number]): number {
    const value = this.constant(expression);
    if (value === undefined) {
      const names = expression.flatMap((item) =>
        "symbol" in item ? [quote(spelling(item.symbol))] : [],
      );
      throw new InputError(
        `${what} must be known here, but depends on ${names.slice(0, 3).join(", ")}`,
      );
    }
    if (value < min || value > max)
      throw new InputError(`${what} is ${value}, outside ${min} to ${max}`);
    return Number(value);
  }

  #current(name: string): string {
    const version = this.#versions.get(name) ?? 1;
    return version === 1 ? name : versioned(name, version);
  }
}
