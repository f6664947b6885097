import { Component, input, inputs, output, register, sampled } from "../../kernel/index.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { ADDRESS } from "../port.js";
import { COUNT, SHARE } from "../signals.js";
import { FETCH } from "./sequencer.js";

/**
 * Lines an issue up with its lanes. One that starts inside a window takes its first syllables
 * from the window before, which the buffer keeps, and the rest from the one that arrives now.
 */
export class InstructionBuffer extends Component {
  readonly contexts = input(COUNT);
  readonly context = repeat(this.core.contexts, () => inputs({ ...SHARE, address: ADDRESS }));
  readonly fetch = repeat(this.core.contexts, () => sampled(inputs({ ...FETCH, stall: 1 })));
  readonly lane = repeat(this.core.lanes, () => ({
    arrived: input(32),
    kept: register(32),
    aligned: output(32),
  }));
  /** For each context, the address of what has arrived. */
  readonly window = repeat(this.core.contexts, () => register(ADDRESS));
  private readonly alignment: number = this.core.bundleAlign;

  constructor(private readonly core: RvexCore) {
    super();
  }

  override evaluate(): void {
    const { lane } = this;
    for (let index = 0; index < this.contexts.value; index++) {
      const { firstLane, lanes, address } = this.context[index];
      const end = firstLane.value + lanes.value;
      const offset = (address.value >> 2) & (lanes.value - 1) & -this.alignment;
      if (offset === 0) {
        for (let at = firstLane.value; at < end; at++)
          lane[at].aligned.value = lane[at].arrived.value;
        continue;
      }
      for (let at = firstLane.value; at < end; at++) {
        const from = at + offset;
        lane[at].aligned.value = (
          from < end ? lane[from].kept : lane[from - lanes.value].arrived
        ).value;
      }
    }
  }

  override tick(): void {
    const { lane } = this;
    for (let index = 0; index < this.contexts.value; index++) {
      const { enable, window, stall } = this.fetch[index];
      if (!enable.value || stall.value || window.value === this.window[index].value) continue;
      this.window[index].next = window.value;
      const { firstLane, lanes } = this.context[index];
      for (let at = firstLane.value, end = at + lanes.value; at < end; at++) {
        lane[at].kept.next = lane[at].arrived.value;
      }
    }
  }
}
