/** Runs IR as it stands after the front end or after any pass: the reference for all of them. */
import { repeat, roundUp } from "../../support/numbers.js";
import { decodeOutput } from "../../support/text.js";
import { phisOf } from "./flow.js";
import { InterpreterMemory } from "./interpreter-memory.js";
import { InterpreterSymbols, type SymbolSources } from "./interpreter-symbols.js";
import { WORD_BITS, WORD_BYTES } from "./ir.js";
import type {
  Block,
  Bulk,
  Call,
  Instruction,
  IrFunction,
  Load,
  SlotAddress,
  StackSlot,
  Store,
  Value,
} from "./ir.js";
import type { Module } from "./module.js";
import { evaluate } from "./opcodes.js";

export interface InterpretOptions extends SymbolSources {
  /** Default: 10 million. */
  readonly maxSteps?: number;
}

export interface Interpreted {
  /** What `main` returned, or `exit` was given; unsigned. */
  readonly result: number;
  readonly stdout: string;
}

const MEMORY_BYTES = 4 << 20;
const [HEAP_START, STACK_LIMIT] = [MEMORY_BYTES / 2, (3 * MEMORY_BYTES) / 4];
const CONSOLE = 0xd100_0000;
const ALIGN = 8;
/** Room for the list of one call's arguments. */
const ARGUMENT_BYTES = 1024;

/** What the linker would provide, on a machine with a console and no host device. */
const PROVIDED = {
  ...{ __HEAP_START: HEAP_START, __HEAP_END: STACK_LIMIT },
  ...{ __BSS_END: HEAP_START, __STACK_LIMIT: STACK_LIMIT, __HOST: 0, __CONSOLE: CONSOLE },
  ...{ __init_array_start: 0, __init_array_end: 0, __fini_array_start: 0, __fini_array_end: 0 },
};

interface Frame {
  readonly module: Module;
  readonly values: Map<Value, bigint>;
  readonly slots: Map<StackSlot, number>;
  /** The lists of arguments in memory: the caller's, and its own. */
  readonly incoming: number;
  readonly outgoing: number;
  /** Where the variadic arguments start, if no pass has laid them out. */
  readonly variadic: number;
  readonly stackAtEntry: number;
  block: Block;
  next: number;
  results: readonly bigint[];
}

class Interpreter {
  readonly #memory: InterpreterMemory;
  readonly #symbols: InterpreterSymbols;
  readonly #frames: Frame[] = [];
  readonly #printed: number[] = [];
  /** By the address of a `jmp_buf`: the depth, the place and the stack of its `setjmp`. */
  readonly #jumps = new Map<bigint, [number, Block, number, number]>();
  #stack = MEMORY_BYTES;
  #result: bigint | undefined;

  constructor(
    private readonly modules: readonly Module[],
    private readonly options: InterpretOptions,
  ) {
    this.#memory = new InterpreterMemory(MEMORY_BYTES, modules[0].bigEndian);
    this.#symbols = new InterpreterSymbols(modules, this.#memory, options, PROVIDED);
  }

