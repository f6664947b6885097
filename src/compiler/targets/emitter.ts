import type { Location } from "../../support/errors.js";
import { appendTo, machineBlock, virtualRegister } from "../code/machine-code.js";
import type {
  Immediate,
  MachineBlock,
  MachineOperation,
  Opcode,
  Register,
} from "../code/machine-code.js";
import { wordOf, type SlotAddress, type Value } from "../ir/ir.js";
import type { Features } from "./target.js";

export function immediateOf(value: Value): Immediate | undefined {
  if (value.op === "constant") return { offset: value.word };
  return value.op === "symbol" ? { symbol: value.name, offset: value.offset } : undefined;
}

export type Details = Partial<Pick<MachineOperation, "immediate" | "memory" | "keepsApart">>;

/** The constants that a loop keeps in registers. */
export interface LoopConstants {
  readonly preheader: MachineBlock;
  readonly registers: Map<string, Register>;
}

/** The share of the registers that they may take. */
const CONSTANTS_SHARE = 1 / 5;

/** The operations that every target has. */
export interface Basics {
  readonly move: Opcode;
  /** Adds a slot's place to its base. */
  readonly slotAddress: Opcode;
  /** A register that always reads as zero. */
  readonly zero?: Register;
  constant(immediate: Immediate): Opcode;
}

/** The frame's registers. */
export interface Bases {
  readonly stackPointer: Register;
  /** Only in a function that needs one. */
  readonly framePointer?: Register;
}

/** Appends operations to a block, and knows the register of each value. */
export class Emitter {
  readonly #registers = new Map<Value, Register>();
  /** What the block has put into registers on demand, by what it is. */
  readonly #made = new Map<unknown, Map<number, Register>>();

  /** Set while it fills a frequent block of a loop. */
  constants: LoopConstants | undefined;

  block = machineBlock(0);

  constructor(
    public location: Location,
    readonly bases: Bases,
    readonly features: Features,
    private readonly basics: Basics,
  ) {}

  baseOf({ slot }: SlotAddress): Register {
    const { stackPointer, framePointer = stackPointer } = this.bases;
    return slot.role === "outgoing" ? stackPointer : framePointer;
  }

  move(to: Register, from: Register, details?: Details): void {
    this.emit(this.basics.move, [to], [from], details);
  }

  enter(block: MachineBlock): void {
    this.block = block;
    this.#made.clear();
  }

  emit(op: Opcode, results: Register[], operands: Register[], details: Details = {}): void {
    const { immediate, memory, keepsApart } = details;
    const { location } = this;
    this.block.operations.push({
      opcode: op,
      results,
      operands,
      immediate,
      memory,
      keepsApart,
      cluster: undefined,
      location,
    });
  }

  /** Puts a value into a given register. */
  assign(to: Register, value: Value): void {
    const immediate = immediateOf(value);
    if (immediate) this.emit(this.basics.constant(immediate), [to], [], { immediate });
    else if (value.op === "slot") {
      const { slot, offset } = value;
      this.emit(this.basics.slotAddress, [to], [this.baseOf(value)], {
        immediate: { slot, offset },
      });
    } else this.move(to, this.register(value));
  }

  /** Puts a value into a register that is never merged with its own. */
  hold(to: Register, value: Value): void {
    if (!("id" in value)) return this.assign(to, value);
    this.move(to, this.register(value), { keepsApart: true });
  }

  /** The register that holds a value, which for a constant is filled now. */
  register(value: Value): Register {
    if (this.basics.zero && wordOf(value) === 0) return this.basics.zero;
    const immediate = immediateOf(value);
    const kept = immediate && this.kept(immediate);
    if (kept) return kept;
    const fill = (to: Register): void => this.assign(to, value);
    if (value.op === "constant") return this.once("constant", value.word, "general", fill);
    if (value.op === "symbol") return this.once(`@${value.name}`, value.offset, "general", fill);
    if (value.op === "slot") return this.once(value.slot, value.offset, "general", fill);
    const register = this.#registers.get(value) ?? virtualRegister("general");
    this.#registers.set(value, register);
    return register;
  }

  /** A register that `fill` sets the first time that the block asks for this thing and number. */
  once(
    thing: unknown,
    number: number,
    file: Register["file"],
    fill: (to: Register) => void,
  ): Register {
    const byNumber = this.#made.get(thing) ?? new Map<number, Register>();
    this.#made.set(thing, byNumber);
    let register = byNumber.get(number);
    if (!register) {
      byNumber.set(number, (register = virtualRegister(file)));
      fill(register);
    }
    return register;
  }

  /** The register in which the loop keeps a constant, if it has one to spare. */
  protected kept(immediate: Immediate): Register | undefined {
    if (!this.constants) return undefined;
    const { preheader, registers } = this.constants;
    const key = `${immediate.offset} ${immediate.symbol ?? ""}`;
    if (!registers.has(key) && registers.size + 1 <= CONSTANTS_SHARE * this.features.registers) {
      const results = [virtualRegister("general")];
      const location = preheader.operations.at(-1)?.location ?? this.location;
      const opcode = this.basics.constant(immediate);
      appendTo(preheader, { opcode, results, operands: [], immediate, location });
      registers.set(key, results[0]);
    }
    return registers.get(key);
  }
}
