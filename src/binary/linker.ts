import { InputError, locating, type Location } from "../support/errors.js";
import { nearest } from "../support/suggest.js";
import { quote } from "../support/text.js";
import { evaluate, type Term } from "./expression.js";
import { withFixedSections } from "./fixed-sections.js";
import { Globals, type Part } from "./globals.js";
import {
  CONTEXT_STACK_BYTES,
  HEAP_END,
  HEAP_START,
  joinSegments,
  STACK_LIMIT,
  STACK_START,
  type Image,
  type ImageSymbol,
  type Segment,
} from "./image.js";
import { extentsOf, functionsOf, isListed } from "./labels.js";
import { layOut, type Layout } from "./layout.js";
import { planStacks, refuseOversized, spillNote, type Stacks } from "./memory-fit.js";
import type { MemoryPlan } from "./memory-plan.js";
import { defines, spelling, SymbolValues, type ObjectFile, type Section } from "./object-file.js";
import { isNear, relocate } from "./relocation.js";
import type { Script } from "./script.js";

export interface LinkOptions {
  readonly memory: MemoryPlan;
  readonly script: Script;
  /** Further symbols that a program may use without defining them, such as a device's address. */
  readonly provided: Readonly<Record<string, number>>;
  /** Prepares the program for the guard: it gets a stack limit, and no data where null leads. */
  readonly guarded?: boolean;
  /** Takes each use of an undefined symbol, which then counts as 0 and is no error. */
  readonly onUndefined?: (name: string) => void;
  /** Hears what did not fit the preferred memories. */
  readonly onSpill?: (text: string) => void;
}

/** A symbol that nothing defines. Its message is complete once we know who uses it. */
class UndefinedSymbol extends Error {
  constructor(
    readonly symbol: string,
    readonly user: ObjectFile,
  ) {
    super(`undefined symbol ${quote(symbol)}`);
  }
}

class Linker {
  readonly #objects: readonly ObjectFile[];
  readonly #globals: Globals;
  readonly #layout: Layout;
  readonly #provided: ReadonlyMap<string, () => number>;
  readonly #providedInUse = new Map<string, number>();
  readonly #values = new SymbolValues();

