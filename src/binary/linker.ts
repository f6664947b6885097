import { formatLocation, InputError, locating, type Location } from "../support/errors.js";
import { nearest } from "../support/suggest.js";
import { quote } from "../support/text.js";
import { evaluate, type Term } from "./expression.js";
import { joinSegments, type Image, type ImageSymbol, type Segment } from "./image.js";
import { layOut, type Common, type Layout } from "./layout.js";
import {
  defines,
  MADE_UP,
  spelling,
  SymbolValues,
  type ObjectFile,
  type ObjectSymbol,
  type Section,
} from "./object-file.js";
import { relocate } from "./relocation.js";

export interface LinkOptions {
  /** Where the code starts. */
  readonly base: number;
  /** The value of `__STACK_START`. */
  readonly stackTop: number;
}

interface Owned {
  readonly file: ObjectFile;
  readonly symbol: ObjectSymbol;
}

/** A definition beats a common symbol, which beats a weak definition. */
function strength({ binding, definition }: ObjectSymbol): number {
  return definition && "common" in definition ? 1 : binding === "weak" ? 0 : 2;
}

function collectGlobals(objects: readonly ObjectFile[]): Map<string, Owned> {
  const globals = new Map<string, Owned>();
  for (const file of objects) {
    for (const [name, symbol] of file.symbols) {
      if (symbol.binding === "local" || !symbol.definition) continue;
      const rival = globals.get(name)?.symbol;
      if (rival && strength(rival) === 2 && strength(symbol) === 2) {
        const problem = `${quote(name)} is already defined at ${formatLocation(rival.location)}`;
        throw new InputError(problem, symbol.location);
      }
      if (!rival || strength(symbol) > strength(rival)) globals.set(name, { file, symbol });
    }
  }
  return globals;
}

/** The room that each common symbol needs: the most that any file asks for. */
function collectCommons(
  objects: readonly ObjectFile[],
  globals: Map<string, Owned>,
): Map<string, Common> {
  const commons = new Map<string, Common>();
  for (const [name, { definition }] of objects.flatMap(({ symbols }) => [...symbols])) {
    const winner = globals.get(name)?.symbol;
    if (!definition || !("common" in definition) || !winner || strength(winner) > 1) continue;
    const { size = 0, align = 1 } = commons.get(name) ?? {};
    commons.set(name, {
      size: Math.max(size, definition.common),
      align: Math.max(align, definition.align),
    });
  }
  return commons;
}

class Linker {
  readonly #globals: Map<string, Owned>;
  readonly #commons: Map<string, Common>;
  readonly #layout: Layout;
  readonly #provided: ReadonlyMap<string, number>;
  readonly #values = new SymbolValues();

  constructor(
    private readonly objects: readonly ObjectFile[],
    private readonly options: LinkOptions,
  ) {
    this.#globals = collectGlobals(objects);
    this.#commons = collectCommons(objects, this.#globals);
    this.#layout = layOut(objects, this.#commons.values(), options.base);
    this.#provided = new Map([
      ["__BSS_START", this.#layout.bssStart],
      ["__BSS_END", this.#layout.end],
      ["__STACK_START", options.stackTop],
    ]);
  }

  link(): Image {
    const pieces: Segment[] = [];
    const lines = new Map<number, Location>();
    for (const file of this.objects) {
      for (const section of file.sections) {
        const start = this.#addressOf(section);
        for (const piece of this.#relocated(file, section)) pieces.push(piece);
        for (const [offset, location] of section.lines) lines.set(start + offset, location);
      }
    }
    const { bssStart, end } = this.#layout;
    pieces.push({
      address: bssStart,
      bytes: new Uint8Array(0),
      zeroes: end - bssStart,
      code: false,
    });
    return { segments: joinSegments(pieces), entry: this.#entry(), symbols: this.#labels(), lines };
  }

  #addressOf(part: Section | Common | undefined): number {
    return (part && this.#layout.addresses.get(part)) ?? 0;
  }

  #relocated(file: ObjectFile, section: Section): Segment[] {
    const start = this.#addressOf(section);
    const pieces = section.pieces.map(({ offset, bytes }) => ({
      address: start + offset,
      bytes: new Uint8Array(bytes),
      zeroes: 0,
      code: section.kind === "code",
    }));
    let current = 0;
    for (const { offset, kind, expression, location } of section.relocations) {
      const address = start + offset;
      while (address >= pieces[current].address + pieces[current].bytes.length) current++;
      const piece = pieces[current];
      locating(location, () => {
        const value = evaluate(expression, (name) => this.#valueOf(name, file)) as Term;
        relocate(piece.bytes, { offset: address - piece.address, address }, kind, value.offset);
      });
    }
    return pieces;
  }

  #valueOf(name: string, user: ObjectFile): Term | undefined {
    const own = user.symbols.get(name);
    const isLocal = own?.binding === "local" && own.definition;
    const owned = isLocal ? { file: user, symbol: own } : this.#globals.get(name);
    const definition = owned?.symbol.definition;
    const at = (address: number): Term => ({ offset: BigInt(address) });
    if (!owned || !definition) {
      const provided = this.#provided.get(name) ?? (own?.binding === "weak" ? 0 : undefined);
      if (provided === undefined) throw new InputError(this.#whyUndefined(name, user));
      return at(provided);
    }
    const { file, symbol } = owned;
    if ("common" in definition) return at(this.#addressOf(this.#commons.get(name)));
    if ("expression" in definition) {
      return this.#values.of(name, symbol, definition.expression, (inner) =>
        this.#valueOf(inner, file),
      );
    }
    const section = file.sections.find((candidate) => candidate.name === definition.section);
    return at(this.#addressOf(section) + definition.offset);
  }

  #whyUndefined(name: string, user: ObjectFile): string {
    if (name.includes(MADE_UP)) return `no label ${spelling(name)}: follows ${spelling(name)}f`;
    const problem = `undefined symbol ${quote(name)}`;
    const hider = this.objects.find((object) => defines(object, name));
    if (hider) return `${problem}; ${hider.name} has it, but must declare it .global`;
    const defined = [...user.symbols]
      .filter(([, { definition }]) => definition)
      .map(([own]) => own);
    const best = nearest(name, [...defined, ...this.#globals.keys(), ...this.#provided.keys()]);
    return best && !best.includes(MADE_UP) ? `${problem}; did you mean ${quote(best)}?` : problem;
  }

  #entry(): number {
    const file =
      this.#globals.get("_start")?.file ?? this.objects.find((object) => defines(object, "_start"));
    const value = file && this.#valueOf("_start", file);
    return value ? Number(BigInt.asUintN(32, value.offset)) : this.options.base;
  }

  #labels(): ImageSymbol[] {
    return this.objects.flatMap((file) =>
      [...file.symbols].flatMap(([name, symbol]) => {
        const { binding, definition } = symbol;
        const isLabel = definition && !("expression" in definition) && !name.includes(MADE_UP);
        if (!isLabel || (binding !== "local" && this.#globals.get(name)?.symbol !== symbol))
          return [];
        return {
          name,
          address: Number(this.#valueOf(name, file)?.offset),
          global: binding !== "local",
        };
      }),
    );
  }
}

/** Links objects into a program that starts at `_start`, or else at its first byte of code. */
export function linkObjects(objects: readonly ObjectFile[], options: LinkOptions): Image {
  return new Linker(objects, options).link();
}
