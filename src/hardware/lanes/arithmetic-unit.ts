import { clockGate, Component, input, output } from "../../kernel/index.js";
import { SYLLABLE } from "../signals.js";
import { carryOf, Control, controlOf, flagRead, resultOf } from "./lane-control.js";

/** An ALU, a multiplier or a floating-point unit: they differ in the operations sent to them. */
export class ArithmeticUnit extends Component {
  readonly enable = clockGate();
  readonly syllable = input(SYLLABLE);
  readonly x = input(32);
  readonly y = input(32);
  readonly immediate = input(32);
  readonly flags = input(8);
  readonly result = output(32);
  readonly carry = output(1);

  override evaluate(): void {
    const syllable = this.syllable.value;
    const control = controlOf(syllable);
    const x = this.x.value;
    const y = control & Control.usesImmediate ? this.immediate.value : this.y.value;
    const flag = (this.flags.value >> flagRead(syllable)) & 1;
    if (control & Control.writesCarry) this.carry.value = carryOf(syllable)(x, y, flag);
    this.result.value = resultOf(syllable)(x, y, flag);
  }
}
