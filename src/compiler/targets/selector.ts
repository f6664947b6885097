/**
 * Instruction selection. Each phi gets a register that its predecessors set and its block reads,
 * which is right on every edge without splitting any; coalescing removes most of those moves.
 *
 * Requires: the passes of `passesFor`.
 */
import { blockBehind, machineBlock, opposite, virtualRegister } from "../code/machine-code.js";
import type {
  Condition,
  JumpTable,
  MachineBlock,
  MachineFunction,
  MemoryReference,
  Register,
} from "../code/machine-code.js";
import { instructionsOf, phisOf, reversePostOrder, successorsOf } from "../ir/flow.js";
import { Frequencies } from "../ir/frequencies.js";
import { plainAccess, UNUSED, WORD_BYTES } from "../ir/ir.js";
import type { Block, Call, Custom, Instruction, IrFunction, Load, Phi } from "../ir/ir.js";
import type { Prefetch, Pure, Store, Value } from "../ir/ir.js";
import { hasCalls, preheaderOf, type Loop } from "../ir/loops.js";
import { isPure } from "../ir/opcodes.js";
import { layOutBlocks } from "../passes/layout.js";
import type { Emitter, LoopConstants } from "./emitter.js";

export const growsStack = ({ blocks }: IrFunction): boolean =>
  instructionsOf(blocks).some(({ op }) => op === "allocate" || op === "restoreStack");

/** The operations that one target chooses. They go to its emitter. */
export interface Patterns {
  readonly out: Emitter;
  /** Real registers that the function keeps for itself. */
  readonly reserved: readonly Register[];
  /** Where the words of the parameters arrive, and those of a call's results. */
  readonly parameterPlaces: readonly Register[];
  readonly resultPlaces: readonly Register[];
  /** The instructions of the block so far. Only those are computed again in another form. */
  readonly nearby: Set<Instruction>;

  /** Marks the first block, if its caller leaves something under way. */
  enter?(): void;
  compute(instruction: Pure): void;
  access(instruction: Load | Store | Prefetch): void;
  /** Gives the registers of its results. */
  custom(instruction: Custom): Register[];
  allocate(to: Register, bytes: Register): void;
  /** One that holds if the value is not zero. */
  condition(value: Value): Condition;
  /** `sequel` is the block that it returns to. */
  call(call: Call, sequel: MachineBlock): void;
  return(words: readonly Value[]): void;
  unreachable(): void;
  branch(to: MachineBlock, condition?: Condition): void;
  /** Gives the register to jump through: for an address, or for the entry of a table. */
  aim(value: Value, table?: MemoryReference): Register;
  jumpThrough(register: Register): void;
}

/** Puts the words that a call or a return passes into their registers. */
export function pass(out: Emitter, values: readonly Value[], places: readonly Register[]): void {
  values.forEach((value, index) => {
    if (value === UNUSED) return;
    out.assign(places[index], value);
    out.block.passes.push(places[index]);
  });
}

class Selector implements MachineFunction {
  readonly name: string;
  readonly location: MachineFunction["location"];
  readonly blocks: MachineBlock[] = [];
  readonly tables: JumpTable[] = [];
  readonly reserved: readonly Register[];
  readonly reentered: boolean;

  readonly #out: Emitter;
  readonly #frequencies: Frequencies;
  readonly #starts = new Map<Block, MachineBlock>();
  readonly #constants = new Map<object, LoopConstants>();
  readonly #customResults = new Map<Value, Register[]>();
  /** For each phi, the register that carries its operand, and that operand by predecessor. */
  readonly #carriers = new Map<Phi, { register: Register; operands: Map<Block, Value> }>();

  constructor(
    private readonly body: IrFunction,
    private readonly patterns: Patterns,
  ) {
    const instructions = instructionsOf(body.blocks);
    this.name = body.name;
    this.location = body.location;
    this.reserved = patterns.reserved;
    this.reentered = instructions.some((own) => own.op === "call" && own.returnsTwice);
    this.#frequencies = new Frequencies(body);
    this.#makeBlocks();
    this.#out = patterns.out;
  }

