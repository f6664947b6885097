import { IMMEDIATE_BIT } from "../../isa/vex/encoding.js";
import { Cause } from "../../isa/vex/traps.js";
import { Component, input, inputs, outputs } from "../../kernel/index.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { lowBits, lowestOne, repeat } from "../../support/numbers.js";
import { EMPTY, RAISED, SHARE, SYLLABLE, TRAP } from "../signals.js";

/** Finds the trap of a context's stage 2: the first fault of its lowest lane that has one. */
export class DecodeChecks extends Component {
  readonly share = inputs(SHARE);
  readonly syllable = repeat(this.core.lanes, () => input(SYLLABLE));
  /** Masks of lanes. */
  readonly lanes = inputs({ unfetched: 16, invalid: 16, extended: 16, misrouted: 16 });
  readonly found = outputs(TRAP);

  constructor(private readonly core: RvexCore) {
    super();
  }

  override evaluate(): void {
    const { unfetched, invalid, extended, misrouted } = this.lanes;
    const suspects = unfetched.value | invalid.value | extended.value | misrouted.value;
    this.found.trap.value = 0;
    if (suspects !== 0) this.examine(suspects);
  }

  private examine(suspects: number): void {
    const first = this.share.firstLane.value;
    for (let rest = suspects & (lowBits(this.share.lanes.value) << first); rest; rest &= rest - 1) {
      const lane = lowestOne(rest);
      const cause = this.faultOf(lane);
      if (cause === 0) continue;
      this.found.trap.value = RAISED | cause;
      this.found.argument.value = cause === Cause.fetchFault ? 0 : lane - first;
      return;
    }
  }

  private faultOf(lane: number): number {
    const { unfetched, invalid, misrouted } = this.lanes;
    const syllable = this.syllable[lane].value;
    if (syllable === EMPTY) return 0;
    if ((unfetched.value >> lane) & 1) return Cause.fetchFault;
    if ((invalid.value >> lane) & 1) return Cause.invalidOperation;
    // What is left is a lane with a `limmh` problem, or one that merely gets a `limmh`.
    const sound = syllable & IMMEDIATE_BIT && !((misrouted.value >> lane) & 1);
    return sound ? 0 : Cause.longImmediateFault;
  }
}
