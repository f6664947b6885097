/** The four kinds of functional unit, each with its own DC and E1. */
import { circularMask } from "../../isa/c62x/control.js";
import { FETCH_PACKET_BYTES, WORD_BYTES } from "../../isa/c62x/instruction.js";
import {
  Component,
  counter,
  input,
  inputs,
  output,
  outputs,
  register,
  registers,
  sampled,
} from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { ADDRESS, Command } from "../port.js";
import { decodedOf, OPERATIONS, type Operation } from "./decoded.js";
import { ACCESS, Branch, BRANCH, Code, CODE, CROSS_PATH, DECODED } from "./signals.js";
import { KIND_BITS, NUMBER_BITS, OPERANDS, RESULT } from "./signals.js";

/** An .L or .M unit, and what the others have in common with them. */
export class Unit extends Component {
  readonly dispatched = sampled(input(32));
  readonly flow = sampled(input(1));
  readonly interrupting = sampled(input(1));
  readonly issue = input(1);
  /** The address of the packet in E1. */
  readonly packet = input(ADDRESS);
  /** From each file. Bit n: the register that `creg` n tests is not zero. */
  readonly nonZero = repeat(2, () => input(6));
  readonly operands = inputs(OPERANDS);
  readonly crossPath = repeat(this.crossPaths, () => inputs(CROSS_PATH));

  /** It has an instruction whose condition holds. */
  readonly executes = output(1);
  readonly result = outputs(RESULT);
  /** Bits 39 to 32 of a long result. */
  readonly high = output(8);

  readonly dc = register(32);
  readonly e1 = registers(DECODED);
  readonly operations = counter();

  constructor(private readonly crossPaths: number) {
    super();
  }

  override evaluate(): void {
    const word = this.e1.word.value;
    this.rest();
    if (word === 0 || !this.issue.value) return;
    // `creg` 0 tests nothing, and bit 28 inverts the test.
    const truths = this.nonZero[0].value | this.nonZero[1].value | 1;
    if ((((truths >> (word >>> 29)) ^ (word >> 28)) & 1) === 0) return this.skip();
    this.executes.value = 1;
    this.result.destination.value = this.e1.destination.value;
    this.result.packet.value = this.packet.value;
    this.execute(
      OPERATIONS[this.e1.operation.value],
      this.source(this.e1.x.value, this.operands.x.value),
      this.source(this.e1.y.value, this.operands.y.value),
    );
  }

  override clockEnabled(): boolean {
    return (this.dispatched.value | this.dc.value | this.e1.word.value) !== 0;
  }

  override tick(): void {
    this.operations.count += this.executes.value;
    if (!this.flow.value && !this.interrupting.value) return;
    this.dc.next = this.flow.value ? this.dispatched.value : 0;
    this.decode(this.flow.value ? this.dc.value : 0);
  }

  /** The work of DC. */
  decode(word: number): void {
    const { e1 } = this;
    if (word === e1.word.next) return;
    const decoded = decodedOf(word);
    e1.word.next = word;
    e1.operation.next = decoded.operation;
    e1.x.next = decoded.x;
    e1.y.next = decoded.y;
    e1.constant.next = decoded.constant;
    e1.crossed.next = decoded.crossed;
    e1.destination.next = decoded.destination;
    e1.data.next = decoded.data;
  }

  protected rest(): void {
    this.clear();
  }

  protected clear(): void {
    this.executes.value = 0;
    this.result.destination.value = Code.none;
    this.result.clamps.value = 0;
  }

  /** The condition has failed. */
  protected skip(): void {
    return;
  }

  protected execute(operation: Operation, x: number, y: number): void {
    this.compute(operation, x, y);
  }

  protected compute(operation: Operation, x: number, y: number): void {
    const { e1, result } = this;
    const xh = above(e1.x.value, x, this.operands.high.value, operation.unsigned);
    const yh = above(e1.y.value, y, this.operands.high.value, operation.unsigned);
    result.value.value = operation.low(x, y, xh, yh);
    if (operation.clamps !== undefined) result.clamps.value = operation.clamps(x, y, xh, yh);
    if ((e1.destination.value & KIND_BITS) !== Code.pair) return;
    this.high.value = operation.high(x, y, xh, yh) & 0xff;
  }

  private source(code: number, own: number): number {
    if (code < Code.register) return this.e1.constant.value;
    for (let path = 0; path < this.crossPath.length; path++) {
      if (this.crossPath[path].source.value === code) return this.crossPath[path].value.value;
    }
    return own;
  }
}

/** What lies above the 32 bits of a source. */
function above(code: number, low: number, high: number, unsigned: boolean): number {
  if ((code & KIND_BITS) === Code.pair) return unsigned ? high : (high << 24) >> 24;
  return unsigned ? 0 : low >> 31;
}

/** It also branches, and reaches the control registers. */
export class SUnit extends Unit {
  /** The control register that `e1.x` names. */
  readonly control = input(32);
  readonly branch = outputs(BRANCH);
  /** The IRP or NRP through which it branches. */
  readonly returning = output(CODE);

  protected override rest(): void {
    this.clear();
    this.branch.outcome.value = Branch.none;
    this.returning.value = Code.none;
  }

  protected override skip(): void {
    if (OPERATIONS[this.e1.operation.value].branches) this.branch.outcome.value = Branch.skipped;
  }

  protected override execute(operation: Operation, own: number, y: number): void {
    const code = this.e1.x.value;
    const x = code >= Code.control ? this.control.value : own;
    if (!operation.branches) return this.compute(operation, x, y);
    const relative = ((this.packet.value & -FETCH_PACKET_BYTES) + WORD_BYTES * x) | 0;
    this.branch.outcome.value = Branch.taken;
    this.branch.target.value = code === Code.constant ? relative : x;
    if (code >= Code.control) this.returning.value = code;
  }
}

/** The bits of a load or store's word that say how its offset applies. */
const ADDS = 1 << 9;
const USES_OLD_BASE = 1 << 10;

/** It also forms addresses. Its result is then the new base. */
export class DUnit extends Unit {
  readonly amr = input(32);
  readonly access = outputs(ACCESS);

  protected override rest(): void {
    this.clear();
    this.access.command.value = Command.none;
  }

  protected override execute(operation: Operation, x: number, y: number): void {
    const { access, result } = this;
    if (operation.command === Command.none) {
      result.value.value = operation.low(x, y, 0, 0);
      if (operation.circular) this.wrap(x);
      return;
    }
    const mode = operation.longOffset ? ADDS : this.e1.word.value;
    const offset = Math.imul(y, operation.bytes);
    result.value.value = (mode & ADDS ? x + offset : x - offset) | 0;
    this.wrap(x);
    access.command.value = operation.command;
    access.bytes.value = operation.bytes;
    access.signed.value = operation.unsigned ? 0 : 1;
    access.address.value = mode & USES_OLD_BASE ? x : result.value.value;
  }

  private wrap(base: number): void {
    if (this.amr.value === 0) return;
    const mask = circularMask(this.amr.value, this.e1.x.value & NUMBER_BITS);
    this.result.value.value = (base & ~mask) | (this.result.value.value & mask);
  }
}
