/**
 * Instruction selection. Each phi gets a register that its predecessors set and its block reads,
 * which is right on every edge without splitting any; coalescing removes most of those moves.
 *
 * Requires: the passes of `passesFor`.
 */
import { Cause } from "../../../isa/vex/traps.js";
import { blockBehind, machineBlock, virtualRegister } from "../../code/machine-code.js";
import type {
  JumpTable,
  MachineBlock,
  MachineFunction,
  Register,
} from "../../code/machine-code.js";
import { instructionsOf, phisOf, reversePostOrder, successorsOf } from "../../ir/flow.js";
import { Frequencies } from "../../ir/frequencies.js";
import { plainAccess, UNUSED, WORD_BYTES, wordOf } from "../../ir/ir.js";
import type {
  Block,
  Call,
  Custom,
  Instruction,
  IrFunction,
  Phi,
  SlotAddress,
  Value,
} from "../../ir/ir.js";
import { KnownBits } from "../../ir/known-bits.js";
import { hasCalls, preheaderOf, type Loop } from "../../ir/loops.js";
import { isPure } from "../../ir/opcodes.js";
import { layOutBlocks } from "../../passes/layout.js";
import type { Features } from "../target.js";
import { selectAccess } from "./accesses.js";
import { Arithmetic } from "./arithmetic.js";
import { FRAME_ALIGN, type Convention } from "./convention.js";
import { Emitter, immediateOf, type LoopConstants } from "./emitter.js";
import { ABOVE_ARGUMENTS } from "./frame.js";
import { callOperation, returnOperation } from "./linkage.js";
import { customOpcode, Op, opcode } from "./opcodes.js";

export interface Units extends Features {
  /** The cluster of the link register has a memory unit. */
  readonly loadsLink: boolean;
}

class Selector implements MachineFunction {
  readonly name: string;
  readonly location: MachineFunction["location"];
  readonly blocks: MachineBlock[] = [];
  readonly tables: JumpTable[] = [];
  readonly reserved: Register[];
  readonly reentered: boolean;

  readonly #out: Emitter;
  readonly #arithmetic: Arithmetic;
  readonly #frequencies: Frequencies;
  readonly #starts = new Map<Block, MachineBlock>();
  readonly #constants = new Map<object, LoopConstants>();
  readonly #customResults = new Map<Value, Register[]>();
  /** For each phi, the register that carries its operand, and that operand by predecessor. */
  readonly #carriers = new Map<Phi, { register: Register; operands: Map<Block, Value> }>();

