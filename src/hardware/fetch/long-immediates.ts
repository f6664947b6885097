import { aimsAtNeighbour } from "../../isa/vex/encoding.js";
import { isLongImmediate } from "../../isa/vex/forms.js";
import { Component, input, inputs, output, register, sampled } from "../../kernel/index.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { lowestOne, repeat } from "../../support/numbers.js";
import { Control } from "../lanes/lane-control.js";
import { COUNT, FLUSH, SHARE, SLOT, Slot } from "../signals.js";
import { ISSUE } from "./dispatch.js";

/** Routes each `limmh` in stage 2 to the lane that it extends: its neighbour, or two lanes up. */
export class LongImmediates extends Component {
  readonly contexts = input(COUNT);
  readonly context = repeat(this.core.contexts, () =>
    inputs({ ...SHARE, length: ISSUE.length, needs: ISSUE.needs }),
  );
  readonly stage2 = repeat(this.core.contexts, () =>
    sampled(inputs({ slot: SLOT, stall: 1, flush: FLUSH })),
  );
  readonly word = repeat(this.core.lanes, () => input(32));

  /** For each lane, the `limmh` that extends it, or 0. */
  readonly limmh = repeat(this.core.lanes, () => output(32));
  /** The lanes that get one, and those with a fault, as masks. */
  readonly extended = output(16);
  readonly faults = output(16);
  /** For the first pair of each context's next issue, the last pair's words in this one. */
  readonly carried = repeat(this.core.limmhFromPreviousPair ? this.core.contexts : 0, () => [
    register(32),
    register(32),
  ]);

  constructor(private readonly core: RvexCore) {
    super();
  }

  override evaluate(): void {
    for (let stale = this.extended.value; stale !== 0; stale &= stale - 1) {
      this.limmh[lowestOne(stale)].value = 0;
    }
    this.extended.value = 0;
    this.faults.value = 0;
    for (let index = 0; index < this.contexts.value; index++) {
      const { firstLane, lanes, length, needs } = this.context[index];
      if (lanes.value === 0) continue;
      if (index < this.carried.length) this.routeCarried(this.carried[index], firstLane.value);
      if (needs.value & Control.limmh) this.route(firstLane.value, firstLane.value + length.value);
    }
  }

  private routeCarried(pair: LongImmediates["carried"][number], first: number): void {
    for (let side = 0; side < 2; side++) {
      const word = pair[side].value;
      if (isLongImmediate(word) && !aimsAtNeighbour(word, side)) this.send(word, first + side);
    }
  }

  private route(first: number, end: number): void {
    const { limmhFromNeighbour, limmhFromPreviousPair } = this.core;
    for (let lane = first; lane < end; lane++) {
      const word = this.word[lane].value;
      if (!isLongImmediate(word)) continue;
      const sideways = aimsAtNeighbour(word, lane);
      if (!(sideways ? limmhFromNeighbour : limmhFromPreviousPair)) this.faults.value |= 1 << lane;
      else if (sideways) this.send(word, lane ^ 1);
      else if (lane + 2 < end) this.send(word, lane + 2);
    }
  }

  private send(word: number, target: number): void {
    this.faults.value |= this.extended.value & (1 << target);
    this.extended.value |= 1 << target;
    this.limmh[target].value = word;
  }

  override clockEnabled(): boolean {
    return this.carried.length > 0;
  }

  override tick(): void {
    for (let index = 0; index < this.context.length; index++) {
      const { firstLane, lanes, length } = this.context[index];
      const { slot, stall, flush } = this.stage2[index];
      if (lanes.value === 0 || stall.value) continue;
      const arrived = slot.value === Slot.issue || slot.value === Slot.prefetch;
      const carries = arrived && flush.value < 2 && length.value === lanes.value;
      const lastPair = firstLane.value + lanes.value - 2;
      for (let side = 0; side < 2; side++) {
        this.carried[index][side].next = carries ? this.word[lastPair + side].value : 0;
      }
    }
  }
}
