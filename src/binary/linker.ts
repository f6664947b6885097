import { formatLocation, InputError, locating, type Location } from "../support/errors.js";
import { nearest } from "../support/suggest.js";
import { quote } from "../support/text.js";
import { evaluate, type Term } from "./expression.js";
import {
  CONTEXT_STACK_BYTES,
  joinSegments,
  NULL_BYTES,
  STACK_LIMIT,
  type Image,
  type ImageSymbol,
  type Segment,
} from "./image.js";
import { extentsOf, functionsOf, isListed } from "./labels.js";
import { layOut, type Common, type Layout } from "./layout.js";
import { planStacks, refuseOversized, type MemoryPlan, type Stacks } from "./memory-fit.js";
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
  readonly memory: MemoryPlan;
  /** Further symbols that a program may use without defining them, such as a device's address. */
  readonly provided: Readonly<Record<string, number>>;
  /** Prepares the program for the guard: it gets a stack limit, and no data where null leads. */
  readonly guarded?: boolean;
  /** Takes each use of an undefined symbol, which then counts as 0 and is no error. */
  readonly onUndefined?: (name: string) => void;
}

/** A smaller memory has no room to spare for catching null pointers. */
const ROOMY_BYTES = 16 * NULL_BYTES;

/** A symbol that nothing defines. Its message is complete once we know who uses it. */
class UndefinedSymbol extends Error {
  constructor(
    readonly symbol: string,
    readonly user: ObjectFile,
  ) {
    super(`undefined symbol ${quote(symbol)}`);
  }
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
  readonly #provided: ReadonlyMap<string, () => number>;
  readonly #providedInUse = new Map<string, number>();
  readonly #values = new SymbolValues();

  constructor(
    private readonly objects: readonly ObjectFile[],
    private readonly options: LinkOptions,
  ) {
    this.#globals = collectGlobals(objects);
    this.#commons = collectCommons(objects, this.#globals);
    const { memory, provided, guarded } = options;
    const lowestData = guarded && memory.size >= ROOMY_BYTES ? NULL_BYTES : 0;
    const layout = (this.#layout = layOut(objects, this.#commons.values(), {
      base: memory.base,
      lowestData,
    }));
    refuseOversized({ objects, layout }, memory);
    const known = Object.entries({
      __BSS_START: layout.bssStart,
      __BSS_END: layout.end,
      __STACK_START: memory.base + memory.size,
      __init_array_start: layout.initArray.start,
      __init_array_end: layout.initArray.end,
      __fini_array_start: layout.finiArray.start,
      __fini_array_end: layout.finiArray.end,
      ...provided,
    });
    // Only a program that asks about the stacks needs room for them.
    const stacks = (): Stacks => planStacks({ objects, layout }, memory);
    this.#provided = new Map(known.map(([name, value]) => [name, () => value]))
      .set(STACK_LIMIT, () => stacks().limit)
      // The same address, but one whose use does not turn the guard on.
      .set("__CONTEXT_STACKS", () => stacks().limit)
      .set(CONTEXT_STACK_BYTES, () => stacks().contextBytes);
    if (guarded) this.#providedInUse.set(STACK_LIMIT, stacks().limit);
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
    const entry = this.#entry();
    const constants = [...this.#providedInUse].map(([name, value]): ImageSymbol => ({
      name,
      address: value >>> 0,
      global: true,
      kind: "constant",
    }));
    const symbols = [...this.objects.flatMap((file) => this.#labels(file)), ...constants];
    return { segments: joinSegments(pieces), entry, symbols, lines };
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
        const value = this.#explaining(
          () => evaluate(expression, (name) => this.#valueOf(name, file)) as Term,
          () => extentsOf(file, section).findLast((extent) => extent.offset <= offset)?.name,
        );
        const place = { offset: address - piece.address, address, endian: file.endian };
        relocate(piece.bytes, place, kind, value.offset);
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
      const provided = this.#provided.get(name)?.();
      if (provided !== undefined) this.#providedInUse.set(name, provided);
      else if (own?.binding !== "weak") {
        if (!this.options.onUndefined) throw new UndefinedSymbol(name, user);
        this.options.onUndefined(name);
      }
      return at(provided ?? 0);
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

  /** Runs `evaluation`, for the function or variable that `usedBy` names. */
  #explaining<T>(evaluation: () => T, usedBy: () => string | undefined): T {
    try {
      return evaluation();
    } catch (error) {
      if (!(error instanceof UndefinedSymbol)) throw error;
      throw new InputError(this.#whyUndefined(error, usedBy()));
    }
  }

  #whyUndefined({ symbol: name, user, message }: UndefinedSymbol, usedBy?: string): string {
    if (name.includes(MADE_UP)) return `no label ${spelling(name)}: follows ${spelling(name)}f`;
    const problem = usedBy && isListed(usedBy) ? `${message}, used by ${quote(usedBy)}` : message;
    const hider = this.objects.find((object) => defines(object, name));
    if (hider) {
      const { file } = hider.symbols.get(name)?.location ?? { file: hider.name };
      const remedy = /\.[ch]$/.test(file) ? "as static" : "but must declare it .global";
      return `${problem}; ${file} has it, ${remedy}`;
    }
    const defined = [...user.symbols]
      .filter(([, { definition }]) => definition)
      .map(([own]) => own);
    const best = nearest(name, [...defined, ...this.#globals.keys(), ...this.#provided.keys()]);
    return best && isListed(best) ? `${problem}; did you mean ${quote(best)}?` : problem;
  }

  #entry(): number {
    const file =
      this.#globals.get("_start")?.file ?? this.objects.find((object) => defines(object, "_start"));
    const start = file?.symbols.get("_start");
    if (!file || !start) return this.options.memory.base;
    const value = locating(start.location, () =>
      this.#explaining(
        () => this.#valueOf("_start", file) as Term,
        () => undefined,
      ),
    );
    return Number(BigInt.asUintN(32, value.offset));
  }

  #labels(file: ObjectFile): ImageSymbol[] {
    const functions = functionsOf(file);
    return [...file.symbols].flatMap(([name, symbol]) => {
      const { binding, definition } = symbol;
      const isLabel = definition && !("expression" in definition) && isListed(name);
      if (!isLabel || (binding !== "local" && this.#globals.get(name)?.symbol !== symbol))
        return [];
      return {
        name,
        address: Number(this.#valueOf(name, file)?.offset),
        global: binding !== "local",
        kind: functions.has(symbol) ? "function" : "label",
      };
    });
  }
}

/** Links objects into a program that starts at `_start`, or else at its first byte of code. */
export function linkObjects(objects: readonly ObjectFile[], options: LinkOptions): Image {
  return new Linker(objects, options).link();
}
