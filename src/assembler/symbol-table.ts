import { constantOf, evaluate, type Expression, type Term } from "../binary/expression.js";
import {
  evaluateUnlinked,
  MADE_UP,
  spelling,
  type Binding,
  type Definition,
  type ObjectSymbol,
} from "../binary/object-file.js";
import { formatLocation, InputError, type Location } from "../support/errors.js";
import { quote } from "../support/text.js";

/** One file's symbols. Numeric labels and symbols that are set again get a new name each time. */
export class SymbolTable {
  readonly symbols = new Map<string, ObjectSymbol>();
  /** Where each name was first defined, which for a label is before its address is known. */
  readonly #claims = new Map<string, Location>();
  readonly #versions = new Map<string, number>();
  readonly #constants = new Map<string, Term>();
  #madeUp = 0;

  /** The symbol that a name, `1b` or `1f` stands for at this point of the file. */
  reference(written: string): string {
    const [, digits, direction] = /^(\d+)([bf])$/.exec(written) ?? [];
    if (!digits) return this.#versioned(written, this.#versions.get(written) ?? 1);
    const seen = this.#versions.get(digits) ?? 0;
    if (direction === "b" && seen === 0)
      throw new InputError(`no label ${digits}: comes before ${written}`);
    return this.#versioned(digits, direction === "b" ? seen : seen + 1);
  }

  /** A name for the current address. */
  anonymous(): string {
    return `.${MADE_UP}${this.#madeUp++}`;
  }

  /** Reserves a label's name, and returns the symbol that stands for it. */
  claim(written: string, location: Location): string {
    if (/^\d+$/.test(written)) return this.#nextVersion(written);
    this.refuseClaimed(written);
    this.#claims.set(written, location);
    return written;
  }

  refuseClaimed(name: string): void {
    const first = this.#claims.get(name);
    if (first)
      throw new InputError(`${quote(name)} is already defined at ${formatLocation(first)}`);
  }

  isClaimed(name: string): boolean {
    return this.#claims.has(name);
  }

  equate(written: string, expression: Expression, location: Location): void {
    if (!this.#versions.has(written)) this.claim(written, location);
    const name = this.#nextVersion(written);
    // Folding keeps a counter that is set again and again from becoming a long chain.
    const known = evaluate(expression, (symbol) => this.#constants.get(symbol));
    if (known) this.#constants.set(name, known);
    this.define(name, { expression: known ? [{ number: known.offset }] : expression }, location);
  }

  define(name: string, definition: Definition, location: Location): void {
    this.symbols.set(name, {
      binding: this.symbols.get(name)?.binding ?? "local",
      definition,
      location,
    });
  }

  bind(name: string, binding: Binding, location: Location): void {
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

  #nextVersion(written: string): string {
    const version = (this.#versions.get(written) ?? 0) + 1;
    this.#versions.set(written, version);
    return this.#versioned(written, version);
  }

  #versioned(written: string, version: number): string {
    return version === 1 && !/^\d/.test(written) ? written : written + MADE_UP + String(version);
  }
}
