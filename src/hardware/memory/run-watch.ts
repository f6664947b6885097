import { Component, inputs, sampled } from "../../kernel/index.js";
import { Doing, DOING } from "../clustered/signals.js";
import { ADDRESS } from "../port.js";

/**
 * Tells an instruction cache what a `vex` core runs. An instruction uses its lines then, however
 * long its words have been on the ports. It counts them itself, so that the cache can rest.
 */
export class RunWatch extends Component {
  readonly instruction = sampled(inputs({ doing: DOING, pc: ADDRESS, end: ADDRESS }));

  constructor(
    private readonly lineShift: number,
    private readonly countAccesses: (lines: number) => void,
  ) {
    super();
  }

  runs(): boolean {
    return this.instruction.doing.value === Doing.issue;
  }

  lines(): number {
    const { pc, end } = this.instruction;
    return ((end.value - 1) >>> this.lineShift) - (pc.value >>> this.lineShift) + 1;
  }

  override tick(): void {
    if (this.runs()) this.countAccesses(this.lines());
  }
}
