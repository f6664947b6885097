import { describe, expect, test } from "vitest";
import {
  clockGate,
  Component,
  connect,
  counter,
  input,
  Ram,
  register,
  syncReset,
  wire,
} from "../../src/kernel/index.js";
import { circuitOf, FlipFlop, Increment, Pin, Pulses, UpCounter, watch } from "./parts.js";

class Shell extends Component {
  readonly enable = clockGate();
  readonly reset = syncReset();
  readonly inner = new UpCounter();
}

describe.each([
  ["plain", Infinity],
  ["specialised", 0],
])("%s code", (_, specialiseAfter) => {
  const build = (parts: Record<string, Component>) => circuitOf(parts, { specialiseAfter });

  test("two registers swap", () => {
    const [a, b] = [new FlipFlop(1), new FlipFlop(2)];
    connect([a.d, b.d], [b.q, a.q]);
    expect(watch(build({ a, b }), 3, () => `${a.q.value}${b.q.value}`)).toEqual(["12", "21", "12"]);
  });

  test("a part without a tick has its registers clocked too", () => {
    class Store extends Component {
      readonly held = register(8);
    }
    class Owner extends Component {
      readonly store = new Store();
      override tick() {
        this.store.held.next = this.store.held.value + 1;
      }
    }
    const owner = new Owner();
    expect(watch(build({ owner }), 3, () => owner.store.held.value)).toEqual([0, 1, 2]);
  });

  test("a low clock gate holds the registers and the outputs of all inside it", () => {
    const [pulses, shell] = [new Pulses([1, 2, 5]), new Shell()];
    wire(shell, { enable: pulses.high });
    const { count, twice } = shell.inner;
    const seen = watch(build({ pulses, shell }), 7, () => [count.value, twice.value]);
    expect(seen.map(([value]) => value)).toEqual([10, 10, 11, 12, 12, 12, 13]);
    expect(seen.map(([, value]) => value)).toEqual([0, 20, 22, 22, 22, 24, 24]);
  });

  test("a reset acts at the edge, on all inside it and on nothing else", () => {
    const [pulses, shell, other] = [new Pulses([2, 3]), new Shell(), new UpCounter()];
    wire(shell, { reset: pulses.high });
    const seen = watch(build({ pulses, shell, other }), 6, () => shell.inner.twice.value);
    expect(seen).toEqual([20, 22, 24, 20, 20, 22]);
    expect(other.count.value).toBe(16);
  });

  test("a reset acts behind a low gate", () => {
    const [enable, reset, up] = [new Pulses([0, 1]), new Pulses([3]), new UpCounter()];
    wire(up, { enable: enable.high, reset: reset.high });
    const seen = watch(build({ up, enable, reset }), 5, () => up.count.value);
    expect(seen).toEqual([10, 11, 12, 12, 10]);
  });

  test("a reset leaves storage and counters alone", () => {
    const pulses = new Pulses([2]);
    const part = new (class extends Component {
      readonly reset = syncReset();
      readonly ram = new Ram(1);
      readonly ticks = counter();
      override tick() {
        this.ram.words[0] += 2;
        this.ticks.count++;
      }
    })();
    wire(part, { reset: pulses.high });
    build({ pulses, part }).run(4);
    expect([part.ram.words[0], part.ticks.count]).toEqual([8, 4]);
  });

  test("clockEnabled skips the tick, as decided before any register changes", () => {
    const pulses = new Pulses([1, 3]);
    const part = new (class extends Component {
      readonly go = input(1);
      readonly count = register(8);
      override clockEnabled() {
        return this.go.value !== 0;
      }
      override tick() {
        this.count.next = this.count.value + 1;
      }
    })();
    wire(part, { go: pulses.high });
    expect(watch(build({ pulses, part }), 6, () => part.count.value)).toEqual([0, 0, 1, 1, 2, 2]);
  });

  test("a pin that is driven acts in the same cycle", () => {
    const up = new UpCounter();
    const circuit = build({ up });
    circuit.run(3);
    circuit.drive(up.enable, 0);
    circuit.run(3);
    expect(up.count.value).toBe(13);
    circuit.drive(up.reset, 1);
    circuit.run(1);
    expect(up.count.value).toBe(10);
  });
});

test("driving a pin settles what depends on it", () => {
  const [source, adder] = [new Pin(), new Increment()];
  connect(adder.a, source.pin);
  circuitOf({ source, adder }).drive(source.pin, 0xffff_fffd);
  expect(adder.y.value).toBe(-2);
});

test("only an unconnected input can be driven", () => {
  const [flop, adder] = [new FlipFlop(), new Increment()];
  const declared = adder.a;
  connect([adder.a, flop.d], [flop.q, adder.y]);
  const circuit = circuitOf({ flop, adder });
  for (const signal of [adder.a, declared, adder.y]) {
    expect(() => circuit.drive(signal, 1)).toThrow("only an input that nothing else drives");
  }
});

test("a run ends at its limit, or in the first cycle in which its signal is high", () => {
  const pulses = new Pulses([5]);
  const circuit = circuitOf({ pulses });
  expect([circuit.run(3, pulses.high), circuit.cycle]).toEqual([false, 3]);
  expect([circuit.run(99, pulses.high), circuit.cycle]).toEqual([true, 5]);
  expect([circuit.run(99, pulses.high), circuit.cycle]).toEqual([true, 5]);
});

test("a probe sees each cycle settled, until the run is finished", () => {
  const up = new UpCounter();
  const circuit = circuitOf({ up });
  const seen: string[] = [];
  circuit.attach({
    sample: (cycle) => seen.push(`${cycle}: ${up.twice.value}`),
    finish: (cycle) => seen.push(`end ${cycle}: ${up.twice.value}`),
  });
  circuit.run(2);
  circuit.finish();
  circuit.run(2);
  expect(seen).toEqual(["0: 20", "1: 22", "end 2: 24"]);
});
