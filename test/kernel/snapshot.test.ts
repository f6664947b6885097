import { expect, test } from "vitest";
import {
  Component,
  counter,
  optionalInput,
  PagedMemory,
  Ram,
  register,
} from "../../src/kernel/index.js";
import { circuitOf, UpCounter } from "./parts.js";

/** Adds `step` to each kind of state in every cycle. */
class Accumulator extends Component {
  readonly step = optionalInput(8, 1);
  readonly sum = register(32);
  readonly memory = new PagedMemory();
  readonly total = counter();
  readonly ram;

  constructor(words = 2) {
    super();
    this.ram = new Ram(words);
  }

  get state() {
    return [this.sum.value, this.ram.words[1], this.memory.read(8), this.total.count];
  }

  override tick() {
    const step = this.step.value;
    this.sum.next = this.sum.value + step;
    this.ram.words[1] += step;
    this.memory.write(8, this.memory.read(8) + step, -1);
    this.total.count += step;
  }
}

test("a snapshot holds the cycle, pins, registers, storage and counters, and can be used again", () => {
  const part = new Accumulator();
  const circuit = circuitOf({ part });
  circuit.drive(part.step, 5);
  circuit.run(3);
  const snapshot = circuit.snapshot();
  for (let round = 0; round < 2; round++) {
    circuit.drive(part.step, 100);
    circuit.run(4);
    circuit.restore(snapshot);
    expect([circuit.cycle, ...part.state]).toEqual([3, 15, 15, 15, 15]);
    circuit.run(1);
    expect(part.state).toEqual([20, 20, 20, 20]);
  }
});

test("a counter beyond 32 bits comes back exactly", () => {
  const [from, to] = [new Accumulator(), new Accumulator()];
  from.total.count = 2 ** 53 - 1;
  circuitOf({ to }).restore(circuitOf({ from }).snapshot());
  expect(to.total.count).toBe(2 ** 53 - 1);
});

test.each([
  ["other signals", new UpCounter()],
  ["a smaller RAM", new Accumulator(2)],
  ["a larger RAM", new Accumulator(8)],
])("a snapshot of a design with %s is refused", (_, other) => {
  const circuit = circuitOf({ part: new Accumulator(4) });
  expect(() => circuit.restore(circuitOf({ other }).snapshot())).toThrow("a different design");
});
