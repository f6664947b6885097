import { CR } from "../../isa/vex/control-registers.js";
import { SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import {
  Component,
  input,
  inputs,
  output,
  outputs,
  register,
  sampled,
  type Register,
} from "../../kernel/index.js";
import { lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import { updated, writes } from "../control/control-access.js";
import { DECISION } from "../lanes/branch-unit.js";
import { ADDRESS } from "../port.js";
import { Action, CONTROL_ACCESS, COUNT, SLOT, Slot, TRAP_ENTRY } from "../signals.js";

/** `window` is the aligned block of as many syllables as the context has lanes. */
export const FETCH = { enable: 1, window: ADDRESS };

/** The address bits that must be clear in a branch target. */
export function misalignmentOf(core: RvexCore): number {
  return Math.min(core.bundleAlign, lanesPerGroup(core)) * SYLLABLE_BYTES - 1;
}

/** Stage 1 of a context: chooses the next address, and fetches what the issue there needs. */
export class Sequencer extends Component {
  readonly stall = sampled(input(1));
  readonly access = sampled(inputs(CONTROL_ACCESS));
  readonly lanes = input(COUNT);
  readonly run = input(1);
  /** The context stands still because of a reconfiguration. */
  readonly paused = input(1);
  /** The address behind the issue in stage 2. */
  readonly following = input(ADDRESS);
  readonly branch = inputs(DECISION);
  readonly stopping = input(1);
  readonly trapPending = input(1);
  readonly trap = inputs({ action: TRAP_ENTRY.action, target: TRAP_ENTRY.target });

  readonly stage1 = outputs({ slot: SLOT, address: ADDRESS });
  readonly fetch = outputs(FETCH);
  /** Unless it is `issue`, the flow is redirected, and stage 2 turns into this bubble. */
  readonly redirect = output(SLOT);

  /** The address chosen in the last cycle, which stage 2 works on. */
  readonly pc: Register;
  readonly fetched = register(1);
  /** That fetch brought the issue itself, not just what must come before it. */
  readonly advancing = register(1);
  /** The debug bus has written `pc`. */
  readonly jump = register(1);

  private readonly misalignment: number;

  constructor(
    private readonly core: RvexCore,
    resetVector: number,
  ) {
    super();
    this.pc = register({ ...ADDRESS, initial: resetVector });
    this.misalignment = misalignmentOf(core);
  }

  override evaluate(): void {
    const { branch, trap } = this;
    const pc = this.pc.value;
    const action = trap.action.value;
    if (this.jump.value) this.goTo(pc, Slot.halted, true);
    else if (action !== Action.none) {
      const reason = action === Action.enter ? Slot.trap : this.whyStill();
      this.goTo(trap.target.value, reason, action === Action.enter);
    } else if (branch.taken.value) {
      this.goTo(branch.target.value, Slot.branch, branch.returnsFromTrap.value !== 0);
    } else if (branch.stops.value) this.goOn();
    else if (!this.run.value || this.trapPending.value) this.goTo(pc, this.whyStill(), false);
    else if (!this.fetched.value) this.goTo(pc & ~this.misalignment, this.whyStill(), true);
    else this.goOn();
  }

  private whyStill(): number {
    if (this.trapPending.value) return Slot.trap;
    return this.paused.value ? Slot.reconfiguration : Slot.halted;
  }

  /** The window that holds the end of the longest possible issue; the buffer has its start. */
  private goOn(): void {
    const address = this.advancing.value ? this.following.value : this.pc.value;
    const size = this.lanes.value * SYLLABLE_BYTES;
    this.redirect.value = Slot.issue;
    this.request(address, (address + size - SYLLABLE_BYTES) & -size, Slot.issue);
  }

  /** With `midBundle`, the target may need a long immediate from the issue before it. */
  private goTo(address: number, reason: number, midBundle: boolean): void {
    const { bundleAlign, genericBundleSize, limmhFromPreviousPair } = this.core;
    const size = this.lanes.value * SYLLABLE_BYTES;
    const offset = address & (size - 1);
    const startsBundle = (address & (genericBundleSize * SYLLABLE_BYTES - 1)) === 0;
    this.redirect.value = reason;
    if (offset >= bundleAlign * SYLLABLE_BYTES) {
      this.request(address, address & -size, Slot.doubleFetch);
    } else if (limmhFromPreviousPair && midBundle && offset === 0 && !startsBundle) {
      this.request(address, (address - size) | 0, Slot.prefetch);
    } else this.request(address, address & -size, Slot.issue);
  }

  private request(address: number, window: number, slot: number): void {
    const blocked =
      this.trapPending.value |
      this.branch.stops.value |
      this.stopping.value |
      (address & this.misalignment);
    const fetches = this.run.value !== 0 && blocked === 0;
    this.stage1.address.value = address;
    this.stage1.slot.value = fetches ? slot : this.whyStill();
    this.fetch.enable.value = fetches ? 1 : 0;
    this.fetch.window.value = window;
  }

  override tick(): void {
    const { access } = this;
    if (!this.stall.value) {
      this.pc.next = this.stage1.address.value;
      this.fetched.next = this.fetch.enable.value;
      this.advancing.next = this.stage1.slot.value === Slot.issue ? 1 : 0;
      if (this.fetch.enable.value) this.jump.next = 0;
    } else if (access.external.value && writes(access, CR.PC)) {
      this.pc.next = updated(this.pc.value, access);
      if (access.mask.value & 1) this.jump.next = 1;
    }
  }
}
