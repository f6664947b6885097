import { Component, input, inputs, output, register, sampled } from "../../kernel/index.js";
import { lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { ADDRESS, REQUEST } from "../port.js";
import { SHARE } from "../signals.js";

/**
 * Lines an issue up with its lanes. One that starts inside a window takes its first syllables
 * from the window before, which the buffer keeps, and the rest from the one that arrives now.
 */
export class InstructionBuffer extends Component {
  readonly context = repeat(this.core.contexts, () => inputs({ ...SHARE, address: ADDRESS }));
  readonly request = repeat(this.core.laneGroups, () =>
    sampled(inputs({ command: REQUEST.command, address: ADDRESS })),
  );
  readonly arrived = repeat(this.core.lanes, () => input(32));
  readonly aligned = repeat(this.core.lanes, () => output(32));
  readonly kept = repeat(this.core.lanes, () => register(32));
  /** For each lane group, the address of what has arrived. */
  readonly window = repeat(this.core.laneGroups, () => register(ADDRESS));
  private readonly groupSize = lanesPerGroup(this.core);

  constructor(private readonly core: RvexCore) {
    super();
  }

  override evaluate(): void {
    const { arrived, aligned, kept } = this;
    for (let index = 0; index < this.context.length; index++) {
      const context = this.context[index];
      const lanes = context.lanes.value;
      if (lanes === 0) continue;
      const offset = (context.address.value >> 2) & (lanes - 1) & -this.core.bundleAlign;
      const first = context.firstLane.value;
      const fromKept = offset === 0 ? 0 : lanes - offset;
      for (let lane = first; lane < first + fromKept; lane++) {
        aligned[lane].value = kept[lane + offset].value;
      }
      for (let lane = first + fromKept; lane < first + lanes; lane++) {
        aligned[lane].value = arrived[lane - fromKept].value;
      }
    }
  }

  override tick(): void {
    const { arrived, kept, groupSize } = this;
    for (let group = 0; group < this.request.length; group++) {
      const { command, address } = this.request[group];
      if (!command.value || address.value === this.window[group].value) continue;
      this.window[group].next = address.value;
      for (let lane = group * groupSize; lane < (group + 1) * groupSize; lane++) {
        kept[lane].next = arrived[lane].value;
      }
    }
  }
}
