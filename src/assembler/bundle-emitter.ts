import { viewOf } from "../binary/bytes.js";
import { toInt32 } from "../binary/expression.js";
import { spelling, type ObjectFile } from "../binary/object-file.js";
import { withField } from "../binary/relocation.js";
import { MAX_IDLE } from "../isa/vex/clustered.js";
import { NOP, STOP_BIT, SYLLABLE_BYTES } from "../isa/vex/encoding.js";
import { InputError, locating, type Location } from "../support/errors.js";
import { roundUp } from "../support/numbers.js";
import { quote } from "../support/text.js";
import { Emitter } from "./emitter.js";
import type { ParsedOperation } from "./operation-parser.js";
import type { Packing, Syllable } from "./packing.js";
import type { Statement } from "./statement.js";
import type { SymbolTable } from "./symbol-table.js";

/** Turns the statements of a VEX file into sections. */
export class BundleEmitter extends Emitter {
  #operations: ParsedOperation[] = [];
  #idle = 0;
  /** The labels at the current address, which move along if a bundle has to be aligned. */
  #labels: { name: string; location: Location }[] = [];

  constructor(
    private readonly packing: Packing,
    symbols: SymbolTable,
  ) {
    super(symbols, "big");
  }

  emit(statement: Statement, location: Location): void {
    if (statement.kind === "generic") return;
    if (statement.kind === "fromHp") this.#alignText(this.packing.hpTextAlign ?? 1);
    else if (statement.kind === "operation") this.#operations.push(statement.operation);
    else if (statement.kind === "endBundle") this.#endBundle(location);
    else if (statement.kind === "label") this.#label(statement.name, location);
    else if (statement.kind === "here") this.#here(statement, location);
    else if (statement.kind === "common") this.emitData(statement, location);
    else if (statement.kind === "idle") {
      const range: [number, number] = [0, MAX_IDLE - this.#idle];
      this.#idle += this.symbols.requireConstant(statement.count, "the count", range);
    } else {
      this.#refuseOpenBundle("a directive");
      this.#labels = [];
      this.emitData(statement, location);
    }
  }

  finish(name: string): ObjectFile {
    const last = this.#operations.at(-1)?.location;
    if (last) locating(last, () => this.#endBundle(last));
    return this.toObject(name);
  }

  /** With bundles that do nothing, so that code can run through them. */
  protected override padCode(bytes: number): void {
    if (this.section.size % (this.packing.align * SYLLABLE_BYTES) !== 0)
      return super.padCode(bytes);
    const count = bytes / SYLLABLE_BYTES;
    const view = viewOf(this.section.append(bytes));
    for (let index = 0; index < count; index++) {
      const ends = (count - 1 - index) % this.packing.longestPadding === 0;
      view.setInt32(index * SYLLABLE_BYTES, ends ? NOP | STOP_BIT : NOP);
    }
  }

  #alignText(bytes: number): void {
    const text = this.open(".text", "code");
    text.align = Math.max(text.align, bytes);
  }

  #refuseOpenBundle(what: string): void {
    const start = this.#operations.at(0)?.location.line;
    if (start === undefined) return;
    throw new InputError(
      `${what} stands inside the bundle that starts on line ${start}; end that with ;; first`,
    );
  }

  #label(name: string, location: Location): void {
    this.#refuseOpenBundle(`the label ${quote(spelling(name))}`);
    this.define(name, location);
    this.#labels.push({ name, location });
  }

  #here({ name, inOperation }: Extract<Statement, { kind: "here" }>, location: Location): void {
    this.define(name, location);
    if (inOperation) this.#labels.push({ name, location });
  }

  #alignBundle(alignment: number): void {
    const section = this.section;
    section.pad(roundUp(section.size, alignment) - section.size, 0);
    for (const { name, location } of this.#labels) this.define(name, location);
  }

  #endBundle(location: Location): void {
    const section = this.section;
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
    const offset = this.section.size;
    this.section.lines.set(offset, location);
    if (!number) return this.section.appendWord(word);
    const { field, expression } = number;
    locating(location, () => {
      const value = this.valueNow(offset, field, expression, location);
      this.section.appendWord(value === undefined ? word : withField(word, field, toInt32(value)));
    });
  }
}
