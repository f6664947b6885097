/**
 * Runs compiled code with no clock: each result is there for the next instruction. That is right
 * for our compiler's code, which never relies on the old value of a register.
 */
import { pickBytes } from "../../hardware/port.js";
import {
  decodeInstruction,
  type DecodedOperation,
  type RegisterOperand,
} from "../../isa/vex/clustered-decode.js";
import { isPrefetch, numberFieldOf } from "../../isa/vex/clustered.js";
import { STACK_POINTER } from "../../isa/vex/effects.js";
import { SYLLABLE_BYTES, type FieldName } from "../../isa/vex/encoding.js";
import type { Operation } from "../../isa/vex/operations.js";
import { describeTrap } from "../../isa/vex/traps.js";
import { MAX_CLUSTERS } from "../../machine/vex-keys.js";
import { InputError } from "../../support/errors.js";
import { hex } from "../../support/numbers.js";
import { grouped } from "../../support/text.js";
import type { PrivateMemory } from "./private-memory.js";

export const MAX_INSTRUCTIONS = 10_000_000;

/** One array holds all registers: for each cluster the general ones, the branch ones and the link. */
const FIRST = { general: 0, branch: 256, link: 320 } as const;
const PER_CLUSTER = FIRST.link + 1;
const [ZERO, DISCARDED] = [0, PER_CLUSTER * MAX_CLUSTERS];
/** The link of the outermost call. No instruction starts there. */
const OUTSIDE = -1;

/** An operation, with its registers as places in that array. */
interface Step {
  readonly row: Operation;
  readonly address: number;
  readonly dismissible: boolean;
  readonly x: number;
  /** Its second operand is the sum of these two. */
  readonly y: number;
  readonly immediate: number;
  readonly flag: number;
  /** What a store writes, or a branch goes to. */
  readonly other: number;
  readonly target: number;
  readonly result: number;
  readonly carry: number;
}

interface Instruction {
  readonly steps: readonly Step[];
  readonly end: number;
}

const placeOf = ({ file, cluster, index }: RegisterOperand): number =>
  cluster * PER_CLUSTER + FIRST[file] + index;

function stepOf(operation: DecodedOperation, end: number): Step {
  const { form, reads, writes, address, dismissible } = operation;
  const read = (...fields: FieldName[]): number =>
    reads
      .filter(({ field }) => fields.includes(field))
      .map(placeOf)
      .at(0) ?? ZERO;
  const [result = DISCARDED, carry = DISCARDED] = writes.map((own) =>
    own.file === "general" && own.index === 0 ? DISCARDED : placeOf(own),
  );
  const calls = form.operation.unit === "branch" && writes.at(0)?.file === "link";
  return {
    ...{ row: form.operation, address, dismissible, result, carry, target: operation.immediate },
    x: read("x", "sp"),
    y: calls || numberFieldOf(form) ? ZERO : read("y", "link"),
    immediate: calls ? end : operation.immediate,
    flag: read("cin", "bs"),
    other: read("s", "link"),
  };
}

/** Loads go before stores. */
const turnOf = ({ form }: DecodedOperation): number => (form.operation.access?.store ? 1 : 0);

export class Interpreter {
  /** Of the operation that runs. */
  address = 0;
  readonly #registers = new Int32Array(DISCARDED + 1);
  /** What the steps of one instruction have computed: a result and a carry for each. */
  readonly #computed: number[] = [];
  readonly #instructions = new Map<number, Instruction>();
  #next = 0;
  #stopped = false;

  constructor(private readonly memory: PrivateMemory) {}

  /** A general register of cluster 0. */
  get(register: number): number {
    return this.#registers[register];
  }

  set(register: number, value: number): void {
    this.#registers[register] = value;
  }

  /** Clears cluster 0's general registers, which no snapshot holds, so that a replay is the same. */
  reset(stackPointer: number): void {
    this.#registers.fill(0, 0, FIRST.branch);
    this.#registers[STACK_POINTER] = stackPointer;
  }

  /** Gives true if the function returns, and false if it stops. */
  call(entry: number): boolean {
    this.#registers[FIRST.link] = OUTSIDE;
    this.#next = entry | 0;
    this.#stopped = false;
    for (let count = 0; count < MAX_INSTRUCTIONS; count++) {
      this.#run(this.#instructions.get(this.#next) ?? this.#decode(this.#next));
      if (this.#next === OUTSIDE) return !this.#stopped;
    }
    throw new InputError(`it has not returned after ${grouped(MAX_INSTRUCTIONS)} instructions`);
  }

  #decode(address: number): Instruction {
    const { words, operations, invalid } = decodeInstruction(address >>> 0, (index) =>
      address & 3 ? undefined : this.memory.fetch(address + index * SYLLABLE_BYTES),
    );
    if (invalid !== undefined) throw new InputError(`a wild jump to ${hex(address)}`);
    const custom = operations.find((own) => own.custom);
    if (custom) {
      this.address = custom.address;
      throw new InputError("it uses a custom operation itself; write that out in C");
    }
    const end = (address + words.length * SYLLABLE_BYTES) | 0;
    const steps = operations
      .filter(({ form }) => !isPrefetch(form))
      .sort((a, b) => turnOf(a) - turnOf(b))
      .map((operation) => stepOf(operation, end));
    this.#instructions.set(address, { steps, end });
    return { steps, end };
  }

  #run({ steps, end }: Instruction): void {
    const registers = this.#registers;
    const computed = this.#computed;
    this.#next = end;
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index];
      const { evaluate, carryOut, access, flow, format } = step.row;
      const x = registers[step.x];
      const y = registers[step.y] + step.immediate;
      const flag = registers[step.flag];
      const value = evaluate ? evaluate(x, y, flag) : 0;
      this.address = step.address;
      computed[2 * index] = access ? this.#access(step, value) : value;
      computed[2 * index + 1] = carryOut ? carryOut(x, y, flag) : 0;
      if (flow) this.#branch(step, flag);
      else if (format === "trap") throw new InputError(describeTrap(value & 0xff, x));
    }
    for (let index = 0; index < steps.length; index++) {
      registers[steps[index].result] = computed[2 * index];
      registers[steps[index].carry] = computed[2 * index + 1];
    }
  }

  #access({ row, dismissible, other }: Step, address: number): number {
    const { bytes = 4, store, signed } = row.access ?? {};
    if (address & (bytes - 1)) {
      if (dismissible) return 0;
      throw new InputError(`a misaligned access to ${hex(address)}`);
    }
    if (store) {
      this.memory.store(address, this.#registers[other], bytes);
      return 0;
    }
    const word = dismissible ? (this.memory.fetch(address) ?? 0) : this.memory.load(address);
    return pickBytes(word, address, bytes, signed);
  }

  #branch({ row: { flow }, target, other }: Step, flag: number): void {
    if (flow === "toLink") this.#next = this.#registers[other];
    else if (flow === "stop" || flow === "fromTrap") [this.#next, this.#stopped] = [OUTSIDE, true];
    else if (flow !== (flag ? "ifFalse" : "ifTrue")) this.#next = target;
  }
}
