import { viewOf } from "../binary/bytes.js";
import { toInt32, type Expression } from "../binary/expression.js";
import {
  evaluateUnlinked,
  GENERIC,
  sectionBase,
  spelling,
  type ObjectFile,
  type SectionKind,
} from "../binary/object-file.js";
import {
  isRelative,
  relocate,
  relocationBytes,
  withField,
  type RelocationKind,
} from "../binary/relocation.js";
import { MAX_IDLE } from "../isa/vex/clustered.js";
import { NOP, STOP_BIT, SYLLABLE_BYTES } from "../isa/vex/encoding.js";
import { vexIsa, type Machine } from "../machine/machine.js";
import { InputError, locating, type Location } from "../support/errors.js";
import { hex, isPowerOfTwo, roundUp } from "../support/numbers.js";
import { quote, type SourceText } from "../support/text.js";
import { makeGeneric, type Strength } from "./generic/make-generic.js";
import type { ParsedOperation } from "./operation-parser.js";
import type { Packing, Syllable } from "./packing.js";
import { parseAssembly } from "./parser.js";
import { RvexPacking } from "./rvex-packing.js";
import { ByteBudget, SectionBuilder } from "./section-builder.js";
import type { Statement } from "./statement.js";
import type { SymbolTable } from "./symbol-table.js";
import { VexPacking } from "./vex-packing.js";

const ANY_SIZE: [number, number] = [0, 0xffff_ffff];
const MAX_ALIGN_POWER = 20;
const MAX_ALIGN = 1 << MAX_ALIGN_POWER;
const MAX_REPEAT = 1 << 20;

type Of<Kind> = Extract<Statement, { kind: Kind }>;

/** Turns statements into sections. */
class Emitter {
  readonly #sections = new Map<string, SectionBuilder>();
  readonly #budget = new ByteBudget();
  #section = this.#open(".text", "code");
  #operations: ParsedOperation[] = [];
  #idle = 0;
  #repeatedRelocations = 0;
  /** The labels at the current address, which move along if a bundle has to be aligned. */
  #labels: { name: string; location: Location }[] = [];

  constructor(
    private readonly packing: Packing,
    private readonly symbols: SymbolTable,
  ) {}

  emit(statement: Statement, location: Location): void {
    if (statement.kind === "generic") return;
    if (statement.kind === "fromHp") this.#alignText(this.packing.hpTextAlign ?? 1);
    else if (statement.kind === "operation") this.#operations.push(statement.operation);
    else if (statement.kind === "endBundle") this.#endBundle(location);
    else if (statement.kind === "label") this.#label(statement.name, location);
    else if (statement.kind === "here") this.#here(statement, location);
    else if (statement.kind === "common") this.#common(statement, location);
    else if (statement.kind === "idle") {
      const range: [number, number] = [0, MAX_IDLE - this.#idle];
      this.#idle += this.symbols.requireConstant(statement.count, "the count", range);
    } else {
      this.#refuseOpenBundle("a directive");
      this.#labels = [];
      if (statement.kind === "section")
        this.#section = this.#open(statement.name, statement.contents);
      else if (statement.kind === "bytes")
        this.#section.append(statement.bytes.length).set(statement.bytes);
      else if (statement.kind === "value") this.#values(statement, location);
      else if (statement.kind === "origin") this.#origin(statement.offset);
      else this.#padding(statement);
    }
  }

  finish(name: string): ObjectFile {
    const last = this.#operations.at(-1)?.location;
    if (last) locating(last, () => this.#endBundle(last));
    const sections = [...this.#sections.values()].map((section) => section.finish());
    return { name, sections, symbols: this.symbols.symbols };
  }

  #open(name: string, kind: SectionKind): SectionBuilder {
    const section = this.#sections.get(name) ?? new SectionBuilder(name, kind, this.#budget);
    // Compilers leave the alignment of a section's first word to the assembler.
    section.align = Math.max(section.align, SYLLABLE_BYTES);
    this.#sections.set(name, section);
    return section;
  }

  #alignText(bytes: number): void {
    const text = this.#open(".text", "code");
    text.align = Math.max(text.align, bytes);
  }

  #refuseOpenBundle(what: string): void {
    const start = this.#operations.at(0)?.location.line;
    if (start === undefined) return;
    throw new InputError(
      `${what} stands inside the bundle that starts on line ${start}; end that with ;; first`,
    );
  }

