import { Component, input, output, register, sampled } from "../../kernel/index.js";
import { CycleClock } from "./cycle-clock.js";

export interface InterruptRequest {
  readonly cycle: number;
  readonly id: number;
}

/** Raises a list of interrupts in turn, each from its cycle until it is acknowledged. */
export class InterruptSource extends Component {
  readonly acknowledge = sampled(input(1));
  readonly request = output(1);
  readonly id = output(32);
  /** How many have been acknowledged. */
  readonly served = register(32);
  readonly clock = new CycleClock();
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
    const due = head !== undefined && head.cycle <= this.clock.now();
    this.request.value = due ? 1 : 0;
    this.id.value = due ? head.id | 0 : 0;
  }

  override tick(): void {
    if (this.acknowledge.value && this.request.value) this.served.next = this.served.value + 1;
  }
}
