import { Cause } from "../../isa/vex/traps.js";
import {
  Component,
  input,
  inputs,
  output,
  outputs,
  register,
  registers,
  sampled,
} from "../../kernel/index.js";
import { lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { misalignmentOf } from "../fetch/sequencer.js";
import { DECISION } from "../lanes/branch-unit.js";
import { Control, CONTROL_BITS } from "../lanes/lane-control.js";
import { ADDRESS } from "../port.js";
import { FLUSH, FLUSH_ALL, RAISED, SHARE, SLOT, Slot, TRAP } from "../signals.js";

export const TAKEN_TRAP = { ...TRAP, point: ADDRESS, handler: ADDRESS };

/**
 * Carries a trap to the end of the pipeline, so that every trap has the same timing and an older
 * one can still overtake it, and flushes its issue and all behind.
 */
export class TrapPipeline extends Component {
  readonly stall = sampled(input(1));
  readonly contextReset = input(1);
  readonly share = inputs(SHARE);
  readonly redirect = input(SLOT);
  readonly decoded = sampled(inputs(TRAP));
  readonly branch = inputs({ taken: DECISION.taken, target: DECISION.target });
  readonly stopping = input(1);
  readonly checked = inputs(TRAP);
  readonly memory = repeat(this.core.laneGroups, () => inputs({ fault: 1, address: ADDRESS }));
  readonly stage5Needs = input(CONTROL_BITS);
  readonly stage5Address = sampled(input(ADDRESS));
  /** TH or PH, as the issue in stage 4 sees them. */
  readonly handler = sampled(input(ADDRESS));

  readonly flush = output(FLUSH);
  readonly bubble = output(SLOT);
  /** The trap of the oldest issue that has one. */
  readonly oldest = outputs(TRAP);
  /** Some issue in stage 3 or 4 traps, be it the oldest or not. */
  readonly early = output(1);
  readonly trapping = output(1);

  /** What decoding found, now in stage 3. */
  readonly stage3 = registers(TRAP);
  /** The oldest trap of the last cycle, and the stage that it is in now. */
  readonly carried = registers({ ...TRAP, stage: FLUSH });
  readonly stage5Handler = register(ADDRESS);
  readonly taken = registers(TAKEN_TRAP);
  /** Holds fetching back. */
  readonly pending = register(1);

  private readonly misalignment = misalignmentOf(this.core);
  private readonly groupShift = Math.log2(lanesPerGroup(this.core)) | 0;

  constructor(private readonly core: RvexCore) {
    super();
  }

  override evaluate(): void {
    const { stage3, branch, checked, carried } = this;
    this.flush.value = 0;
    this.oldest.trap.value = 0;
    // From the youngest to the oldest, each overriding the one before.
    if (stage3.trap.value) this.raise(3, stage3.trap.value, stage3.argument.value);
    else if (branch.taken.value && branch.target.value & this.misalignment) {
      this.raise(3, RAISED | Cause.misalignedBranch, branch.target.value);
    } else if (this.stopping.value) this.raise(3, RAISED | Cause.stop, 0);
    if (checked.trap.value) this.raise(4, checked.trap.value, checked.argument.value);
    this.early.value = this.flush.value || carried.stage.value === 4 ? 1 : 0;
    if (carried.stage.value) {
      this.raise(carried.stage.value, carried.trap.value, carried.argument.value);
    }
    if (this.stage5Needs.value & Control.memory) this.raiseBusFault();

    const trap = this.oldest.trap.value;
    this.trapping.value = trap | this.pending.value | this.taken.trap.value ? 1 : 0;
    if (trap) this.bubble.value = trap === (RAISED | Cause.stop) ? Slot.halted : Slot.trap;
    else {
      this.bubble.value = this.redirect.value;
      if (this.redirect.value !== Slot.issue) this.flush.value = 2;
    }
    if (this.contextReset.value) this.flush.value = FLUSH_ALL;
  }

  private raiseBusFault(): void {
    const { memory, share, groupShift } = this;
    const first = share.firstLane.value >> groupShift;
    for (let group = first + (share.lanes.value >> groupShift) - 1; group >= first; group--) {
      const { fault, address } = memory[group];
      if (fault.value) this.raise(5, RAISED | Cause.dataFault, address.value);
    }
  }

  private raise(stage: number, trap: number, argument: number): void {
    this.flush.value = stage;
    this.oldest.trap.value = trap;
    this.oldest.argument.value = argument;
  }

  override clockEnabled(): boolean {
    return this.stall.value === 0;
  }

  override tick(): void {
    const { oldest, carried, taken } = this;
    const flush = this.flush.value;
    // A decoding fault behind an older trap moves on, and only delays that trap's handler.
    const dropped = this.redirect.value !== Slot.issue || flush >= 5;
    this.stage3.trap.next = dropped ? 0 : this.decoded.trap.value;
    this.stage3.argument.next = this.decoded.argument.value;
    carried.stage.next = flush === 3 || flush === 4 ? flush + 1 : 0;
    carried.trap.next = flush === 5 ? 0 : oldest.trap.value;
    carried.argument.next = oldest.argument.value;
    this.stage5Handler.next = this.handler.value;
    this.pending.next = this.early.value;
    taken.trap.next = flush === 5 ? oldest.trap.value : 0;
    if (flush === 5) {
      taken.argument.next = oldest.argument.value;
      taken.point.next = this.stage5Address.value;
      taken.handler.next = this.stage5Handler.value;
    }
  }
}
