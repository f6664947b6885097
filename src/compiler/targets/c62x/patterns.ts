/** The operations that the C62x has for what the selector asks. */
import { Cause } from "../../../isa/vex/traps.js";
import { under, virtualRegister } from "../../code/machine-code.js";
import type {
  Condition,
  MachineBlock,
  MemoryReference,
  Register,
} from "../../code/machine-code.js";
import type { Call, Custom, Instruction, IrFunction, Load } from "../../ir/ir.js";
import type { Prefetch, Pure, Store, Value } from "../../ir/ir.js";
import { KnownBits } from "../../ir/known-bits.js";
import { Uses } from "../../ir/uses.js";
import { immediateOf } from "../emitter.js";
import { ABOVE_ARGUMENTS } from "../frame.js";
import { growsStack, pass, type Patterns } from "../selector.js";
import type { Choices, Features } from "../target.js";
import { Accesses } from "./accesses.js";
import { Arithmetic } from "./arithmetic.js";
import { ARGUMENTS, FRAME_OFFSET, FRAME_POINTER, RESULTS } from "./convention.js";
import { RETURN_ADDRESS, STACK_ALIGN, STACK_POINTER } from "./convention.js";
import { C62xEmitter } from "./emitter.js";
import { selectIntrinsic } from "./intrinsics.js";
import { Op, spelled, SUB } from "./opcodes.js";
import { faultOperation, jumpOperation } from "./operations.js";

/** With more bytes of locals, not all would lie within reach of the stack pointer. */
const MOST_NEAR_LOCALS = 16_384;

function needsFramePointer(body: IrFunction): boolean {
  const values = body.blocks.flatMap(({ instructions, end }) =>
    [...instructions, end].flatMap(({ args }) => args),
  );
  const slots = new Set(values.flatMap((own) => (own.op === "slot" ? own.slot : [])));
  return (
    growsStack(body) ||
    [...slots].reduce((sum, { size, align }) => sum + size + align, 0) > MOST_NEAR_LOCALS
  );
}

export class C62xPatterns implements Patterns {
  readonly out: C62xEmitter;
  readonly reserved: readonly Register[];
  readonly parameterPlaces = [RETURN_ADDRESS, ...ARGUMENTS];
  readonly resultPlaces = RESULTS;
  readonly nearby: Set<Instruction>;
  readonly #arithmetic: Arithmetic;
  readonly #accesses: Accesses;

  constructor(body: IrFunction, features: Features, { near, thrift }: Choices) {
    this.reserved = needsFramePointer(body) ? [FRAME_POINTER, FRAME_OFFSET] : [];
    const bases = { stackPointer: STACK_POINTER, framePointer: this.reserved.at(0) };
    const [out, uses] = [new C62xEmitter(body.location, bases, features, thrift), new Uses(body)];
    this.out = out;
    this.#arithmetic = new Arithmetic(out, new KnownBits(body), uses, { fuses: !body.verbatim });
    this.#accesses = new Accesses(out, near, uses);
    this.nearby = this.#arithmetic.nearby;
  }

  compute(instruction: Pure): void {
    this.#arithmetic.select(instruction);
  }

  /** There is no data cache to prefetch into. */
  access(instruction: Load | Store | Prefetch): void {
    if (instruction.op !== "prefetch") this.#accesses.select(instruction);
  }

  custom(instruction: Custom): Register[] {
    const result = virtualRegister("general");
    selectIntrinsic(this.out, this.#arithmetic, instruction, result);
    return [result];
  }

  allocate(to: Register, bytes: Register): void {
    const { out } = this;
    const lowered = out.fresh(SUB, [STACK_POINTER, bytes]);
    out.emit(spelled(["AND", -STACK_ALIGN, "$0"]), [STACK_POINTER], [lowered], {
      memory: "barrier",
    });
    out.compute(Op.slotAddress, [STACK_POINTER], to, { slot: ABOVE_ARGUMENTS, offset: 0 });
  }

  condition(value: Value): Condition {
    return this.#arithmetic.condition(value);
  }

  call({ args: [callee, ...args] }: Call, sequel: MachineBlock): void {
    const { out } = this;
    const immediate = callee.op === "symbol" ? immediateOf(callee) : undefined;
    const through = immediate ? [] : [out.register(callee)];
    pass(out, args, ARGUMENTS);
    out.compute(Op.long, [], RETURN_ADDRESS, { block: sequel, offset: 0 });
    out.block.passes.push(RETURN_ADDRESS);
    out.emit(immediate ? Op.branch : Op.branchThrough, [], through, { immediate });
  }

  return(words: readonly Value[]): void {
    pass(this.out, words, [RETURN_ADDRESS, ...RESULTS]);
    this.jumpThrough(RETURN_ADDRESS);
  }

  unreachable(): void {
    this.out.block.operations.push(faultOperation(Cause.unreachable, this.out.location));
  }

  branch(block: MachineBlock, condition?: Condition): void {
    const jump = jumpOperation(block, this.out.location);
    this.out.block.operations.push(condition ? under(condition, jump) : jump);
  }

  aim(value: Value, table?: MemoryReference): Register {
    if (!table) return this.out.register(value);
    const address = virtualRegister("general");
    this.#accesses.entry(address, value, table);
    return address;
  }

  jumpThrough(register: Register): void {
    this.out.emit(Op.branchThrough, [], [register]);
  }
}
