import { CR } from "../../isa/vex/control-registers.js";
import { Component, input, inputs, output, register, sampled } from "../../kernel/index.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { writes } from "../control/control-access.js";
import { Control, CONTROL_BITS } from "../lanes/lane-control.js";
import { ALL_FLAGS, CONTROL_ACCESS, FLAG_WRITES, FLUSH, RESULT, SHARE } from "../signals.js";

const WRITES_FLAGS = Control.writesCondition | Control.writesCarry | Control.writesAllFlags;

const applied = (flags: number, changes: number): number =>
  ((flags & ~(changes >> 8)) | changes) & 0xff;

/** A context's eight branch registers. Two writes to one of them in one issue are or-ed. */
export class BranchRegisters extends Component {
  readonly stall = sampled(input(1));
  readonly flush = sampled(input(FLUSH));
  readonly access = sampled(inputs(CONTROL_ACCESS));
  readonly share = inputs(SHARE);
  readonly needs = inputs({ stage4: CONTROL_BITS, stage5: CONTROL_BITS });
  readonly stage4 = repeat(this.core.lanes, () => input(FLAG_WRITES));
  readonly stage5 = repeat(this.core.lanes, () => inputs({ flags: FLAG_WRITES, ...RESULT }));

  readonly value = register(8);
  /** The value once stage 5 has committed. */
  readonly committing = output(8);
  /** The value that stage 3 reads. */
  readonly forwarded = output(8);

  constructor(private readonly core: RvexCore) {
    super();
  }

  override evaluate(): void {
    const { needs } = this;
    const older = needs.stage5.value & WRITES_FLAGS ? this.writesOfStage5() : 0;
    const younger = needs.stage4.value & WRITES_FLAGS ? this.writesOfStage4() : 0;
    const committing = applied(this.value.value, older);
    this.committing.value = committing;
    this.forwarded.value = this.core.forwarding ? applied(committing, younger) : this.value.value;
  }

  private writesOfStage4(): number {
    const { stage4, share } = this;
    let changes = 0;
    for (let lane = share.firstLane.value, end = lane + share.lanes.value; lane < end; lane++) {
      changes |= stage4[lane].value;
    }
    return changes;
  }

  private writesOfStage5(): number {
    const { stage5, share } = this;
    let changes = 0;
    for (let lane = share.firstLane.value, end = lane + share.lanes.value; lane < end; lane++) {
      const { flags, destination, result } = stage5[lane];
      changes |= destination.value === ALL_FLAGS ? 0xff00 | (result.value & 0xff) : flags.value;
    }
    return changes;
  }

  override tick(): void {
    const { access } = this;
    if (!this.stall.value && this.flush.value < 5) this.value.next = this.committing.value;
    else if (access.external.value && writes(access, CR.CCR, 0b0100)) {
      this.value.next = (access.data.value >> 16) & 0xff;
    }
  }
}
