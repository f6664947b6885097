import { Component, input, output, register, sampled } from "../../kernel/index.js";

export interface InterruptRequest {
  readonly cycle: number;
  readonly id: number;
}

/** The timer's two halves stay small integers, which keeps every signal fast. */
const EPOCH = 2 ** 30;

/** Raises a list of interrupts in turn, each from its cycle until it is acknowledged. */
export class InterruptSource extends Component {
  readonly acknowledge = sampled(input(1));
  readonly request = output(1);
  readonly id = output(32);
  /** How many have been acknowledged. */
  readonly served = register(32);
  readonly timeLow = register(30);
  readonly timeHigh = register(24);
  private readonly queue: readonly InterruptRequest[];

  constructor(queue: readonly InterruptRequest[]) {
    super();
    this.queue = queue;
  }

  /** Whether the line is low, but will rise. */
  get waiting(): boolean {
    return this.served.value < this.queue.length && this.request.value === 0;
  }

  override evaluate(): void {
    const head = this.queue.at(this.served.value);
    const due =
      head !== undefined && head.cycle <= this.timeHigh.value * EPOCH + this.timeLow.value;
    this.request.value = due ? 1 : 0;
    this.id.value = due ? head.id | 0 : 0;
  }

  override tick(): void {
    if (this.acknowledge.value && this.request.value) this.served.next = this.served.value + 1;
    this.timeLow.next = (this.timeLow.value + 1) & (EPOCH - 1);
    if (this.timeLow.value === EPOCH - 1) this.timeHigh.next = this.timeHigh.value + 1;
  }
}
