/** The operations that VEX has for what the selector asks. */
import { Cause } from "../../../isa/vex/traps.js";
import { virtualRegister } from "../../code/machine-code.js";
import type {
  Condition,
  MachineBlock,
  MemoryReference,
  Register,
} from "../../code/machine-code.js";
import { wordOf } from "../../ir/ir.js";
import type { Call, Custom, Instruction, IrFunction, Load } from "../../ir/ir.js";
import type { Prefetch, Pure, Store, Value } from "../../ir/ir.js";
import { KnownBits } from "../../ir/known-bits.js";
import { immediateOf } from "../emitter.js";
import { ABOVE_ARGUMENTS } from "../frame.js";
import { growsStack, pass, type Patterns } from "../selector.js";
import type { Features } from "../target.js";
import { selectAccess } from "./accesses.js";
import { Arithmetic } from "./arithmetic.js";
import { FRAME_ALIGN, type Convention } from "./convention.js";
import { VexEmitter } from "./emitter.js";
import { callOperation, returnOperation } from "./linkage.js";
import { customOpcode, Op, opcode } from "./opcodes.js";

export interface Units extends Features {
  /** The cluster of the link register has a memory unit. */
  readonly loadsLink: boolean;
}

export class VexPatterns implements Patterns {
  readonly out: VexEmitter;
  readonly reserved: readonly Register[];
  readonly parameterPlaces: readonly Register[];
  readonly resultPlaces: readonly Register[];
  readonly nearby: Set<Instruction>;
  readonly #arithmetic: Arithmetic;

  constructor(
    private readonly body: IrFunction,
    private readonly convention: Convention,
    private readonly units: Units,
  ) {
    this.reserved = growsStack(body) ? [convention.framePointer] : [];
    const bases = { stackPointer: convention.stackPointer, framePointer: this.reserved.at(0) };
    this.out = new VexEmitter(body.location, bases, units);
    this.parameterPlaces = this.#placesFor(body.parameters.at(0)?.aggregate !== undefined);
    this.resultPlaces = convention.arguments;
    const manner = { ...units, fuses: !body.verbatim };
    this.#arithmetic = new Arithmetic(this.out, new KnownBits(body), manner);
    this.nearby = this.#arithmetic.nearby;
  }

  enter(): void {
    this.out.block.enteredBy = callOperation(this.convention, this.body.name, this.body.location);
  }

  compute(instruction: Pure): void {
    this.#arithmetic.select(instruction);
  }

  access(instruction: Load | Store | Prefetch): void {
    selectAccess(this.out, instruction);
  }

  custom({ number, args, results }: Custom): Register[] {
    const { out } = this;
    const last = args.length > 1 ? wordOf(args[args.length - 1]) : undefined;
    const immediate = last && Math.abs(last) < this.units.shortReach ? { offset: last } : undefined;
    const operands = args.slice(0, args.length - +!!immediate).map((arg) => out.register(arg));
    const registers = results.map(() => virtualRegister("general"));
    const shape = { number, results: results.length, sources: args.length };
    out.emit(customOpcode(shape, { immediate: !!immediate }), registers, operands, { immediate });
    return registers;
  }

  allocate(to: Register, bytes: Register): void {
    const [{ out }, { stackPointer }] = [this, this.convention];
    const lowered = out.subtract(stackPointer, bytes);
    const align = { immediate: { offset: -FRAME_ALIGN }, memory: "barrier" } as const;
    out.emit(opcode("and {d} = {0}, {i}"), [stackPointer], [lowered], align);
    out.binary("add", stackPointer, { slot: ABOVE_ARGUMENTS, offset: 0 }, to);
  }

  condition(value: Value): Condition {
    return { register: this.#arithmetic.condition(value), set: true };
  }

  call({ args: [callee, ...args], aggregates }: Call, sequel: MachineBlock): void {
    const [{ out }, { link }] = [this, this.convention];
    const immediate = callee.op === "symbol" ? immediateOf(callee) : undefined;
    if (!immediate) this.aim(callee);
    pass(out, args, this.#placesFor(aggregates?.[0] !== undefined));
    out.emit(immediate ? Op.call : Op.callLink, [link], immediate ? [] : [link], { immediate });
    sequel.enteredBy = returnOperation(this.convention, out.location);
  }

  return(words: readonly Value[]): void {
    const { out, convention } = this;
    pass(out, words, convention.arguments);
    out.block.operations.push(returnOperation(convention, out.location));
  }

  unreachable(): void {
    const immediate = { offset: Cause.unreachable };
    this.out.emit(Op.trap, [], [], { immediate, memory: "barrier" });
  }

  branch(block: MachineBlock, condition?: Condition): void {
    const op = condition ? opcode(`${condition.set ? "br" : "brf"} {0}, {i}`) : Op.goto;
    const operands = condition ? [condition.register] : [];
    this.out.emit(op, [], operands, { immediate: { block, offset: 0 } });
  }

  aim(value: Value, table?: MemoryReference): Register {
    const [{ out }, { link }] = [this, this.convention];
    let address = out.register(value);
    if (table) {
      const offset = out.binary("shl", address, 2);
      address = this.units.loadsLink ? link : virtualRegister("general");
      const immediate = { symbol: table.symbol, offset: 0 };
      out.emit(Op.loadWord, [address], [offset], { immediate, memory: table });
    }
    if (address !== link) out.emit(Op.toLink, [link], [address]);
    return link;
  }

  jumpThrough(link: Register): void {
    this.out.emit(Op.gotoLink, [], [link]);
  }

  #placesFor(hasResultPointer: boolean): readonly Register[] {
    const { resultPointer, arguments: registers } = this.convention;
    return hasResultPointer ? [resultPointer, ...registers] : registers;
  }
}
