import { CR } from "../../isa/vex/control-registers.js";
import {
  Component,
  input,
  inputs,
  register,
  registers,
  syncReset,
  type Input,
  type Registers,
} from "../../kernel/index.js";
import { force } from "../../kernel/signal.js";
import { Command } from "../port.js";
import { CONTROL_ACCESS } from "../signals.js";

/** A counter of up to 56 bits. */
export const WIDE_COUNT = { low: 32, high: 24 };

export const add = (count: Registers<typeof WIDE_COUNT>, amount: number): void => {
  const low = (count.low.value + amount) | 0;
  count.low.next = low;
  if (low >= 0 && count.low.value < 0) count.high.next = (count.high.value + 1) & 0xff_ffff;
};

/** Adds any amount, between two cycles. */
export function addAtOnce({ low, high }: Registers<typeof WIDE_COUNT>, amount: number): void {
  const sum = (low.value >>> 0) + amount;
  force(low, sum);
  force(high, (high.value + Math.floor(sum / 2 ** 32)) & 0xff_ffff);
}

const LAST_COUNTER = 12;

/**
 * A run of performance counters. An event reaches its counter two cycles later. Writing a
 * counter's lowest byte clears it, and an odd value clears all counters of the context.
 */
export class PerformanceCounters extends Component {
  readonly reset = syncReset();
  readonly access = inputs(CONTROL_ACCESS);
  /** Low only if there is no event in this cycle. */
  readonly counting = input(1);
  readonly event: Input[];
  readonly count: Registers<typeof WIDE_COUNT & { pending: number }>[];
  readonly settling = register(1);

  /** `first` is the number of the first counter, and `widths` has the width of each one's event. */
  constructor(
    private readonly first: number,
    widths: readonly number[],
  ) {
    super();
    this.event = widths.map((width) => input(width));
    this.count = widths.map((pending) => registers({ ...WIDE_COUNT, pending }));
  }

  override clockEnabled(): boolean {
    return (this.counting.value | this.settling.value | this.access.command.value) !== 0;
  }

  override tick(): void {
    this.settling.next = this.counting.value;
    const { count, event } = this;
    for (let index = 0; index < count.length; index++) {
      const own = count[index];
      if (own.pending.value) add(own, own.pending.value);
      own.pending.next = event[index].value;
    }
    if (this.access.command.value === Command.write) this.clear();
  }

  private clear(): void {
    const { offset, mask, data } = this.access;
    const written = (offset.value - CR.CYC) >> 3;
    if (written < 0 || written > LAST_COUNTER || !(mask.value & 1)) return;
    for (let index = 0; index < this.count.length; index++) {
      if (!(data.value & 1) && this.first + index !== written) continue;
      this.count[index].low.next = 0;
      this.count[index].high.next = 0;
    }
  }
}
