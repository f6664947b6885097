import { describe, expect, test } from "vitest";
import {
  Component,
  connect,
  counter,
  Histogram,
  input,
  inputs,
  modeGate,
  output,
  outputs,
  register,
  wire,
  type LogicBlock,
} from "../../src/kernel/index.js";
import { ElaborationError } from "../../src/kernel/netlist.js";
import { circuitOf, FlipFlop, Increment, Pin, watch } from "./parts.js";

function expectRefusal(parts: Record<string, Component>, message: string) {
  const { name } = new ElaborationError(message);
  expect(() => circuitOf(parts)).toThrow(expect.objectContaining({ name, message }));
}

/** Two paths that share nothing, described by `blocks`. */
class TwoPaths extends Component {
  readonly a = input(32);
  readonly b = input(32);
  readonly x = output(32);
  readonly y = output(32);

  constructor(private readonly blocks: (self: TwoPaths) => LogicBlock[]) {
    super();
  }

  override logic() {
    return this.blocks(this);
  }

  first() {
    this.x.value = this.a.value + 1;
  }

  second() {
    this.y.value = this.b.value * 2;
  }
}

function twoPaths(blocks: (self: TwoPaths) => LogicBlock[]) {
  const [source, paths] = [new Pin(32, 20), new TwoPaths(blocks)];
  wire(paths, { a: source.pin, b: paths.x });
  return { source, paths };
}

describe("an error names the signals", () => {
  test("of an input that nothing drives", () => {
    expectRefusal({ adder: new Increment() }, "nothing drives adder.a");
  });

  test("of an input that is driven twice", () => {
    const [left, right, adder] = [new Pin(), new Pin(), new Increment()];
    connect(adder.a, left.pin);
    connect(adder.a, right.pin);
    expectRefusal({ left, right, adder }, "adder.a is driven twice: left.pin and right.pin");
  });

  test("whose widths differ", () => {
    const [byte, adder] = [new Pin(8), new Increment()];
    connect(adder.a, byte.pin);
    expectRefusal({ byte, adder }, "adder.a has width 32, but its driver byte.pin has width 8");
  });

  test("of a register that is wired as an input", () => {
    const [source, flop] = [new Pin(), new FlipFlop()];
    wire(flop, { d: source.pin, q: source.pin });
    expectRefusal({ source, flop }, "flop.q is no input, yet source.pin drives it");
  });

  test("of an input whose driver is outside the design", () => {
    const adder = new Increment();
    connect(adder.a, new Pin().pin);
    expectRefusal({ adder }, "adder.a is driven by a signal of no component");
  });

  test("of inputs that drive each other", () => {
    const [left, right] = [new Pin(), new Pin()];
    connect(left.pin, right.pin);
    connect(right.pin, left.pin);
    expectRefusal({ left, right }, "these inputs only drive each other: left.pin, right.pin");
  });

  test("of a combinational loop, in the direction of flow and without bystanders", () => {
    const [after, a, b, c] = Array.from({ length: 4 }, () => new Increment());
    connect([b.a, c.a, a.a, after.a], [a.y, b.y, c.y, c.y]);
    expectRefusal(
      { after, a, b, c },
      "combinational loop: c.y -> a.y -> b.y -> c.y; put a register in it",
    );
  });

  test("of an output without a step", () => {
    const idle = new (class extends Component {
      readonly y = output(1);
    })();
    expectRefusal({ idle }, "no combinational step drives idle.y");
  });

  test("of a mode gate that no register drives", () => {
    const source = new Pin(1);
    const setter = new (class extends Component {
      readonly changing = modeGate();
    })();
    connect(setter.changing, source.pin);
    expectRefusal(
      { source, setter },
      "setter.changing is a mode gate, so a register must drive it, not source.pin",
    );
  });

  test.each<[string, (self: TwoPaths) => LogicBlock[]]>([
    ["paths has no method third", ({ x, y }) => [{ reads: [], drives: [x, y], run: "third" }]],
    [
      "paths drives source.pin, which is not its output",
      ({ a }) => [{ reads: [], drives: [a], run: "first" }],
    ],
    [
      "two logic blocks drive paths.x",
      ({ x }) => ["first", "second"].map((run) => ({ reads: [], drives: [x], run })),
    ],
    [
      "combinational loop: paths.x -> paths.x; put a register in it",
      ({ a, b, x, y }) => [{ reads: [a, b], drives: [x, y], run: "first" }],
    ],
  ])("of logic blocks: %s", (message, blocks) => expectRefusal(twoPaths(blocks), message));

  test("of a component that is in two places", () => {
    const pin = new Pin();
    expectRefusal({ a: pin, b: pin }, "b is the same object as a; connect them by ports");
  });

  test("of two parts with one name", () => {
    const top = new (class extends Component {
      readonly lane = [register(1)];
      readonly lane0 = register(1);
    })();
    expectRefusal({ top }, "two things are called top.lane0");
  });
});

test("a register breaks a loop", () => {
  const [adder, flop] = [new Increment(), new FlipFlop(5)];
  connect([adder.a, flop.d], [flop.q, adder.y]);
  expect(watch(circuitOf({ adder, flop }), 3, () => adder.y.value)).toEqual([6, 7, 8]);
});

test("logic blocks break a false loop, in whatever order they are listed", () => {
  const parts = twoPaths(({ a, b, x, y }) => [
    { reads: [b], drives: [y], run: "second" },
    { reads: [a], drives: [x], run: "first" },
  ]);
  circuitOf(parts);
  expect(parts.paths.y.value).toBe(42);
});

test("parts are named after their fields", () => {
  const top = new (class extends Component {
    readonly lane = [new Pin(), new Pin()];
    readonly stage2 = [register(1)];
    readonly bus = { request: inputs({ valid: { width: 1, tiedTo: 0 } }) };
    readonly hits = counter();
    readonly stalls = new Histogram(["none", "memory"]);
  })();
  const circuit = circuitOf({ top });
  expect([...circuit.netlist.ports.values()].map(({ path }) => path)).toEqual([
    "top.lane0.pin",
    "top.lane1.pin",
    "top.stage2_0",
    "top.bus.request.valid",
  ]);
  expect(circuit.counters()).toEqual({ "top.hits": 0, "top.stalls.memory": 0 });
});

test("a bundle's names need not be identifiers", () => {
  const bundle = outputs({ "byte-enable": { width: 4, initial: 3 }, 7: { width: 3, initial: 5 } });
  expect([bundle["byte-enable"].value, bundle[7].value]).toEqual([3, 5]);
});

test("ports of different shapes do not connect", () => {
  expect(() => connect([input(1)], [output(1), output(1)])).toThrow("cannot connect 2 ports to 1");
  expect(() => connect<unknown>(inputs({ a: 1 }), outputs({ b: 1 }))).toThrow("different shapes");
});

test.each([0, 33, 1.5])("no signal is %d bits wide", (width) => {
  expect(() => register(width)).toThrow(`a signal is 1 to 32 bits wide, not ${width}`);
});
