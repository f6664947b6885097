import type { Expression } from "../binary/expression.js";
import { evaluateUnlinked, sectionBase } from "../binary/object-file.js";
import type { ObjectFile, SectionKind } from "../binary/object-file.js";
import { isRelative, relocate, relocationBytes } from "../binary/relocation.js";
import type { Place } from "../binary/relocation-kinds.js";
import type { RelocationKind } from "../binary/relocation.js";
import { InputError, type Location } from "../support/errors.js";
import { hex, isPowerOfTwo, roundUp, type Endian } from "../support/numbers.js";
import { ByteBudget, SectionBuilder } from "./section-builder.js";
import type { DataStatement, Padding } from "./statement.js";
import type { SymbolTable } from "./symbol-table.js";

const WORD_BYTES = 4;
const ANY_SIZE: [number, number] = [0, 0xffff_ffff];
const MAX_ALIGN_POWER = 20;
const MAX_ALIGN = 1 << MAX_ALIGN_POWER;
const MAX_REPEAT = 1 << 20;

type Of<Kind> = Extract<DataStatement, { kind: Kind }>;

/** Turns directives into sections. Each family of cores adds its instructions and labels. */
export abstract class Emitter {
  protected readonly sections = new Map<string, SectionBuilder>();
  readonly #budget = new ByteBudget();
  readonly #start: Place;
  protected section = this.open(".text", "code");
  #repeatedRelocations = 0;

  constructor(
    protected readonly symbols: SymbolTable,
    protected readonly endian: Endian,
  ) {
    this.#start = { offset: 0, address: 0, endian };
  }

  protected emitData(statement: DataStatement, location: Location): void {
    if (statement.kind === "section") this.section = this.open(statement.name, statement.contents);
    else if (statement.kind === "bytes")
      this.section.append(statement.bytes.length).set(statement.bytes);
    else if (statement.kind === "value") this.#values(statement, location);
    else if (statement.kind === "origin") this.#origin(statement.offset);
    else if (statement.kind === "common") this.#common(statement, location);
    else this.#padding(statement);
  }

  /** Fills a gap in code, for which the source gives no byte. */
  protected padCode(bytes: number): void {
    this.section.pad(bytes, 0);
  }

  protected toObject(name: string): ObjectFile {
    const sections = [...this.sections.values()].map((section) => section.finish());
    return { name, sections, symbols: this.symbols.symbols };
  }

  protected open(name: string, kind: SectionKind): SectionBuilder {
    const section = this.sections.get(name) ?? new SectionBuilder(name, kind, this.#budget);
    // Compilers leave the alignment of a section's first word to the assembler.
    section.align = Math.max(section.align, WORD_BYTES);
    this.sections.set(name, section);
    return section;
  }

  protected define(name: string, location: Location, section = this.section): void {
    this.symbols.define(name, { section: section.name, offset: section.size }, location);
  }

  /** The value for `offset` if it is known now. Any other is left to the linker. */
  protected valueNow(
    offset: number,
    kind: RelocationKind,
    expression: Expression,
    location: Location,
  ): bigint | undefined {
    const value = isRelative(kind) ? undefined : this.symbols.constant(expression);
    if (value === undefined) this.section.relocations.push({ offset, kind, expression, location });
    return value;
  }

  #values({ size, value, count }: Of<"value">, location: Location): void {
    const section = this.section;
    const times = count ? this.symbols.requireConstant(count, "the count", [0, MAX_REPEAT]) : 1;
    const width = relocationBytes(size);
    const known = this.symbols.constant(value);
    if (known === 0n && section.kind === "bss") return section.pad(times * width, 0);
    if (known !== undefined && times > 1) return this.#repeat(size, known, times);
    if (times > 1) this.#repeatedRelocations += times;
    if (this.#repeatedRelocations > MAX_REPEAT) {
      throw new InputError(`the file repeats more than ${MAX_REPEAT} values that need the linker`);
    }
    for (let time = 0; time < times; time++) {
      const offset = section.size;
      if (section.kind === "code" && size === "data4") section.lines.set(offset, location);
      const bytes = section.append(width);
      const now = this.valueNow(offset, size, value, location);
      if (now !== undefined) relocate(bytes, this.#start, size, now);
    }
  }

  #repeat(kind: RelocationKind, value: bigint, times: number): void {
    const width = relocationBytes(kind);
    const bytes = this.section.append(times * width);
    relocate(bytes, this.#start, kind, value);
    for (let filled = width; filled < bytes.length; filled *= 2)
      bytes.copyWithin(filled, 0, filled);
  }

  #alignmentOf(expression: Expression): number {
    const align = Math.max(
      1,
      this.symbols.requireConstant(expression, "the alignment", [0, MAX_ALIGN]),
    );
    if (isPowerOfTwo(align)) return align;
    throw new InputError(`the alignment is in bytes, and ${align} is no power of two`);
  }

  protected boundaryOf({ kind, amount }: Padding): number {
    return kind === "align"
      ? this.#alignmentOf(amount)
      : 1 << this.symbols.requireConstant(amount, "the power of two", [0, MAX_ALIGN_POWER]);
  }

  #padding(padding: Padding): void {
    const [{ section }, { kind, amount, fill }] = [this, padding];
    const byte = fill ? this.symbols.requireConstant(fill, "the fill byte", [-128, 255]) : 0;
    if (kind === "skip")
      return section.pad(this.symbols.requireConstant(amount, "the size", ANY_SIZE), byte);
    const align = this.boundaryOf(padding);
    const gap = roundUp(section.size, align) - section.size;
    section.align = Math.max(section.align, align);
    if (section.kind === "code" && !fill) this.padCode(gap);
    else section.pad(gap, byte);
  }

  #origin(expression: Expression): void {
    const section = this.section;
    const term = evaluateUnlinked(expression, this.symbols.symbols);
    const known = term?.base === sectionBase(section.name) ? [{ number: term.offset }] : expression;
    const offset = this.symbols.requireConstant(known, "the origin", ANY_SIZE);
    if (offset < section.size) {
      throw new InputError(
        `.org cannot go back to ${hex(offset)}; ${section.name} already reaches ${hex(section.size)}`,
      );
    }
    if (offset > section.size) section.moveTo(offset);
  }

  #common({ name, local, size, align, section = ".bss" }: Of<"common">, location: Location): void {
    const bytes = this.symbols.requireConstant(size, "the size", ANY_SIZE);
    const alignment = align ? this.#alignmentOf(align) : WORD_BYTES;
    if (!local) {
      this.symbols.bind(name, "global", location);
      return this.symbols.define(name, { common: bytes, align: alignment }, location);
    }
    const bss = this.open(section, "bss");
    bss.align = Math.max(bss.align, alignment);
    bss.pad(roundUp(bss.size, alignment) - bss.size, 0);
    this.define(name, location, bss);
    bss.pad(bytes, 0);
  }
}
