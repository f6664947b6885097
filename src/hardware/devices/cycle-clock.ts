import { Component, register } from "../../kernel/index.js";
import { force } from "../../kernel/signal.js";

/** The count's two halves stay small integers, which keeps every signal fast. */
const EPOCH = 2 ** 30;

/** Counts the cycles since reset. */
export class CycleClock extends Component {
  readonly low = register(30);
  readonly high = register(23);

  now(): number {
    return this.high.value * EPOCH + this.low.value;
  }

  skip(cycles: number): void {
    const now = this.now() + cycles;
    force(this.low, now % EPOCH);
    force(this.high, Math.floor(now / EPOCH));
  }

  override tick(): void {
    this.low.next = (this.low.value + 1) & (EPOCH - 1);
    if (this.low.value === EPOCH - 1) this.high.next = this.high.value + 1;
  }
}
