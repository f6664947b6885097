import { STOP_BIT, SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import { isNop } from "../../isa/vex/forms.js";
import {
  Component,
  input,
  inputs,
  output,
  outputs,
  type Inputs,
  type Outputs,
} from "../../kernel/index.js";
import { hasStopBits, lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { controlOf, Unit } from "../lanes/lane-control.js";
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
};

/** The lanes whose syllable may carry a stop bit, as a mask. */
export function stopLanesOf(core: RvexCore): number {
  const spacing = Math.min(core.bundleAlign, lanesPerGroup(core));
  return repeat(core.lanes / spacing, (index) => 1 << ((index + 1) * spacing - 1)).reduce(
    (mask, bit) => mask | bit,
  );
}

/** Cuts each context's issue out of its syllables, and moves a branch to its last lane. */
export class Dispatch extends Component {
  readonly context = repeat(this.core.contexts, () => inputs(STAGE2));
  readonly word = repeat(this.core.lanes, () => input(32));
  readonly issue = repeat(this.core.contexts, () => outputs(ISSUE));
  readonly syllable = repeat(this.core.lanes, () => output(SYLLABLE));
  private readonly stopLanes = hasStopBits(this.core) ? stopLanesOf(this.core) : 0;

  constructor(private readonly core: RvexCore) {
    super();
  }

  override evaluate(): void {
    for (let index = 0; index < this.context.length; index++) {
      if (this.context[index].lanes.value) this.#dispatch(this.context[index], this.issue[index]);
    }
  }

  #dispatch(context: Inputs<typeof STAGE2>, issue: Outputs<typeof ISSUE>): void {
    const { word, syllable } = this;
    const first = context.firstLane.value;
    const last = first + context.lanes.value - 1;
    // Issues start at multiples of the granule; an address inside one skips the lanes below it.
    const granule = Math.min(this.core.bundleAlign, context.lanes.value);
    const address = context.address.value;
    const live = context.slot.value === Slot.issue;
    const start = live ? first + ((address >> 2) & (granule - 1)) : last + 1;

    let end = first;
    let nops = 0;
    for (; ; end++) {
      const value = word[end].value;
      syllable[end].value = end < start ? EMPTY : value & ~1;
      if (end >= start && isNop(value)) nops++;
      if (end === last || (value & STOP_BIT && (this.stopLanes >> end) & 1)) break;
    }
    for (let lane = end + 1; lane <= last; lane++) syllable[lane].value = EMPTY;

    const closing = syllable[end].value;
    const branches = controlOf(closing).unit === Unit.branch;
    if (branches) {
      syllable[end].value = EMPTY;
      syllable[last].value = closing;
    }
    const granuleBytes = granule * SYLLABLE_BYTES;
    issue.length.value = end + 1 - first;
    issue.next.value = ((address & -granuleBytes) + ((end - first + granule) & -granule) * 4) | 0;
    issue.branch.value = branches ? closing : EMPTY;
    issue.syllables.value = Math.max(0, end + 1 - start);
    issue.nops.value = nops;
  }
}
