import {
  Component,
  Histogram,
  input,
  inputs,
  output,
  outputs,
  register,
  registers,
  sampled,
  type Inputs,
  type Registers,
} from "../../kernel/index.js";
import { ISSUE } from "../fetch/dispatch.js";
import { ADDRESS } from "../port.js";
import { COUNT, FLUSH, SLOT, Slot, Stall, STALL_CAUSE } from "../signals.js";

const CARRIED = { address: ADDRESS, syllables: COUNT, nops: COUNT, needs: ISSUE.needs };
const STAGE = { slot: SLOT, ...CARRIED };
const STAGES_2_TO_6 = 0b11111;

/** Follows a context's issues and bubbles through the stages, and accounts for every cycle. */
export class IssuePipeline extends Component {
  readonly stall = input(1);
  readonly stallCause = sampled(input(STALL_CAUSE));
  readonly flush = sampled(input(FLUSH));
  /** What a flushed stage turns into. */
  readonly bubble = sampled(input(SLOT));
  readonly trapping = input(1);
  readonly stage1 = inputs({ slot: SLOT });
  readonly dispatched = sampled(inputs(CARRIED));

  readonly stage2 = registers({ slot: SLOT });
  readonly stage3 = registers(STAGE);
  readonly stage4 = registers(STAGE);
  readonly stage5 = registers(STAGE);
  readonly stage6 = registers(STAGE);
  /** Bit n: stage n + 2 holds fetched syllables, squashed or not. */
  readonly occupied = register(5);

  /** The opposite of idle. */
  readonly busy = output(1);
  /** What the performance counters count in this cycle. */
  readonly events = outputs({ stalls: 1, issues: 1, syllables: COUNT, nops: COUNT });

  /** Cycles with lanes, by what left stage 5 or why nothing did. Together they are all of them. */
  readonly cycles = new Histogram(Object.keys(Slot));
  readonly stalls = new Histogram(Object.keys(Stall));

  private fetchesSyllables(): number {
    const slot = this.stage1.slot.value;
    return slot === Slot.issue || slot === Slot.prefetch ? 1 : 0;
  }

  override evaluate(): void {
    const { events, stage6 } = this;
    const busy = this.fetchesSyllables() | this.occupied.value | this.trapping.value ? 1 : 0;
    const retires = stage6.slot.value === Slot.issue && !this.stall.value;
    this.busy.value = busy;
    events.stalls.value = busy & this.stall.value;
    events.issues.value = retires ? 1 : 0;
    events.syllables.value = retires ? stage6.syllables.value : 0;
    events.nops.value = retires ? stage6.nops.value : 0;
  }

  override tick(): void {
    if (this.stall.value) {
      this.stalls.bins[this.stallCause.value].count++;
      return;
    }
    const { stage2, stage3, stage4, stage5, stage6 } = this;
    const flush = this.flush.value;
    const bubble = this.bubble.value;
    // A redirect squashes only an issue; a bubble keeps the cause that it has.
    const squashed = flush > 2 || (flush === 2 && stage2.slot.value === Slot.issue);
    stage2.slot.next = flush < 3 ? this.stage1.slot.value : bubble;
    shift(this.dispatched, stage3, squashed ? bubble : stage2.slot.value);
    shift(stage3, stage4, flush < 3 ? stage3.slot.value : bubble);
    shift(stage4, stage5, flush < 4 ? stage4.slot.value : bubble);
    shift(stage5, stage6, flush < 5 ? stage5.slot.value : bubble);
    this.occupied.next = ((this.occupied.value << 1) | this.fetchesSyllables()) & STAGES_2_TO_6;
    this.cycles.bins[stage6.slot.next].count++;
  }
}

function shift(from: Inputs<typeof CARRIED>, to: Registers<typeof STAGE>, slot: number): void {
  to.slot.next = slot;
  to.address.next = from.address.value;
  to.syllables.next = from.syllables.value;
  to.nops.next = from.nops.value;
  to.needs.next = from.needs.value;
}
