import type { Location } from "../../../support/errors.js";
import { virtualRegister } from "../../code/machine-code.js";
import type { Immediate, Register } from "../../code/machine-code.js";
import { word, wordOf, type Value } from "../../ir/ir.js";
import { Emitter, type Bases } from "../emitter.js";
import type { Features, Thrift } from "../target.js";
import {
  ADD,
  addition,
  constantOpcode,
  fitsShort,
  Op,
  spelled,
  type C62xOpcode,
} from "./opcodes.js";

export class C62xEmitter extends Emitter {
  readonly #numbers = new Map<Register | undefined, number>();

  constructor(
    location: Location,
    bases: Bases,
    features: Features,
    private readonly thrift: Thrift,
  ) {
    const basics = { move: Op.move, slotAddress: Op.slotAddress, constant: constantOpcode };
    super(location, bases, features, basics);
  }

  override register(value: Value): Register {
    const number = wordOf(value);
    if (!this.thrift.remakes || number === undefined || !fitsShort(number))
      return super.register(value);
    const register = virtualRegister("general");
    this.assign(register, value);
    return register;
  }

  protected override kept(immediate: Immediate): Register | undefined {
    return this.thrift.remakes ? undefined : super.kept(immediate);
  }

  /** Into `to` or, by default, into a new register, unless the block has one with that result. */
  compute(op: C62xOpcode, operands: Register[], to?: Register, immediate?: Immediate): Register {
    const fill = (result: Register): void => this.emit(op, [result], operands, { immediate });
    if (to) fill(to);
    return to ?? this.once(op, this.#keyOf(operands), "general", fill);
  }

  /** An operation on one register and constants, such as a shift. */
  by(mnemonic: string, x: Register, constants: readonly number[], to?: Register): Register {
    return this.compute(spelled([mnemonic, "$0", ...constants]), [x], to);
  }

  add(x: Register, constant: number, to?: Register): Register {
    const short = addition(constant);
    if (short) return this.compute(short, [x], to, { offset: constant });
    return this.compute(ADD, [x, this.register(word(constant))], to);
  }

  /** `to = x + (y << shift)`, for a shift of 0 to 2. */
  addScaled(x: Register, y: Register, shift: number, to?: Register): Register {
    return this.compute(shift ? spelled([`ADDA${"BHW"[shift]}`, "$0", "$1"]) : ADD, [x, y], to);
  }

  /** A register that nothing else has. */
  fresh(op: C62xOpcode, operands: Register[]): Register {
    return this.compute(op, operands, virtualRegister("general"));
  }

  #keyOf(operands: readonly Register[]): number {
    return operands.reduce((key, own) => {
      if (!this.#numbers.has(own)) this.#numbers.set(own, this.#numbers.size);
      return key * 2 ** 24 + (this.#numbers.get(own) as number);
    }, 0);
  }
}