  constructor(
    private readonly body: IrFunction,
    private readonly convention: Convention,
    private readonly units: Units,
  ) {
    const instructions = instructionsOf(body.blocks);
    const grows = instructions.some(({ op }) => op === "allocate" || op === "restoreStack");
    this.name = body.name;
    this.location = body.location;
    this.reserved = grows ? [convention.framePointer] : [];
    this.reentered = instructions.some((own) => own.op === "call" && own.returnsTwice);
    this.#frequencies = new Frequencies(body);
    this.#makeBlocks();
    const baseOf = (own: SlotAddress): Register => this.#baseOf(own);
    this.#out = new Emitter(this.#startOf(body.blocks[0]), body.location, baseOf, units);
    this.#arithmetic = new Arithmetic(this.#out, new KnownBits(body), {
      ...units,
      fuses: !body.verbatim,
    });
  }

  run(): MachineFunction {
    const [out, { body, convention }] = [this.#out, this];
    out.block.enteredBy = callOperation(convention, body.name, body.location);
    const places = this.#placesFor(body.parameters.at(0)?.aggregate !== undefined);
    body.parameters.forEach((own, index) =>
      out.emit(Op.move, [out.register(own)], [places[index]]),
    );
    const order = layOutBlocks(body, this.#frequencies);
    order.forEach((block, index) => {
      this.#begin(this.#startOf(block));
      this.#arithmetic.nearby.clear();
      out.constants = this.#constantsFor(block);
      for (const instruction of block.instructions) {
        out.location = instruction.location;
        this.#selectInOrder(instruction);
        // Here, and not at the branch, its operands may still be in their registers.
        if (
          block.end.op === "branch" &&
          instruction === block.end.args[0] &&
          isPure(instruction.op)
        )
          this.#arithmetic.condition(instruction);
      }
      out.location = block.end.location;
      this.#finish(block, order.at(index + 1));
      const loop = block.end.op === "jump" ? this.#startOf(block.end.targets[0]).loop : undefined;
      if (loop && preheaderOf(loop as Loop) === block)
        this.#constants.set(loop, { preheader: out.block, registers: new Map() });
    });
    return this;
  }

  #makeBlocks(): void {
    const [{ blocks, frameOpensAt }, frequencies] = [this.body, this.#frequencies];
    const framed = frameOpensAt && new Set(reversePostOrder(frameOpensAt, successorsOf));
    const tight = new Set<Loop | undefined>(
      frequencies.all.filter((own) => own.innermost && !hasCalls(own)),
    );
    for (const block of blocks) {
      const loop = frequencies.of(block);
      this.#starts.set(
        block,
        machineBlock(frequencies.frequencyOf(block), {
          label: block.label,
          isLoopHead: frequencies.isHeader(block),
          loop: tight.has(loop) ? loop : undefined,
          frameless: framed && !framed.has(block),
        }),
      );
    }
  }

  #constantsFor(block: Block): LoopConstants | undefined {
    const { loop, frequency } = this.#startOf(block);
    const constants = loop && this.#constants.get(loop);
    return constants && frequency > 2 * constants.preheader.frequency ? constants : undefined;
  }

  #startOf(block: Block): MachineBlock {
    return this.#starts.get(block) as MachineBlock;
  }

  #begin(block: MachineBlock): void {
    this.blocks.push(block);
    this.#out.enter(block);
  }

  /** Ends the block, which may fall into the one that this begins. */
  #goOn(frequency = this.#out.block.frequency): void {
    const next = blockBehind(this.#out.block, frequency);
    this.#out.block.successors.push(next);
    this.#begin(next);
  }

  #baseOf({ slot }: SlotAddress): Register {
    const framePointer = slot.role === "outgoing" ? undefined : this.reserved.at(0);
    return framePointer ?? this.convention.stackPointer;
  }

  #placesFor(hasResultPointer: boolean): readonly Register[] {
    const { resultPointer, arguments: registers } = this.convention;
    return hasResultPointer ? [resultPointer, ...registers] : registers;
  }

  #carrierOf(phi: Phi): { register: Register; operands: Map<Block, Value> } {
    const carrier = this.#carriers.get(phi) ?? {
      register: virtualRegister("general"),
      operands: new Map(phi.from.map((source, index) => [source, phi.args[index]])),
    };
    this.#carriers.set(phi, carrier);
    return carrier;
  }

  #selectInOrder(instruction: Instruction): void {
    const { operations } = this.#out.block;
    const start = operations.length;
    this.#select(instruction);
    const after = this.body.verbatim?.waits.get(instruction);
    for (let at = start; after && at < operations.length; at++)
      operations[at] = { ...operations[at], order: { self: instruction, after } };
  }

  #select(instruction: Instruction): void {
    const [out, { stackPointer }] = [this.#out, this.convention];
    const receive = (from: Register): void =>
      out.emit(Op.move, [out.register(instruction)], [from]);
    switch (instruction.op) {
      case "load":
      case "store":
      case "prefetch":
        return selectAccess(out, instruction);
      case "hold":
        return out.hold(out.register(instruction), instruction.args[0]);
      case "call":
        return this.#call(instruction);
      case "custom":
        return this.#custom(instruction);
      case "result": {
        const places = this.#customResults.get(instruction.args[0]) ?? this.convention.arguments;
        return receive(places[instruction.index]);
      }
      case "phi":
        return receive(this.#carrierOf(instruction).register);
      case "fence":
        return this.#goOn();
      case "saveStack":
        return receive(stackPointer);
      case "restoreStack":
        return out.emit(Op.move, [stackPointer], [out.register(instruction.args[0])], {
          memory: "barrier",
        });
      case "allocate": {
        const lowered = out.subtract(stackPointer, out.register(instruction.args[0]));
        const align = { immediate: { offset: -FRAME_ALIGN }, memory: "barrier" } as const;
        out.emit(opcode("and {d} = {0}, {i}"), [stackPointer], [lowered], align);
        return void out.binary(
          "add",
          stackPointer,
          { slot: ABOVE_ARGUMENTS, offset: 0 },
          out.register(instruction),
        );
      }
      case "copy":
      case "move":
      case "fill":
      case "variadicArguments":
        throw new Error(`${instruction.op} was not lowered`);
      default:
        this.#arithmetic.select(instruction);
    }
  }

  #custom(instruction: Custom): void {
    const [out, { number, args, results }] = [this.#out, instruction];
    const last = args.length > 1 ? wordOf(args[args.length - 1]) : undefined;
    const immediate = last && Math.abs(last) < this.units.shortReach ? { offset: last } : undefined;
    const operands = args.slice(0, args.length - +!!immediate).map((arg) => out.register(arg));
    const registers = results.map(() => virtualRegister("general"));
    const shape = { number, results: results.length, sources: args.length };
    out.emit(customOpcode(shape, { immediate: !!immediate }), registers, operands, { immediate });
    this.#customResults.set(instruction, registers);
  }

  #pass(values: readonly Value[], places: readonly Register[]): void {
    values.forEach((value, index) => {
      if (value === UNUSED) return;
      this.#out.assign(places[index], value);
      this.#out.block.passes.push(places[index]);
    });
  }

  #call({ args: [callee, ...args], aggregates }: Call): void {
    const [out, { link }] = [this.#out, this.convention];
    const immediate = callee.op === "symbol" ? immediateOf(callee) : undefined;
    if (!immediate) out.emit(Op.toLink, [link], [out.register(callee)]);
    this.#pass(args, this.#placesFor(aggregates?.[0] !== undefined));
    out.emit(immediate ? Op.call : Op.callLink, [link], immediate ? [] : [link], { immediate });
    out.block.exit = "call";
    this.#goOn();
    out.block.enteredBy = returnOperation(this.convention, out.location);
  }

  #finish(block: Block, next: Block | undefined): void {
    const [out, { convention }] = [this.#out, this];
    const { op, args, targets } = block.end;
    if (op === "return") {
      this.#pass(args, convention.arguments);
      out.block.operations.push(returnOperation(convention, out.location));
      out.block.exit = "return";
      return;
    }
    if (op === "unreachable")
      return out.emit(Op.trap, [], [], {
        immediate: { offset: Cause.unreachable },
        memory: "barrier",
      });
    const condition = op === "branch" ? this.#arithmetic.condition(args[0]) : undefined;
    if (op === "table" || op === "indirect") this.#aimLink(block);
    for (const phi of successorsOf(block).flatMap(phisOf)) {
      const { register, operands } = this.#carrierOf(phi);
      out.assign(register, operands.get(block) as Value);
    }
    if (condition) this.#branch(condition, block, next);
    else if (op === "jump") this.#jump(targets[0], next);
    else {
      out.emit(Op.gotoLink, [], [convention.link]);
      out.block.successors = successorsOf(block).map((target) => this.#startOf(target));
    }
  }

  #aimLink({ end: { op, args, targets } }: Block): void {
    const [out, { link }] = [this.#out, this.convention];
    if (op === "indirect") return out.emit(Op.toLink, [link], [out.register(args[0])]);
    const label = `.L${this.name}.table${this.tables.length}`;
    this.tables.push({ label, targets: targets.map((target) => this.#startOf(target)) });
    const access = {
      ...plainAccess(WORD_BYTES),
      aliasing: { object: { kind: "constant" as const } },
    };
    const target = this.units.loadsLink ? link : virtualRegister("general");
    out.emit(Op.loadWord, [target], [out.binary("shl", out.register(args[0]), 2)], {
      immediate: { symbol: label, offset: 0 },
      memory: { store: false, access, symbol: label, offset: 0 },
    });
    if (target !== link) out.emit(Op.toLink, [link], [target]);
  }

  #jump(target: Block, next: Block | undefined): void {
    const block = this.#startOf(target);
    if (target !== next) this.#out.emit(Op.goto, [], [], { immediate: { block, offset: 0 } });
    this.#out.block.successors.push(block);
  }

  #branch(condition: Register, from: Block, next: Block | undefined): void {
    const out = this.#out;
    const { targets } = from.end;
    const [[, first]] = this.#frequencies.successorsOf(from);
    // Where neither side follows, the likelier one is spared a second jump.
    const side = targets[0] === next || (targets[1] !== next && first < 0.5) ? 1 : 0;
    const [block, other] = [this.#startOf(targets[side]), targets[1 - side]];
    out.emit(opcode(`${side ? "brf" : "br"} {0}, {i}`), [], [condition], {
      immediate: { block, offset: 0 },
    });
    out.block.successors.push(block);
    if (other !== next) this.#goOn(out.block.frequency * (side ? first : 1 - first));
    this.#jump(other, next);
  }
}

export function selectInstructions(
  body: IrFunction,
  convention: Convention,
  units: Units,
): MachineFunction {
  return new Selector(body, convention, units).run();
}
