import { CR } from "../../isa/vex/control-registers.js";
import { Component, input, inputs, output, register, sampled } from "../../kernel/index.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { updated, writes } from "../control/control-access.js";
import { Control, CONTROL_BITS } from "../lanes/lane-control.js";
import { ADDRESS } from "../port.js";
import { CONTROL_ACCESS, FLUSH, LINK, RESULT, SHARE } from "../signals.js";

/** A context's link register. Of two writes in one issue, the highest lane's counts. */
export class LinkRegister extends Component {
  readonly stall = sampled(input(1));
  readonly flush = sampled(input(FLUSH));
  readonly access = sampled(inputs(CONTROL_ACCESS));
  readonly share = inputs(SHARE);
  readonly needs = inputs({ stage4: CONTROL_BITS, stage5: CONTROL_BITS });
  readonly stage4 = repeat(this.core.lanes, () => inputs(RESULT));
  readonly stage5 = repeat(this.core.lanes, () => inputs(RESULT));

  readonly value = register(ADDRESS);
  /** The value once stage 5 has committed. */
  readonly committing = output(ADDRESS);
  /** The value that stage 3 reads. */
  readonly forwarded = output(ADDRESS);

  private readonly writers =
    Control.writesLink | (this.core.reg63IsLink ? Control.writesGeneral : 0);

  constructor(private readonly core: RvexCore) {
    super();
  }

  override evaluate(): void {
    const { needs, writers } = this;
    let value = this.value.value;
    if (needs.stage5.value & writers) value = this.after(this.stage5, value);
    this.committing.value = value;
    if (needs.stage4.value & writers) value = this.after(this.stage4, value);
    this.forwarded.value = this.core.forwarding ? value : this.value.value;
  }

  private after(stage: LinkRegister["stage4"], before: number): number {
    const first = this.share.firstLane.value;
    for (let lane = first + this.share.lanes.value - 1; lane >= first; lane--) {
      if (stage[lane].destination.value === LINK) return stage[lane].result.value;
    }
    return before;
  }

  override tick(): void {
    const { access } = this;
    if (!this.stall.value && this.flush.value < 5) this.value.next = this.committing.value;
    else if (access.external.value && writes(access, CR.LR)) {
      this.value.next = updated(this.value.value, access);
    }
  }
}
