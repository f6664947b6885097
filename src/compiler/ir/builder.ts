import type { Location } from "../../support/errors.js";
import { repeat } from "../../support/numbers.js";
import {
  constant,
  nextId,
  symbol,
  WORD_BITS,
  type Access,
  type Block,
  type Bulk,
  type Call,
  type CallShape,
  type Custom,
  type Instruction,
  type Load,
  type Phi,
  type StackOperation,
  type Terminator,
  type Value,
} from "./ir.js";
import type { PureOpcode } from "./opcodes.js";

/** A value, or a number that takes the width of the operand beside it. */
export type Operand = Value | number | bigint;

const valueOf = (operand: Operand, bits: number): Value =>
  typeof operand === "object" ? operand : constant(bits, operand);

export function newBlock(location: Location, label?: string): Block {
  return { instructions: [], end: { op: "unreachable", args: [], targets: [], location }, label };
}

export const jumpTo = (target: Block, location: Location): Terminator => ({
  op: "jump",
  args: [],
  targets: [target],
  location,
});

/** Appends instructions to a block, just as it is told. */
export class Builder {
  /** The width of a comparison's result. */
  protected readonly flagBits: number = 1;
  #block: Block;

  constructor(public location: Location) {
    this.#block = newBlock(location);
  }

  enter(block: Block): void {
    this.#block = block;
  }

  append<I extends Instruction>(instruction: I): I {
    this.#block.instructions.push(instruction);
    return instruction;
  }

  pure(op: PureOpcode, bits: number, args: Value[]): Value {
    return this.append({ op, id: nextId(), bits, args, location: this.location });
  }

  binary(op: PureOpcode, x: Value, y: Operand): Value {
    return this.pure(op, x.bits, [x, valueOf(y, x.bits)]);
  }

  compare(op: PureOpcode, x: Value, y: Operand): Value {
    return this.pure(op, this.flagBits, [x, valueOf(y, x.bits)]);
  }

  select(condition: Value, x: Value, y: Operand): Value {
    return this.pure("select", x.bits, [condition, x, valueOf(y, x.bits)]);
  }

  not(x: Value): Value {
    return this.binary("xor", x, -1);
  }

  negate(x: Value): Value {
    return this.binary("sub", constant(x.bits, 0), x);
  }

  resize(x: Value, bits: number, extension: "zext" | "sext" = "zext"): Value {
    return x.bits === bits ? x : this.pure(bits < x.bits ? "trunc" : extension, bits, [x]);
  }

  /** The address `bytes` further on. */
  offset(address: Value, bytes: number): Value {
    if (bytes === 0) return address;
    return address.op === "symbol" || address.op === "slot"
      ? { ...address, offset: (address.offset + bytes) | 0 }
      : this.binary("add", address, bytes);
  }

  load(bits: number, address: Value, access: Access, manner: Partial<Load> = {}): Value {
    const { signed = false, dismissible = false } = manner;
    return this.append(this.#node("load", bits, [address], { access, signed, dismissible }));
  }

  store(address: Value, value: Value, access: Access): void {
    this.append(this.#node("store", 0, [address, value], { access }));
  }

  bulk(op: Bulk["op"], args: Value[], align: number, volatile = false): void {
    this.append(this.#node(op, 0, args, { align, volatile }));
  }

  stack(op: StackOperation["op"], ...args: Value[]): Value {
    return this.append(this.#node(op, op === "restoreStack" ? 0 : WORD_BITS, args, {}));
  }

  fence(): void {
    this.append(this.#node("fence", 0, [], {}));
  }

  phi(bits: number): Phi {
    return this.append(this.#node("phi", bits, [], { from: [] }));
  }

  call(callee: Value, args: readonly Value[], shape: CallShape): Value[] {
    const { results, aggregates, fixed, returnsTwice } = shape;
    const fields = { results, aggregates, fixed, returnsTwice };
    return this.#resultsOf(this.append(this.#node("call", 0, [callee, ...args], fields)));
  }

  custom(number: number, sources: Value[], count: number): Value[] {
    const results = repeat(count, () => WORD_BITS);
    return this.#resultsOf(this.append(this.#node("custom", 0, sources, { number, results })));
  }

  /** Calls a function of the run-time library that has one result. */
  callLibrary(name: string, bits: number, args: readonly Value[]): Value {
    return this.call(symbol(name), args, { results: [bits] })[0];
  }

  #resultsOf(source: Call | Custom): Value[] {
    return source.results.map((bits, index) =>
      this.append(this.#node("result", bits, [source], { index })),
    );
  }

  /** With a spread, V8 would give each node a shape of its own, and slow all that reads them. */
  #node<const Op, Fields extends object>(
    op: Op,
    bits: number,
    args: Value[],
    fields: Fields,
  ): { op: Op; id: number; bits: number; args: Value[]; location: Location } & Fields {
    return Object.assign({ op, id: nextId(), bits, args, location: this.location }, fields);
  }
}
