import type { Location } from "../../../support/errors.js";
import { appendTo, virtualRegister, ZERO_REGISTER } from "../../code/machine-code.js";
import type {
  Immediate,
  MachineBlock,
  MachineOperation,
  Register,
} from "../../code/machine-code.js";
import type { SlotAddress, Value } from "../../ir/ir.js";
import type { Features } from "../target.js";
import { Op, opcode, type VexOpcode } from "./opcodes.js";

/** The second operand of an operation. */
export type Source = Register | Immediate;

const isRegister = (source: Source): source is Register => "file" in source;

export function immediateOf(value: Value): Immediate | undefined {
  if (value.op === "constant") return { offset: value.word };
  return value.op === "symbol" ? { symbol: value.name, offset: value.offset } : undefined;
}

type Details = Partial<Pick<MachineOperation, "immediate" | "memory" | "keepsApart">>;

/** The constants that a loop keeps in registers. */
export interface LoopConstants {
  readonly preheader: MachineBlock;
  readonly registers: Map<string, Register>;
}

/** The share of the registers that they may take. */
const CONSTANTS_SHARE = 1 / 5;

/** Appends operations to a block, and knows the register of each value. */
export class Emitter {
  readonly #registers = new Map<Value, Register>();
  /** What the block has put into registers on demand, by what it is. */
  readonly #made = new Map<unknown, Map<number, Register>>();

  /** Set while it fills a frequent block of a loop. */
  constants: LoopConstants | undefined;

  constructor(
    public block: MachineBlock,
    public location: Location,
    readonly baseOf: (address: SlotAddress) => Register,
    readonly features: Features,
  ) {}

  enter(block: MachineBlock): void {
    this.block = block;
    this.#made.clear();
  }

  emit(op: VexOpcode, results: Register[], operands: Register[], details: Details = {}): void {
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

  /** `to = x op y`, by default into a new register. */
  binary(
    mnemonic: string,
    x: Register,
    y: Source | number,
    to = virtualRegister("general"),
  ): Register {
    const source = this.#shortened(typeof y === "number" ? { offset: y } : y);
    if (isRegister(source)) this.emit(opcode(`${mnemonic} {d} = {0}, {1}`), [to], [x, source]);
    else this.emit(opcode(`${mnemonic} {d} = {0}, {i}`), [to], [x], { immediate: source });
    return to;
  }

  /** `to = y - x`, which has the immediate first. */
  subtract(first: Source, x: Register, to = virtualRegister("general")): Register {
    const y = this.#shortened(first);
    if (isRegister(y)) return this.binary("sub", y, x, to);
    this.emit(opcode("sub {d} = {i}, {0}"), [to], [x], { immediate: y });
    return to;
  }

  choose(
    mnemonic: "slct" | "slctf",
    condition: Register,
    x: Register,
    second: Source,
    to: Register,
  ): void {
    const y = this.#shortened(second);
    if (isRegister(y))
      this.emit(opcode(`${mnemonic} {d} = {0}, {1}, {2}`), [to], [condition, x, y]);
    else
      this.emit(opcode(`${mnemonic} {d} = {0}, {1}, {i}`), [to], [condition, x], { immediate: y });
  }

  /** Puts a value into a given register. */
  assign(to: Register, value: Value): void {
    const immediate = immediateOf(value);
    if (immediate) this.emit(Op.constant, [to], [], { immediate });
    else if (value.op === "slot") {
      const { slot, offset } = value;
      this.emit(Op.addImmediate, [to], [this.baseOf(value)], { immediate: { slot, offset } });
    } else this.emit(Op.move, [to], [this.register(value)]);
  }

  /** Puts a value into a register that is never merged with its own. */
  hold(to: Register, value: Value): void {
    if (!("id" in value)) return this.assign(to, value);
    this.emit(Op.move, [to], [this.register(value)], { keepsApart: true });
  }

  /** The register that holds a value, which for a constant is filled now. */
  register(value: Value): Register {
    if (value.op === "constant" && value.word === 0) return ZERO_REGISTER;
    const immediate = immediateOf(value);
    const kept = immediate && this.#kept(immediate);
    if (kept) return kept;
    const fill = (to: Register): void => this.assign(to, value);
    if (value.op === "constant") return this.once("constant", value.word, "general", fill);
    if (value.op === "symbol") return this.once(`@${value.name}`, value.offset, "general", fill);
    if (value.op === "slot") return this.once(value.slot, value.offset, "general", fill);
    const register = this.#registers.get(value) ?? virtualRegister("general");
    this.#registers.set(value, register);
    return register;
  }

  source(value: Value): Source {
    return immediateOf(value) ?? this.register(value);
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

  #shortened(source: Source): Source {
    const { longImmediatesTakeSlots, shortReach } = this.features;
    if (isRegister(source) || !longImmediatesTakeSlots || source.slot) return source;
    const short =
      source.symbol === undefined && source.offset >= -shortReach && source.offset < shortReach;
    return short ? source : (this.#kept(source) ?? source);
  }

  /** The register in which the loop keeps a constant, if it has one to spare. */
  #kept(immediate: Immediate): Register | undefined {
    if (!this.constants) return undefined;
    const { preheader, registers } = this.constants;
    const key = `${immediate.offset} ${immediate.symbol ?? ""}`;
    if (!registers.has(key) && registers.size + 1 <= CONSTANTS_SHARE * this.features.registers) {
      const results = [virtualRegister("general")];
      const location = preheader.operations.at(-1)?.location ?? this.location;
      appendTo(preheader, { opcode: Op.constant, results, operands: [], immediate, location });
      registers.set(key, results[0]);
    }
    return registers.get(key);
  }
}
