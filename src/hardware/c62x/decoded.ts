/** The decoder's logic: what each word means to dispatch and to its unit. */
import { decode } from "../../isa/c62x/encoding.js";
import { FORMS, type Form, type UnitKind } from "../../isa/c62x/forms.js";
import {
  addressIn,
  crossedRegisterOf,
  cyclesOf,
  dataRegisterOf,
  destinationOf,
  sourcesOf,
  type Instruction,
  type Operand,
} from "../../isa/c62x/instruction.js";
import { sideOf } from "../../isa/c62x/registers.js";
import { COPY, type Semantics } from "../../isa/c62x/semantics.js";
import { Command } from "../port.js";
import { Code } from "./signals.js";

/** A side's units in their order. Those of side B follow those of side A. */
export const UNIT_KINDS: readonly UnitKind[] = ["L", "S", "M", "D"];
export const unitNumberOf = ({ form, side }: Instruction): number =>
  form.unit ? side * UNIT_KINDS.length + UNIT_KINDS.indexOf(form.unit) : -1;

/** A form, in one shape for all, which keeps the units fast. */
export class Operation {
  readonly low: Semantics;
  readonly high: Semantics;
  readonly clamps: Semantics | undefined;
  readonly unsigned: boolean;
  readonly circular: boolean;
  readonly branches: boolean;
  readonly command: number;
  readonly bytes: number;
  /** Its address is B14 or B15 plus a long offset, and has no mode. */
  readonly longOffset: boolean;

  constructor({ meaning = COPY, kind, format, ...form }: Form) {
    this.low = meaning.low;
    this.high = meaning.high ?? meaning.low;
    this.clamps = meaning.clamps;
    this.unsigned = form.unsigned ?? false;
    this.circular = form.circular ?? false;
    this.branches = kind === "branch";
    this.command = kind === "load" ? Command.read : kind === "store" ? Command.write : Command.none;
    this.bytes = form.bytes ?? 0;
    this.longOffset = format === "mem15";
  }
}

export const OPERATIONS: readonly Operation[] = FORMS.map((form) => new Operation(form));

function codeOf(operand: Operand | undefined): number {
  if (operand === undefined || operand.kind === "address") return Code.none;
  if (operand.kind === "constant") return Code.constant;
  return (
    Code[operand.kind] + (operand.kind === "control" ? operand.control.number : operand.register)
  );
}

const registerCode = (register: number | undefined): number =>
  register === undefined ? Code.none : Code.register + register;

/** Stands for the cycles of an IDLE. */
export const FOREVER = 15;

export class Decoded {
  readonly legal: boolean = false;
  /** -1 for a NOP or an IDLE. */
  readonly unit: number = -1;
  readonly cycles: number = 1;
  /** A bit for the register that it reads over a cross path, and one for its load/store path. */
  readonly crossedBit: number = 0;
  readonly pathBit: number = 0;
  readonly operation: number = 0;
  readonly x: number = Code.none;
  readonly y: number = Code.none;
  readonly constant: number = 0;
  readonly crossed: number = Code.none;
  readonly destination: number = Code.none;
  readonly data: number = Code.none;

  constructor(readonly word: number) {
    const instruction = decode(word);
    if (!instruction) return;
    this.legal = true;
    this.unit = unitNumberOf(instruction);
    this.cycles = instruction.form.kind === "idle" ? FOREVER : cyclesOf(instruction);
    if (this.unit < 0) return;
    const [crossed, data] = [crossedRegisterOf(instruction), dataRegisterOf(instruction)];
    const address = addressIn(instruction);
    const sources: readonly Operand[] = address
      ? [{ kind: "register", register: address.base }, address.offset]
      : sourcesOf(instruction);
    this.crossedBit = crossed === undefined ? 0 : 1 << crossed;
    this.pathBit = data === undefined ? 0 : 1 << sideOf(data);
    this.operation = FORMS.indexOf(instruction.form);
    this.x = codeOf(sources.at(0));
    this.y = codeOf(sources.at(1));
    // The two constants of a bit field make one operand, as they do in a register.
    for (const own of sources) {
      if (own.kind === "constant") this.constant = (this.constant << 5) | own.value;
    }
    this.crossed = registerCode(crossed);
    this.data = registerCode(data);
    if (!address) this.destination = codeOf(destinationOf(instruction));
    else if (address.update !== "none") this.destination = this.x;
  }
}

const REMEMBERED_BITS = 15;
/** It is no state, since each use compares the word. */
const REMEMBERED = new Array<Decoded>(1 << REMEMBERED_BITS).fill(new Decoded(0));

export function decodedOf(word: number): Decoded {
  const place = Math.imul(word, 0x9e37_79b1) >>> (32 - REMEMBERED_BITS);
  const known = REMEMBERED[place];
  return known.word === word ? known : (REMEMBERED[place] = new Decoded(word));
}