  run(): Interpreted {
    const { library, maxSteps = 10_000_000 } = this.options;
    // A context other than 0 gets no arguments, and asks no device for them.
    const [start, args] = library ? ["__start", [1n]] : ["main", []];
    this.#enter(
      this.#symbols.addressOf(start, this.modules[0]),
      args,
      this.#allocate(ARGUMENT_BYTES),
      0,
    );
    for (let steps = 0; this.#result === undefined; steps++) {
      if (steps === maxSteps) throw new RangeError(`the program took over ${maxSteps} steps`);
      const frame = this.#frames[this.#frames.length - 1];
      const instruction = frame.block.instructions.at(frame.next++);
      if (!instruction) this.#leaveBlock(frame);
      else frame.values.set(instruction, this.#execute(instruction, frame) ?? 0n);
    }
    return {
      result: Number(BigInt.asUintN(32, this.#result)),
      stdout: decodeOutput(Uint8Array.from(this.#printed)),
    };
  }

  #allocate(size: number): number {
    this.#stack -= roundUp(size, ALIGN);
    if (this.#stack < STACK_LIMIT) throw new RangeError("the stack overflowed");
    return this.#stack;
  }

  #valueOf(value: Value, frame: Frame): bigint {
    if (value.op === "constant") return value.value;
    if (value.op === "slot") return BigInt((this.#startOf(value, frame) + value.offset) >>> 0);
    if (value.op === "symbol")
      return BigInt((this.#symbols.addressOf(value.name, frame.module) + value.offset) >>> 0);
    const known = frame.values.get(value);
    if (known === undefined) throw new Error(`a ${value.op} is used before it is computed`);
    return known;
  }

  #startOf({ slot }: SlotAddress, frame: Frame): number {
    return slot.role === "incoming" || slot.role === "outgoing"
      ? frame[slot.role]
      : (frame.slots.get(slot) as number);
  }

  /** Arguments and results travel as words, so a pass may split those of one side only. */
  #split(values: readonly bigint[], operands: readonly Value[]): bigint[] {
    return values.flatMap((value, index) => {
      const words = repeat(operands[index].bits / WORD_BITS, (at) =>
        BigInt.asUintN(WORD_BITS, value >> BigInt(WORD_BITS * at)),
      );
      return this.modules[0].bigEndian ? words.reverse() : words;
    });
  }

  #joined(words: readonly bigint[], widths: readonly number[]): bigint[] {
    let next = 0;
    return widths.map((bits) => {
      const own = words.slice(next, (next += bits / WORD_BITS));
      if (!this.modules[0].bigEndian) own.reverse();
      return own.reduce((value, word) => (value << BigInt(WORD_BITS)) | word, 0n);
    });
  }

  #enter(
    address: number,
    args: readonly bigint[],
    incoming: number,
    variadic: number,
    stackAtEntry = this.#stack,
  ): void {
    const code = this.#symbols.codeAt(address);
    if (typeof code === "string") return this.#routine(code, args);
    if (!("body" in code)) throw new RangeError("a call of a label");
    const { body, module } = code;
    const { parameters } = body;
    const widths = parameters.map(({ bits }) => bits);
    const received = this.#joined(args, widths);
    const values = new Map<Value, bigint>(parameters.map((own, index) => [own, received[index]]));
    const slots = new Map(localsOf(body).map((slot) => [slot, this.#allocate(slot.size)]));
    const outgoing = this.#allocate(ARGUMENT_BYTES);
    const [block] = body.blocks;
    this.#frames.push({
      module,
      values,
      slots,
      incoming,
      outgoing,
      variadic,
      stackAtEntry,
      block,
      next: 0,
      results: [],
    });
  }

  /** The routines that a target writes in assembly. */
  #routine(name: string, [first, second]: readonly bigint[]): void {
    const frames = this.#frames;
    const frame = frames[frames.length - 1];
    const saved = this.#jumps.get(first);
    if (name === "__stop") this.#result = first;
    else if (name === "setjmp") {
      this.#jumps.set(first, [frames.length, frame.block, frame.next, this.#stack]);
      frame.results = [0n];
    } else if (name === "longjmp" && saved) {
      const target = frames[saved[0] - 1];
      [frames.length, target.block, target.next, this.#stack] = saved;
      target.results = [second || 1n];
    } else throw new RangeError(`the program ended in a call of ${name}`);
  }

  #call(
    { args, aggregates = [], fixed = Infinity }: Call,
    [callee, ...values]: bigint[],
    frame: Frame,
  ): void {
    const before = this.#stack;
    const passed = values.map((value, index) => {
      const aggregate = aggregates.at(index);
      if (aggregate?.role !== "argument") return value;
      const copy = this.#allocate(aggregate.size);
      this.#memory.bytes.copyWithin(copy, Number(value), Number(value) + aggregate.size);
      return BigInt(copy);
    });
    const variadic = this.#allocate(2 * WORD_BYTES * Math.max(0, passed.length - fixed));
    for (let [index, next] = [fixed, variadic]; index < passed.length; index++) {
      const size = args[index + 1].bits / 8;
      this.#memory.write((next = roundUp(next, size)), size, passed[index]);
      next += size;
    }
    this.#enter(
      Number(callee),
      this.#split(passed, args.slice(1)),
      frame.outgoing,
      variadic,
      before,
    );
  }

  #load({ access: { bytes, align }, bits, signed, dismissible }: Load, address: number): bigint {
    if (dismissible && (!this.#memory.holds(address, bytes) || address % align !== 0)) return 0n;
    this.#memory.check(address, bytes, align);
    const value = this.#memory.read(address, bytes);
    return BigInt.asUintN(bits, signed ? BigInt.asIntN(8 * bytes, value) : value);
  }

  #store({ access: { bytes, align } }: Store, address: number, value: bigint): void {
    if (address === CONSOLE) return void this.#printed.push(Number(value & 0xffn));
    this.#memory.check(address, bytes, align);
    this.#memory.write(address, bytes, value);
  }

  #bulk({ op }: Bulk, [to, source, size]: number[]): void {
    if (size === 0) return;
    for (const address of op === "fill" ? [to] : [to, source]) this.#memory.check(address, size);
    if (op === "fill") this.#memory.bytes.fill(source, to, to + size);
    else this.#memory.bytes.copyWithin(to, source, source + size);
  }

  #execute(instruction: Instruction, frame: Frame): bigint | undefined {
    const values = instruction.args.map((arg) => this.#valueOf(arg, frame));
    const first = Number(values.at(0));
    switch (instruction.op) {
      case "load":
        return this.#load(instruction, first);
      case "store":
        this.#store(instruction, first, values[1]);
        return undefined;
      case "copy":
      case "move":
      case "fill":
        this.#bulk(instruction, values.map(Number));
        return undefined;
      case "call":
        this.#call(instruction, values, frame);
        return undefined;
      case "result":
        return this.#joined(frame.results, (instruction.args[0] as Call).results)[
          instruction.index
        ];
      case "allocate":
        return BigInt(this.#allocate(first));
      case "saveStack":
        return BigInt(this.#stack);
      case "restoreStack":
        return void (this.#stack = first);
      case "variadicArguments":
        return BigInt(frame.variadic);
      case "fence":
      case "prefetch":
        return undefined;
      case "custom":
        throw new RangeError("a custom operation has a meaning only on a machine");
      case "phi":
        throw new Error("a phi stands behind another instruction");
      default:
        return evaluate(instruction.op, values, instruction.args[0].bits, instruction.bits);
    }
  }

  #leaveBlock(frame: Frame): void {
    const { op, args, targets, cases = [] } = frame.block.end;
    const values = args.map((arg) => this.#valueOf(arg, frame));
    if (op === "unreachable") throw new RangeError("the program got where C says that none does");
    if (op === "return") {
      this.#stack = (this.#frames.pop() as Frame).stackAtEntry;
      const caller = this.#frames.at(-1);
      if (caller) caller.results = this.#split(values, args);
      else this.#result = values.at(0) ?? 0n;
      return;
    }
    const value = values.at(0) ?? 0n;
    const index = {
      jump: 0,
      branch: +(value === 0n),
      switch: cases.indexOf(value) + 1,
      table: Number(value),
      indirect: 0,
    };
    const target =
      op === "indirect" ? (this.#symbols.codeAt(Number(value)) as Block) : targets[index[op]];
    const phis = phisOf(target);
    const incoming = phis.map((phi) =>
      this.#valueOf(phi.args[phi.from.indexOf(frame.block)], frame),
    );
    phis.forEach((phi, at) => frame.values.set(phi, incoming[at]));
    [frame.block, frame.next] = [target, phis.length];
  }
}

const locals = new WeakMap<IrFunction, StackSlot[]>();

function localsOf(body: IrFunction): StackSlot[] {
  let slots = locals.get(body);
  if (!slots) {
    const values = body.blocks.flatMap(({ instructions, end }) =>
      [...instructions, end].flatMap(({ args }) => args),
    );
    slots = [
      ...new Set(
        values.flatMap((value) =>
          value.op === "slot" && value.slot.role === "local" ? value.slot : [],
        ),
      ),
    ];
    locals.set(body, slots);
  }
  return slots;
}

/** Runs `main`, through the library's start-up code if there is a library. It throws on a fault. */
export function interpret(modules: readonly Module[], options: InterpretOptions = {}): Interpreted {
  return new Interpreter(modules, options).run();
}
