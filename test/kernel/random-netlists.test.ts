import fc from "fast-check";
import { expect, test } from "vitest";
import {
  clockGate,
  Component,
  input,
  output,
  register,
  sampled,
  syncReset,
  wire,
} from "../../src/kernel/index.js";
import { exposeScope } from "../../src/kernel/specialise/scopes.js";
import { circuitOf, watch } from "./parts.js";

const CYCLES = 12;

function mix(operation: number, a: number, b: number) {
  if (operation === 0) return (a + b + 1) | 0;
  return operation === 1 ? a ^ (b >> 1) : Math.imul(a, 3) ^ b;
}

class Logic extends Component {
  readonly enable = clockGate();
  readonly a = input(32);
  readonly b = input(32);
  readonly y = output(32);
  readonly odd = output(1);

  constructor(readonly operation: number) {
    super();
  }

  override evaluate() {
    this.y.value = mix(this.operation, this.a.value, this.b.value);
    this.odd.value = this.y.value & 1;
  }
}

class State extends Component {
  readonly enable = clockGate();
  readonly reset = syncReset();
  readonly d = sampled(input(32));
  readonly y;
  readonly odd;

  constructor(initial: number) {
    super();
    this.y = register({ width: 32, initial });
    this.odd = register({ width: 1, initial: initial & 1 });
  }

  override tick() {
    this.y.next = this.d.value;
    this.odd.next = this.d.value & 1;
  }
}
exposeScope([() => mix, () => Logic, () => State], []);

/** Nodes are numbered registers first. A register reads any node, and logic only earlier ones. */
const anyNetlist = fc
  .tuple(fc.integer({ min: 1, max: 6 }), fc.nat(14))
  .chain(([registers, gates]) => {
    const any = fc.nat(registers + gates - 1);
    const sometimes = (node: fc.Arbitrary<number>) => fc.option(node, { freq: 2, nil: undefined });
    const state = fc.record({
      initial: fc.integer(),
      d: any,
      enable: sometimes(any),
      reset: sometimes(any),
    });
    const logic = Array.from({ length: gates }, (_, index) => {
      const earlier = fc.nat(registers + index - 1);
      return fc.record({
        operation: fc.nat(2),
        a: earlier,
        b: earlier,
        enable: sometimes(earlier),
      });
    });
    return fc.record({
      states: fc.array(state, { minLength: registers, maxLength: registers }),
      logic: fc.tuple(...logic),
    });
  });
type Netlist = typeof anyNetlist extends fc.Arbitrary<infer T> ? T : never;

function reference({ states, logic }: Netlist): number[][] {
  const values = [...states.map(({ initial }) => initial), ...logic.map(() => 0)];
  return Array.from({ length: CYCLES }, () => {
    logic.forEach(({ operation, a, b, enable }, index) => {
      if (enable === undefined || values[enable] & 1) {
        values[states.length + index] = mix(operation, values[a], values[b]);
      }
    });
    const settled = [...values];
    states.forEach(({ initial, d, enable, reset }, index) => {
      if (reset !== undefined && settled[reset] & 1) values[index] = initial;
      else if (enable === undefined || settled[enable] & 1) values[index] = settled[d];
    });
    return settled;
  });
}

function build({ states, logic }: Netlist, seed: number, specialiseAfter: number) {
  const registers = states.map(({ initial }) => new State(initial));
  const gates = logic.map(({ operation }) => new Logic(operation));
  const nodes = [...registers, ...gates];
  states.forEach(({ d, reset }, index) => {
    wire(registers[index], { d: nodes[d].y });
    if (reset !== undefined) wire(registers[index], { reset: nodes[reset].odd });
  });
  logic.forEach(({ a, b }, index) => wire(gates[index], { a: nodes[a].y, b: nodes[b].y }));
  [...states, ...logic].forEach(({ enable }, index) => {
    if (enable !== undefined) wire(nodes[index], { enable: nodes[enable].odd });
  });
  const shuffle = <T>(items: readonly T[]) =>
    fc.sample(fc.shuffledSubarray([...items], { minLength: items.length }), {
      seed,
      numRuns: 1,
    })[0];
  const parts = Object.fromEntries(nodes.map((node, index) => [`node${index}`, node]));
  const circuit = circuitOf(parts, { shuffle, specialiseAfter });
  const read = () => nodes.map(({ y }) => y.value);
  return { circuit, watch: (cycles: number) => watch(circuit, cycles, read) };
}

const delay = fc.constantFrom(0, 3, Infinity);

test("any netlist, in any order, gives the values of a direct evaluation", () => {
  fc.assert(
    fc.property(anyNetlist, fc.nat(), delay, (netlist, seed, specialiseAfter) => {
      expect(build(netlist, seed, specialiseAfter).watch(CYCLES)).toEqual(reference(netlist));
    }),
  );
});

test("a snapshot of any cycle resumes in another circuit, which has another order", () => {
  fc.assert(
    fc.property(anyNetlist, fc.nat(CYCLES - 1), delay, (netlist, cut, specialiseAfter) => {
      const [first, second] = [1, 2].map((seed) => build(netlist, seed, specialiseAfter));
      first.circuit.run(cut);
      second.circuit.run(5);
      second.circuit.restore(first.circuit.snapshot());
      expect(second.watch(CYCLES - cut)).toEqual(reference(netlist).slice(cut));
    }),
  );
});
