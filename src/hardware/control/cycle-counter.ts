import { Component, registers } from "../../kernel/index.js";
import { add, addAtOnce, WIDE_COUNT } from "./performance-counters.js";

/** CNT and CNTH. */
export class CycleCounter extends Component {
  readonly count = registers(WIDE_COUNT);

  skip(cycles: number): void {
    addAtOnce(this.count, cycles);
  }

  override tick(): void {
    add(this.count, 1);
  }
}