  constructor(
    given: readonly ObjectFile[],
    private readonly options: LinkOptions,
  ) {
    const { memory, script, guarded = false } = options;
    const code = script.code(given, memory.code);
    this.#objects = code.objects;
    const globals = (this.#globals = new Globals(code.objects, script.entries));
    const chosen = layOut(code, script.data(globals), memory, guarded);
    const layout = (this.#layout = withFixedSections(chosen, code.objects));
    refuseOversized({ globals, layout }, memory);
    this.#provided = this.#ownSymbols();
    if (guarded) this.#provide(STACK_LIMIT);
  }

  #ownSymbols(): Map<string, () => number> {
    const { memory, script, provided } = this.options;
    const [globals, layout] = [this.#globals, this.#layout];
    const { bounds, stack, heap } = layout;
    const known = Object.entries({
      ...Object.fromEntries(bounds),
      [STACK_START]: stack.top,
      [HEAP_START]: heap.next,
      ...(script.dataBase && { [script.dataBase]: this.#nearBase }),
      ...provided,
    });
    // Only a program that asks about the stacks needs room for them.
    const stacks = (): Stacks => planStacks({ globals, layout }, memory);
    const symbols = new Map(known.map(([name, value]) => [name, () => value]))
      .set(STACK_LIMIT, () => stacks().limit)
      // The same address, but one whose use does not turn the guard on.
      .set("__CONTEXT_STACKS", () => stacks().limit)
      .set(CONTEXT_STACK_BYTES, () => stacks().contextBytes)
      .set(HEAP_END, () => (heap === stack ? stacks().limit : heap.top));
    for (const [alias, name] of Object.entries(script.aliases))
      symbols.set(alias, () => this.#provide(name) ?? 0);
    return symbols;
  }

  get #nearBase(): number {
    return this.options.memory.data[0].base;
  }

  #provide(name: string): number | undefined {
    const value = this.#providedInUse.get(name) ?? this.#provided.get(name)?.();
    if (value !== undefined) this.#providedInUse.set(name, value);
    return value;
  }

  link(): Image {
    const pieces: Segment[] = [];
    const lines = new Map<number, Location>();
    for (const file of this.#objects) {
      for (const section of file.sections) {
        const start = this.#addressOf(section);
        for (const piece of this.#relocated(file, section)) pieces.push(piece);
        for (const [offset, location] of section.lines) lines.set(start + offset, location);
      }
    }
    const { memory, script, onSpill } = this.options;
    const [globals, layout] = [this.#globals, this.#layout];
    for (const { start, end } of layout.zeroed)
      pieces.push({ address: start, bytes: new Uint8Array(0), zeroes: end - start, code: false });
    const entry = this.#entry();
    if (this.#providedInUse.has(STACK_LIMIT))
      for (const name of script.forGuard) this.#provide(name);
    const note = spillNote({ globals, layout }, memory, this.#providedInUse.has(STACK_START));
    if (note) onSpill?.(note);
    const constants = [...this.#providedInUse].map(([name, value]): ImageSymbol => ({
      name,
      address: value >>> 0,
      global: true,
      kind: "constant",
    }));
    const symbols = [...this.#objects.flatMap((file) => this.#labels(file)), ...constants];
    return { segments: joinSegments(pieces), entry, symbols, lines };
  }

  #addressOf(part: Part | undefined): number {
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
        const isLacking = isNear(kind) && value.offset === 0n && this.options.onUndefined;
        if (isLacking) return;
        const [{ endian }, nearBase] = [file, this.#nearBase];
        const place = { offset: address - piece.address, address, endian, nearBase };
        relocate(piece.bytes, place, kind, value.offset);
      });
    }
    return pieces;
  }

  #valueOf(name: string, user: ObjectFile): Term | undefined {
    const owned = this.#globals.lookUp(name, user);
    const definition = owned?.symbol.definition;
    const at = (address: number): Term => ({ offset: BigInt(address) });
    if (!owned || !definition) {
      const provided = this.#provide(name);
      if (provided === undefined && user.symbols.get(name)?.binding !== "weak") {
        if (!this.options.onUndefined) throw new UndefinedSymbol(name, user);
        this.options.onUndefined(name);
      }
      return at(provided ?? 0);
    }
    const { file, symbol } = owned;
    if ("common" in definition) return at(this.#addressOf(this.#globals.commons.get(name)));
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
    const written = spelling(name);
    if (written !== name)
      return /^\d/.test(written)
        ? `no label ${written}: follows ${written}f`
        : `no label ${written} is in this block`;
    const problem = usedBy && isListed(usedBy) ? `${message}, used by ${quote(usedBy)}` : message;
    const hider = this.#objects.find((object) => defines(object, name));
    if (hider) {
      const { file } = hider.symbols.get(name)?.location ?? { file: hider.name };
      const remedy = /\.[ch]$/.test(file) ? "as static" : "but must declare it .global";
      return `${problem}; ${file} has it, ${remedy}`;
    }
    const defined = [...user.symbols]
      .filter(([, { definition }]) => definition)
      .map(([own]) => own);
    const best = nearest(name, [...defined, ...this.#globals.names, ...this.#provided.keys()]);
    return best && isListed(best) ? `${problem}; did you mean ${quote(best)}?` : problem;
  }

  #entry(): number {
    const { entry } = this.#globals;
    if (!entry) return this.#layout.codeStart;
    const value = locating(entry.symbol.location, () =>
      this.#explaining(
        () => this.#valueOf(entry.name, entry.file) as Term,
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
      if (!isLabel || this.#globals.lookUp(name, file)?.symbol !== symbol) return [];
      return {
        name,
        address: Number(this.#valueOf(name, file)?.offset),
        global: binding !== "local",
        kind: functions.has(symbol) ? "function" : "label",
      };
    });
  }
}

/** Links objects into a program that starts at its entry symbol, or else at its first byte of code. */
export function linkObjects(objects: readonly ObjectFile[], options: LinkOptions): Image {
  return new Linker(objects, options).link();
}
