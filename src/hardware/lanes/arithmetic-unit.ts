import { FIELDS } from "../../isa/vex/encoding.js";
import { clockGate, Component, input, output } from "../../kernel/index.js";
import { SYLLABLE } from "../signals.js";
import { controlOf } from "./lane-control.js";

const CARRY_IN = FIELDS.cin.shift;

/** An ALU, a multiplier or a floating-point unit: they differ in the operations sent to them. */
export class ArithmeticUnit extends Component {
  readonly enable = clockGate();
  readonly syllable = input(SYLLABLE);
  readonly x = input(32);
  readonly y = input(32);
  readonly immediate = input(32);
  readonly flags = input(8);
  readonly result = output(32);
  /** The bit for a branch register. */
  readonly flag = output(1);

  override evaluate(): void {
    const syllable = this.syllable.value;
    const { evaluate, carryOut, usesImmediate } = controlOf(syllable);
    const x = this.x.value;
    const y = usesImmediate ? this.immediate.value : this.y.value;
    const carry = (this.flags.value >> ((syllable >> CARRY_IN) & 7)) & 1;
    const result = evaluate(x, y, carry) | 0;
    this.result.value = result;
    this.flag.value = (carryOut === null ? result : carryOut(x, y, carry)) & 1;
  }
}
