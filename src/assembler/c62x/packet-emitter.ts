import { fixedAddressOf } from "../../binary/fixed-sections.js";
import { spelling, type ObjectFile } from "../../binary/object-file.js";
import { FETCH_PACKET_BYTES, FETCH_PACKET_WORDS } from "../../isa/c62x/instruction.js";
import { registerName } from "../../isa/c62x/registers.js";
import { withRule, type PacketLimits } from "../../isa/c62x/rules.js";
import { formatLocation, InputError, locating, type Location } from "../../support/errors.js";
import { roundUp, type Endian } from "../../support/numbers.js";
import { quote } from "../../support/text.js";
import { Emitter } from "../emitter.js";
import type { SectionBuilder } from "../section-builder.js";
import type { DataStatement, Padding } from "../statement.js";
import type { SymbolTable } from "../symbol-table.js";
import { OpenFetchPacket } from "./fetch-packet.js";
import type { Numbers } from "./operand-fit.js";
import { choicesFor, type Choice } from "./selection.js";
import type { C62xStatement, WrittenInstruction } from "./statement.js";
import { StraightCode } from "./straight-code.js";
import { chooseUnits } from "./unit-choice.js";

interface Line {
  readonly written: WrittenInstruction;
  readonly choices: readonly Choice[];
  readonly location: Location;
}

interface Code {
  readonly tail: OpenFetchPacket;
  readonly straight: StraightCode<Line>;
}

export interface Target {
  readonly limits: PacketLimits;
  readonly endian: Endian;
  readonly truncates: boolean;
  readonly warn: (warning: string, location: Location) => void;
}

function leb128(value: bigint, signed: boolean): number[] {
  const bytes: number[] = [];
  for (let rest = signed ? value : BigInt.asUintN(64, value); ; rest >>= 7n) {
    const last = signed ? rest >= -64n && rest < 64n : rest < 128n;
    bytes.push(Number(rest & 127n) | (last ? 0 : 128));
    if (last) return bytes;
  }
}

/** Turns the statements of a C62x file into sections. */
export class PacketEmitter extends Emitter {
  readonly #code = new Map<SectionBuilder, Code>();
  /** The sections that end on a fetch packet, as those of GNU as do. */
  readonly #rounded = new Set<SectionBuilder>();
  readonly #numbers: Numbers;
  /** The execute packet that `||` would join. */
  #lines: Line[] = [];
  #lastLabel: string | undefined;

  constructor(
    symbols: SymbolTable,
    private readonly target: Target,
  ) {
    super(symbols, target.endian);
    this.#numbers = { constant: (own) => symbols.constant(own), truncates: target.truncates };
  }

  emit(statement: C62xStatement, location: Location): void {
    if (statement.kind === "instruction") return this.#instruction(statement.instruction, location);
    this.#endPacket();
    this.#lastLabel = statement.kind === "label" ? statement.name : undefined;
    const { tail, straight } = this.#current;
    if (statement.kind === "label" || statement.kind === "here") {
      if (statement.kind === "label") straight.passLabel();
      tail.mark({ name: statement.name, location });
    } else if (statement.kind === "leb128") {
      const value = this.symbols.constant(statement.value);
      if (value === undefined) throw new InputError("a LEB128 number must be known here");
      this.#data({ kind: "bytes", bytes: leb128(value, statement.signed) }, location);
    } else if (statement.kind === "section" || statement.kind === "common")
      this.emitData(statement, location);
    else if (!("amount" in statement && this.#alignsWithNops(statement)))
      this.#data(statement, location);
  }

  finish(name: string): ObjectFile {
    this.#endPacket();
    locating({ file: name }, () => {
      for (const { tail } of this.#code.values()) tail.flush();
      for (const section of this.#rounded)
        section.pad(roundUp(section.size, FETCH_PACKET_BYTES) - section.size, 0);
    });
    return { ...this.toObject(name), endian: this.endian };
  }

  get #current(): Code {
    const { section, symbols, endian } = this;
    const known = this.#code.get(section);
    if (known) return known;
    const code = {
      tail: new OpenFetchPacket(section, symbols, endian),
      straight: new StraightCode<Line>(this.target.limits),
    };
    this.#code.set(section, code);
    return code;
  }

  #data(statement: DataStatement, location: Location): void {
    const { tail, straight } = this.#current;
    tail.flush();
    const { size } = this.section;
    this.emitData(statement, location);
    if (this.section.size > size) straight.interrupt();
  }

  /** Whether parallel NOPs are all that it takes. */
  #alignsWithNops(padding: Padding): boolean {
    if (padding.kind === "skip" || padding.fill) return false;
    const boundary = this.boundaryOf(padding);
    this.section.align = Math.max(this.section.align, boundary);
    return this.#current.tail.align(boundary) && boundary <= FETCH_PACKET_BYTES;
  }

  #instruction(written: WrittenInstruction, location: Location): void {
    if (!written.joins) this.#endPacket();
    else if (this.#lines.length === 0) {
      const label = this.#lastLabel && `the label ${quote(spelling(this.#lastLabel))}`;
      throw new InputError(
        label
          ? `${label} stands inside an execute packet; a label can only come before the first instruction`
          : "|| joins an instruction to the one before it, but there is none",
      );
    }
    this.#lines.push({ written, choices: choicesFor(written, this.#numbers), location });
    if (this.#lines.length > FETCH_PACKET_WORDS) this.#endPacket();
  }

  #endPacket(): void {
    const lines = this.#lines;
    if (lines.length === 0) return;
    this.#lines = [];
    const chosen = chooseUnits(
      lines.map(({ choices }) => choices),
      this.target.limits,
    );
    if (!Array.isArray(chosen)) throw new InputError(chosen.problem, lines[chosen.index].location);
    this.#refuseWriteConflict(lines, chosen);
    const slots = lines.map(({ written, location }, index) => {
      const choice = chosen[index];
      if (choice.warning) this.target.warn(choice.warning, location);
      return { choice, location, marks: written.here.map((name) => ({ name, location })) };
    });
    locating(lines[0].location, () => {
      this.#holdCode();
      this.#current.tail.add(slots);
    });
  }

  /** A section is code as soon as it has an instruction, since TI's `.sect` takes no flags. */
  #holdCode(): void {
    const { section } = this;
    if (section.kind === "bss")
      throw new InputError(`${section.name} can only hold zeros; put instructions in .text`);
    section.kind = "code";
    section.align = Math.max(section.align, FETCH_PACKET_BYTES);
    if (fixedAddressOf(section) === undefined) this.#rounded.add(section);
  }

  #refuseWriteConflict(lines: readonly Line[], chosen: readonly Choice[]): void {
    const packet = chosen.map(({ instruction }) => instruction);
    const conflict = this.#current.straight.pass(packet, (index) => lines[index]);
    if (!conflict) return;
    const [{ written, location }, { earlier, register }] = [lines[conflict.index], conflict];
    const other = `the ${earlier.written.mnemonic} at ${formatLocation(earlier.location)}`;
    const problem = `this ${written.mnemonic} writes ${registerName(register)} in the cycle in which the result of ${other} arrives there`;
    throw new InputError(withRule(problem, "write-conflict"), location);
  }
}
