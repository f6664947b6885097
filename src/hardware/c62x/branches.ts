import { Component, input, inputs, output, register, sampled } from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { ADDRESS } from "../port.js";
import { Branch, BRANCH } from "./signals.js";

/** The branches in flight. Bit n of a set stands for the one that was in E1 n cycles ago. */
export class Branches extends Component {
  /** From .S1 and .S2. If both are taken, the second wins. */
  readonly branch = repeat(2, () => inputs(BRANCH));
  readonly packet = sampled(input(ADDRESS));
  readonly flow = sampled(input(1));
  readonly interrupting = sampled(input(1));

  readonly branching = output(1);
  readonly target = output(ADDRESS);
  /** `taken`, with this cycle's. Each bit's number is that of the phase which holds the target. */
  readonly targets = output(this.latency + 1);

  /** Reset and interrupts reach their first packet as a branch does. */
  readonly taken = register({ width: this.latency + 1, initial: 1 });
  /** Taken or not. */
  readonly issued = register(this.latency + 1);
  /** The packets of the taken ones, from that of the last cycle on. */
  readonly from = repeat(this.latency, () => register(ADDRESS));

  constructor(private readonly latency: number) {
    super();
  }

  override evaluate(): void {
    this.branching.value = 0;
    for (let side = 0; side < this.branch.length; side++) {
      if (this.branch[side].outcome.value !== Branch.taken) continue;
      this.branching.value = 1;
      this.target.value = this.branch[side].target.value & -4;
    }
    this.targets.value = this.taken.value | this.branching.value;
  }

  override clockEnabled(): boolean {
    return (this.flow.value | this.interrupting.value) !== 0;
  }

  override tick(): void {
    const kept = (2 << this.latency) - 1;
    const issues = this.branch[0].outcome.value | this.branch[1].outcome.value ? 1 : 0;
    this.taken.next = ((this.targets.value << 1) & kept) | this.interrupting.value;
    this.issued.next = ((this.issued.value | issues) << 1) & kept;
    this.from[0].next = this.branching.value ? this.packet.value : 0;
    for (let age = 1; age < this.latency; age++) this.from[age].next = this.from[age - 1].value;
  }
}
