/** Small components, from which the kernel's tests build their circuits. */
import fc from "fast-check";
import { Circuit, type ElaborationOptions } from "../../src/kernel/circuit.js";
import {
  clockGate,
  Component,
  input,
  optionalInput,
  output,
  register,
  sampled,
  syncReset,
  type Input,
} from "../../src/kernel/index.js";

export const circuitOf = (parts: Record<string, Component>, options?: ElaborationOptions) =>
  new Circuit(new Map(Object.entries(parts)), options);

export const shuffledBy =
  (seed: number): ElaborationOptions["shuffle"] =>
  (items) => {
    const whole = fc.shuffledSubarray([...items], { minLength: items.length });
    return fc.sample(whole, { seed, numRuns: 1 })[0];
  };

/** An input that the test drives. */
export class Pin extends Component {
  readonly pin: Input;

  constructor(width = 32, value = 0) {
    super();
    this.pin = optionalInput(width, value);
  }
}

export class Increment extends Component {
  readonly a = input(32);
  readonly y = output(32);

  override evaluate() {
    this.y.value = (this.a.value + 1) | 0;
  }
}

export class FlipFlop extends Component {
  readonly d = sampled(input(32));
  readonly q;

  constructor(initial = 0) {
    super();
    this.q = register({ width: 32, initial });
  }

  override tick() {
    this.q.next = this.d.value;
  }
}

/** Counts from 10, and shows twice the count. */
export class UpCounter extends Component {
  readonly enable = clockGate();
  readonly reset = syncReset();
  readonly count = register({ width: 32, initial: 10 });
  readonly twice = output(32);

  override evaluate() {
    this.twice.value = 2 * this.count.value;
  }

  override tick() {
    this.count.next = this.count.value + 1;
  }
}

/** A register that is high in the given cycles. */
export class Pulses extends Component {
  readonly time = register(32);
  readonly high;

  constructor(private readonly cycles: readonly number[]) {
    super();
    this.high = register({ width: 1, initial: +cycles.includes(0) });
  }

  override tick() {
    this.time.next = this.time.value + 1;
    this.high.next = +this.cycles.includes(this.time.next);
  }
}

/** What `read` gives in each of the next `cycles` cycles. */
export function watch<T>(circuit: Circuit, cycles: number, read: () => T): T[] {
  return Array.from({ length: cycles }, () => {
    const seen = read();
    circuit.run(1);
    return seen;
  });
}
