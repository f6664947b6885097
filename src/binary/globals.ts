/** Which definition each name stands for, across the files of a program. */
import { formatLocation, InputError } from "../support/errors.js";
import { quote } from "../support/text.js";
import type { Expression } from "./expression.js";
import {
  defines,
  evaluateUnlinked,
  MAX_SYMBOL_DEPTH,
  sectionBase,
  type ObjectFile,
  type ObjectSymbol,
  type Section,
} from "./object-file.js";

/** The names at which a program starts. The first that is defined counts, and stands for the others. */
export const entryNames = (family?: string): readonly string[] =>
  family === "c62x" ? ["_start", "_c_int00"] : ["_start"];

export const definesEntry = (object: ObjectFile): boolean =>
  entryNames(object.builtFor?.family).some((name) => defines(object, name));

export interface Common {
  readonly size: number;
  readonly align: number;
}

/** What the linker places as a whole. */
export type Part = Section | Common;

export interface Owned {
  readonly file: ObjectFile;
  readonly symbol: ObjectSymbol;
}

/** A definition beats a common symbol, which beats a weak definition. */
function strength({ binding, definition }: ObjectSymbol): number {
  return definition && "common" in definition ? 1 : binding === "weak" ? 0 : 2;
}

export class Globals {
  readonly #owners = new Map<string, Owned>();
  /** The room that each common symbol needs: the most that any file asks for. */
  readonly commons = new Map<string, Common>();
  readonly entry: (Owned & { readonly name: string }) | undefined;

  constructor(
    readonly objects: readonly ObjectFile[],
    entries: readonly string[],
  ) {
    for (const file of objects) this.#addDefinitions(file);
    for (const file of objects) this.#addCommons(file);
    this.entry = entries
      .flatMap((name) => {
        const file = this.#owners.get(name)?.file ?? objects.find((own) => defines(own, name));
        const symbol = file?.symbols.get(name);
        return file && symbol ? { name, file, symbol } : [];
      })
      .at(0);
    for (const name of entries) {
      if (this.entry && name !== this.entry.name && !this.#owners.has(name))
        this.#owners.set(name, this.entry);
    }
  }

  get names(): Iterable<string> {
    return this.#owners.keys();
  }

  /** What `name` means in the file `user`. */
  lookUp(name: string, user: ObjectFile): Owned | undefined {
    const own = user.symbols.get(name);
    const isLocal = own?.binding === "local" && own.definition;
    return isLocal ? { file: user, symbol: own } : this.#owners.get(name);
  }

  /** The part that an address points into. A number, or an undefined symbol, has none. */
  partOf(expression: Expression, user: ObjectFile, depth = 0): Part | undefined {
    const base = evaluateUnlinked(expression, user.symbols)?.base;
    if (base === undefined || depth > MAX_SYMBOL_DEPTH) return undefined;
    const owned = this.lookUp(base, user);
    const definition = owned?.symbol.definition;
    if (!owned || !definition) return user.sections.find(({ name }) => sectionBase(name) === base);
    if ("common" in definition) return this.commons.get(base);
    if ("expression" in definition)
      return this.partOf(definition.expression, owned.file, depth + 1);
    return owned.file.sections.find(({ name }) => name === definition.section);
  }

  #addDefinitions(file: ObjectFile): void {
    for (const [name, symbol] of file.symbols) {
      if (symbol.binding === "local" || !symbol.definition) continue;
      const rival = this.#owners.get(name)?.symbol;
      if (rival && strength(rival) === 2 && strength(symbol) === 2) {
        const problem = `${quote(name)} is already defined at ${formatLocation(rival.location)}`;
        throw new InputError(problem, symbol.location);
      }
      if (!rival || strength(symbol) > strength(rival)) this.#owners.set(name, { file, symbol });
    }
  }

  #addCommons({ symbols }: ObjectFile): void {
    for (const [name, { definition }] of symbols) {
      const winner = this.#owners.get(name)?.symbol;
      if (!definition || !("common" in definition) || !winner || strength(winner) > 1) continue;
      const { size = 0, align = 1 } = this.commons.get(name) ?? {};
      this.commons.set(name, {
        size: Math.max(size, definition.common),
        align: Math.max(align, definition.align),
      });
    }
  }
}
