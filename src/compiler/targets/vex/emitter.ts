import type { Location } from "../../../support/errors.js";
import { virtualRegister, ZERO_REGISTER } from "../../code/machine-code.js";
import type { Immediate, Register } from "../../code/machine-code.js";
import type { Value } from "../../ir/ir.js";
import { Emitter, immediateOf, type Bases } from "../emitter.js";
import type { Features } from "../target.js";
import { Op, opcode } from "./opcodes.js";

/** The second operand of an operation. */
export type Source = Register | Immediate;

const isRegister = (source: Source): source is Register => "file" in source;

export class VexEmitter extends Emitter {
  constructor(location: Location, bases: Bases, features: Features) {
    super(location, bases, features, {
      ...{ move: Op.move, slotAddress: Op.addImmediate },
      ...{ zero: ZERO_REGISTER, constant: () => Op.constant },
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

  source(value: Value): Source {
    return immediateOf(value) ?? this.register(value);
  }

  #shortened(source: Source): Source {
    const { longImmediatesTakeSlots, shortReach } = this.features;
    if (isRegister(source) || !longImmediatesTakeSlots || source.slot) return source;
    const short =
      source.symbol === undefined && source.offset >= -shortReach && source.offset < shortReach;
    return short ? source : (this.kept(source) ?? source);
  }
}
