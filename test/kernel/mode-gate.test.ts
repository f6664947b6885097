import fc from "fast-check";
import { expect, test } from "vitest";
import { Component, input, modeGate, output, syncReset, wire } from "../../src/kernel/index.js";
import { exposeScope } from "../../src/kernel/specialise/scopes.js";
import { circuitOf, Pulses, watch } from "./parts.js";

/** Holds the time at which its gate was last high. */
class Setter extends Component {
  readonly changing = modeGate();
  readonly reset = syncReset();
  readonly time = input(32);
  readonly mode = output({ width: 32, initial: -1 });

  override evaluate() {
    this.mode.value = this.time.value;
  }
}

class Follower extends Component {
  readonly mode = input(32);
  readonly copy = output(32);

  override evaluate() {
    this.copy.value = this.mode.value;
  }
}
exposeScope([() => Setter, () => Follower], []);

function design(changes: number[], resets: number[], specialiseAfter: number) {
  const [change, reset] = [new Pulses(changes), new Pulses(resets)];
  const [setter, follower] = [new Setter(), new Follower()];
  wire(setter, { changing: change.high, reset: reset.high, time: change.time });
  wire(follower, { mode: setter.mode });
  const circuit = circuitOf({ change, reset, setter, follower }, { specialiseAfter });
  return { circuit, watch: (cycles: number) => watch(circuit, cycles, () => follower.copy.value) };
}

test("outputs behind a mode gate hold until it is high, or until a reset", () => {
  const cycles = fc.array(fc.nat(29), { maxLength: 6 });
  const delay = fc.constantFrom(0, 2, Infinity);
  fc.assert(
    fc.property(cycles, cycles, delay, (changes, resets, specialiseAfter) => {
      let mode = -1;
      const wanted = Array.from({ length: 30 }, (_, cycle) => {
        if (resets.includes(cycle - 1)) mode = -1;
        if (changes.includes(cycle)) mode = cycle;
        return mode;
      });
      expect(design(changes, resets, specialiseAfter).watch(30)).toEqual(wanted);
    }),
  );
});

test("a design may have more modes than are given code", () => {
  const changes = Array.from({ length: 50 }, (_, index) => 3 * index);
  const wanted = changes.flatMap((cycle) => [cycle, cycle, cycle]);
  expect(design(changes, [], 0).watch(150)).toEqual(wanted);
});

test("a snapshot brings back its mode", () => {
  const { circuit, watch } = design([1, 6], [], 0);
  circuit.run(3);
  const snapshot = circuit.snapshot();
  circuit.run(9);
  circuit.restore(snapshot);
  expect(watch(5)).toEqual([1, 1, 1, 6, 6]);
});