  run(): MachineFunction {
    const [out, { body, patterns }] = [this.#out, this];
    out.enter(this.#startOf(body.blocks[0]));
    patterns.enter?.();
    body.parameters.forEach((own, at) => out.move(out.register(own), patterns.parameterPlaces[at]));
    const order = layOutBlocks(body, this.#frequencies);
    order.forEach((block, index) => {
      this.#begin(this.#startOf(block));
      patterns.nearby.clear();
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
          patterns.condition(instruction);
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
  #goOn(next = blockBehind(this.#out.block)): void {
    this.#out.block.successors.push(next);
    this.#begin(next);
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
    const [out, { patterns }] = [this.#out, this];
    const { stackPointer } = out.bases;
    const receive = (from: Register): void => out.move(out.register(instruction), from);
    switch (instruction.op) {
      case "load":
      case "store":
      case "prefetch":
        return patterns.access(instruction);
      case "hold":
        return out.hold(out.register(instruction), instruction.args[0]);
      case "call": {
        const sequel = blockBehind(out.block);
        patterns.call(instruction, sequel);
        out.block.exit = "call";
        return this.#goOn(sequel);
      }
      case "custom":
        return void this.#customResults.set(instruction, patterns.custom(instruction));
      case "result": {
        const places = this.#customResults.get(instruction.args[0]) ?? patterns.resultPlaces;
        return receive(places[instruction.index]);
      }
      case "phi":
        return receive(this.#carrierOf(instruction).register);
      case "fence":
        out.block.fenced = true;
        return this.#goOn();
      case "saveStack":
        return receive(stackPointer);
      case "restoreStack":
        return out.move(stackPointer, out.register(instruction.args[0]), { memory: "barrier" });
      case "allocate":
        return patterns.allocate(out.register(instruction), out.register(instruction.args[0]));
      case "copy":
      case "move":
      case "fill":
      case "variadicArguments":
        throw new Error(`${instruction.op} was not lowered`);
      default:
        patterns.nearby.add(instruction);
        patterns.compute(instruction);
    }
  }

  #finish(block: Block, next: Block | undefined): void {
    const [out, { patterns }] = [this.#out, this];
    const { op, args, targets } = block.end;
    if (op === "return") {
      patterns.return(args);
      out.block.exit = "return";
      return;
    }
    if (op === "unreachable") return patterns.unreachable();
    const condition = op === "branch" ? patterns.condition(args[0]) : undefined;
    const table = op === "table" ? this.#tableOf(targets) : undefined;
    const aimed = table || op === "indirect" ? patterns.aim(args[0], table) : undefined;
    for (const phi of successorsOf(block).flatMap(phisOf)) {
      const { register, operands } = this.#carrierOf(phi);
      out.assign(register, operands.get(block) as Value);
    }
    if (condition) this.#branch(condition, block, next);
    else if (!aimed) this.#jump(targets[0], next);
    else {
      patterns.jumpThrough(aimed);
      out.block.successors = successorsOf(block).map((target) => this.#startOf(target));
    }
  }

  #tableOf(targets: readonly Block[]): MemoryReference {
    const label = `.L${this.name}.table${this.tables.length}`;
    this.tables.push({ label, targets: targets.map((target) => this.#startOf(target)) });
    const access = {
      ...plainAccess(WORD_BYTES),
      aliasing: { object: { kind: "constant" as const } },
    };
    return { store: false, access, symbol: label, offset: 0 };
  }

  #jump(target: Block, next: Block | undefined): void {
    const block = this.#startOf(target);
    if (target !== next) this.patterns.branch(block);
    this.#out.block.successors.push(block);
  }

  #branch(condition: Condition, from: Block, next: Block | undefined): void {
    const out = this.#out;
    const { targets } = from.end;
    const [[, first]] = this.#frequencies.successorsOf(from);
    // Where neither side follows, the likelier one is spared a second jump.
    const side = targets[0] === next || (targets[1] !== next && first < 0.5) ? 1 : 0;
    const [block, other] = [this.#startOf(targets[side]), targets[1 - side]];
    this.patterns.branch(block, side ? opposite(condition) : condition);
    out.block.successors.push(block);
    const staying = out.block.frequency * (side ? first : 1 - first);
    if (other !== next) this.#goOn(blockBehind(out.block, staying));
    this.#jump(other, next);
  }
}

export const selectInstructions = (body: IrFunction, patterns: Patterns): MachineFunction =>
  new Selector(body, patterns).run();
