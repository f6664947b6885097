import { STOP_BIT, SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import {
  Component,
  input,
  inputs,
  output,
  outputs,
  type Inputs,
  type Outputs,
} from "../../kernel/index.js";
import { hasStopBits, laneHas, lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { Control, CONTROL_BITS, controlOf, UNIT_BITS } from "../lanes/lane-control.js";
import { ADDRESS } from "../port.js";
import { COUNT, EMPTY, SHARE, SLOT, Slot, SYLLABLE } from "../signals.js";

const STAGE2 = { ...SHARE, slot: SLOT, address: ADDRESS };

export const ISSUE = {
  /** Words up to the stop bit. */
  length: COUNT,
  /** The address behind it. */
  next: ADDRESS,
  branch: SYLLABLE,
  syllables: COUNT,
  nops: COUNT,
  /** Its control words or-ed, so that a unit which it does not need can stay still. */
  needs: CONTROL_BITS,
  /** The lanes that cannot run their syllable, as a mask. */
  invalid: 16,
};

/** The units that a lane lacks. A branch counts as lacking unless it ends the issue. */
function lackingIn(core: RvexCore, lane: number): number {
  const units = (["none", "alu", "multiplier", "float", "memory"] as const).filter((unit) =>
    laneHas(core, lane, unit),
  );
  return units.reduce((mask, unit) => mask & ~Control[unit], UNIT_BITS);
}

/** Cuts each context's issue out of its syllables, and moves a branch to its last lane. */
export class Dispatch extends Component {
  readonly contexts = input(COUNT);
  readonly context = repeat(this.core.contexts, () => inputs(STAGE2));
  readonly issue = repeat(this.core.contexts, () => outputs(ISSUE));
  readonly lane = repeat(this.core.lanes, (lane) => ({
    word: input(32),
    syllable: output(SYLLABLE),
    lacking: lackingIn(this.core, lane),
  }));
  private readonly alignment: number = this.core.bundleAlign;
  /** A stop bit belongs only in every this many lanes, less one. */
  private readonly stopSpacing =
    (Math.min(this.core.bundleAlign, lanesPerGroup(this.core)) - 1) | 0;
  private readonly endsAtStop = hasStopBits(this.core) ? 1 : 0;

  constructor(private readonly core: RvexCore) {
    super();
  }

  override evaluate(): void {
    for (let index = 0; index < this.contexts.value; index++) {
      if (this.context[index].lanes.value) this.dispatch(this.context[index], this.issue[index]);
    }
  }

  private dispatch(context: Inputs<typeof STAGE2>, issue: Outputs<typeof ISSUE>): void {
    const { lane, stopSpacing } = this;
    const first = context.firstLane.value;
    const last = first + context.lanes.value - 1;
    // Issues start at multiples of the granule; an address inside one skips the lanes below it.
    const granule = Math.min(this.alignment, context.lanes.value);
    const address = context.address.value;
    const live = context.slot.value === Slot.issue;
    const start = live ? first + ((address >> 2) & (granule - 1)) : last + 1;

    let end = last;
    let needs = 0;
    let nops = 0;
    let invalid = 0;
    for (let at = first; at <= last; at++) {
      const { word, syllable, lacking } = lane[at];
      syllable.value = EMPTY;
      if (at > end) continue;
      const control = controlOf(word.value);
      if (at >= start) syllable.value = word.value & ~1;
      needs |= control;
      if (control & Control.nop && at >= start) nops++;
      if (control & lacking) invalid |= 1 << at;
      if (!(word.value & STOP_BIT)) continue;
      if ((at & stopSpacing) !== stopSpacing) invalid |= 1 << at;
      else if (this.endsAtStop) end = at;
    }

    const closing = lane[end].syllable.value;
    const branches = controlOf(closing) & Control.branch;
    if (branches) {
      lane[end].syllable.value = EMPTY;
      lane[last].syllable.value = closing;
      invalid &= ~(1 << end);
    }
    const length = (end - first + granule) & -granule;
    issue.length.value = end + 1 - first;
    issue.next.value = ((address & -(granule * SYLLABLE_BYTES)) + length * SYLLABLE_BYTES) | 0;
    issue.branch.value = branches ? closing : EMPTY;
    issue.syllables.value = Math.max(0, end + 1 - start);
    issue.nops.value = nops;
    issue.needs.value = needs & ((1 << CONTROL_BITS) - 1);
    issue.invalid.value = invalid;
  }
}