  #define(name: string, location: Location, section = this.#section): void {
    this.symbols.define(name, { section: section.name, offset: section.size }, location);
  }

  #label(name: string, location: Location): void {
    this.#refuseOpenBundle(`the label ${quote(spelling(name))}`);
    this.#define(name, location);
    this.#labels.push({ name, location });
  }

  #here({ name, inOperation }: Of<"here">, location: Location): void {
    this.#define(name, location);
    if (inOperation) this.#labels.push({ name, location });
  }

  #alignBundle(alignment: number): void {
    const section = this.#section;
    section.pad(roundUp(section.size, alignment) - section.size, 0);
    for (const { name, location } of this.#labels) this.#define(name, location);
  }

  #endBundle(location: Location): void {
    const section = this.#section;
    const alignment = this.packing.align * SYLLABLE_BYTES;
    // The labels move first, since the size of an immediate may depend on them.
    if (this.#labels.length > 0 || section.size % SYLLABLE_BYTES !== 0)
      this.#alignBundle(alignment);
    const bundle = { operations: this.#operations, idle: this.#idle, location };
    // Raw syllables from `.word` may be the start of this bundle.
    let skipped = (section.size % alignment) / SYLLABLE_BYTES;
    if (skipped > 0 && !this.packing.continues(bundle, skipped)) {
      this.#alignBundle(alignment);
      skipped = 0;
    }
    section.align = Math.max(section.align, alignment);
    for (const syllable of this.packing.pack(bundle, skipped)) this.#syllable(syllable);
    this.#idle = 0;
    this.#operations = [];
    this.#labels = [];
  }

  #syllable({ word, number, location }: Syllable): void {
    const offset = this.#section.size;
    this.#section.lines.set(offset, location);
    if (!number) return this.#section.appendWord(word);
    const { field, expression } = number;
    locating(location, () => {
      const value = this.#valueNow(offset, field, expression, location);
      this.#section.appendWord(value === undefined ? word : withField(word, field, toInt32(value)));
    });
  }

  /** The value for `offset` if it is known now. Any other is left to the linker. */
  #valueNow(
    offset: number,
    kind: RelocationKind,
    expression: Expression,
    location: Location,
  ): bigint | undefined {
    const value = isRelative(kind) ? undefined : this.symbols.constant(expression);
    if (value === undefined) this.#section.relocations.push({ offset, kind, expression, location });
    return value;
  }

  /** Bundles that do nothing, so that code can run through them. */
  #nops(count: number): void {
    const bytes = this.#section.append(count * SYLLABLE_BYTES);
    const view = viewOf(bytes);
    for (let index = 0; index < count; index++) {
      const ends = (count - 1 - index) % this.packing.longestPadding === 0;
      view.setInt32(index * SYLLABLE_BYTES, ends ? NOP | STOP_BIT : NOP);
    }
  }

  #values({ size, value, count }: Of<"value">, location: Location): void {
    const section = this.#section;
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
      const now = this.#valueNow(offset, size, value, location);
      if (now !== undefined) relocate(bytes, { offset: 0, address: 0 }, size, now);
    }
  }

  #repeat(kind: RelocationKind, value: bigint, times: number): void {
    const width = relocationBytes(kind);
    const bytes = this.#section.append(times * width);
    relocate(bytes, { offset: 0, address: 0 }, kind, value);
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

  #padding({ kind, amount, fill }: Extract<Statement, { amount: unknown }>): void {
    const section = this.#section;
    const byte = fill ? this.symbols.requireConstant(fill, "the fill byte", [-128, 255]) : 0;
    if (kind === "skip")
      return section.pad(this.symbols.requireConstant(amount, "the size", ANY_SIZE), byte);
    const align =
      kind === "align"
        ? this.#alignmentOf(amount)
        : 1 << this.symbols.requireConstant(amount, "the power of two", [0, MAX_ALIGN_POWER]);
    const gap = roundUp(section.size, align) - section.size;
    section.align = Math.max(section.align, align);
    const betweenBundles = section.size % (this.packing.align * SYLLABLE_BYTES) === 0;
    if (section.kind === "code" && !fill && betweenBundles) this.#nops(gap / SYLLABLE_BYTES);
    else section.pad(gap, byte);
  }

  #origin(expression: Expression): void {
    const section = this.#section;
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

  #common({ name, local, size, align }: Of<"common">, location: Location): void {
    const bytes = this.symbols.requireConstant(size, "the size", ANY_SIZE);
    const alignment = align ? this.#alignmentOf(align) : SYLLABLE_BYTES;
    if (!local) {
      this.symbols.bind(name, "global", location);
      return this.symbols.define(name, { common: bytes, align: alignment }, location);
    }
    const bss = this.#open(".bss", "bss");
    bss.align = Math.max(bss.align, alignment);
    bss.pad(roundUp(bss.size, alignment) - bss.size, 0);
    this.#define(name, location, bss);
    bss.pad(bytes, 0);
  }
}

export interface AssembleOptions {
  /** Makes every bundle generic. `true` is the strength `split`. */
  readonly generic?: boolean | Strength;
  /** Hears of what `generic` has to repair or assume. */
  readonly onWarnings?: (text: string) => void;
}

/** Assembles one file, in the dialects of GNU and of HP, for a machine. */
export function assembleObject(
  source: SourceText,
  machine: Machine,
  { generic = false, onWarnings }: AssembleOptions = {},
): ObjectFile {
  const [{ name }, core] = [machine, vexIsa(machine.core)];
  const parsed = parseAssembly(source, core);
  const { symbols } = parsed;
  const declared = parsed.statements.find(({ statement }) => statement.kind === "generic");
  // A file that says so has been scheduled as a generic binary already.
  const strength = declared ? "reorder" : generic === true ? "split" : generic;
  const location = declared?.location ?? { file: source.name };
  const statements = strength
    ? locating(location, () => makeGeneric(parsed, machine, { strength, onWarnings }))
    : parsed.statements;
  if (strength) symbols.equate(GENERIC, [{ number: 1n }], location);
  const packing = core.family === "rvex" ? new RvexPacking(core, symbols) : new VexPacking(symbols);
  const emitter = new Emitter(packing, symbols);
  for (const { statement, location } of statements) {
    locating(location, () => emitter.emit(statement, location));
  }
  return { ...emitter.finish(source.name), builtFor: { name, family: core.family } };
}
