/** Each step is run twice: by JavaScript itself, and as the code that the specialiser writes. */
import { runInThisContext } from "node:vm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Component, optionalInput, output, Ram, register } from "../../src/kernel/index.js";
import type { Signal } from "../../src/kernel/signal.js";
import { exposeScope } from "../../src/kernel/specialise/scopes.js";
import { Specialiser } from "../../src/kernel/specialise/statements.js";
import { CodeUnit } from "../../src/kernel/specialise/values.js";
import { circuitOf, watch } from "./parts.js";

class Subject extends Component {
  readonly a = output(32);
  readonly y = output(32);
  readonly steady = optionalInput(32, 3);
  readonly lanes = [5, -6, 7, 0].map((initial) => output({ width: 32, initial }));
  readonly ram = new Ram(4);
  readonly size = 4;

  get doubled() {
    return 2 * this.a.value;
  }
}

const HELPERS = {
  twice: "(x) => x + x",
  bump: "(x) => ++x",
  second: "(x, y) => y",
  swapIn: "(signal, x) => (signal.value = 9) + x",
  scaled: "function (x, by = 3) { return x * by; }",
  clamp: "function (signal, x) { if (x > signal.value) return signal.value; return x; }",
  store: "function (signal, x) { if (x & 1) return; signal.value = x; }",
  total:
    "function (signals) { let sum = 0; for (const one of signals) sum += one.value; return sum; }",
  factorial: "function (n) { return n < 2 ? 1 : n * factorial(n - 1); }",
};

/** Makes `body` a method of a module that has registered its names, as the build would. */
function define(body: string): () => void {
  const helpers = Object.entries(HELPERS).map(([name, code]) => `const ${name} = ${code};`);
  const getters = [...Object.keys(HELPERS), "step"].map((name) => `() => ${name}`);
  const module = `(expose) => { "use strict"; ${helpers.join("\n")}
    function step() { ${body} }
    expose([${getters.join()}], []);
    return step; }`;
  return runInThisContext(module)(exposeScope);
}

/** Expects the same state from both, and returns the specialised code. */
function compare(body: string, stimuli = [0, 1, 2, -7, 100]): string {
  const step = define(body);
  const [plain, special] = [new Subject(), new Subject()];
  const unit = new CodeUnit(new Set([special.steady as Signal]));
  const code = new Specialiser(unit).statement({
    callee: step,
    self: { known: special },
    values: [],
  });
  const run = unit.instantiate(unit.define([], code)) as () => void;
  const state = ({ a, y, lanes, ram }: Subject) => [
    ...[a, y, ...lanes].map(({ value }) => value),
    ...ram.words,
  ];
  for (const stimulus of stimuli) {
    plain.a.value = special.a.value = stimulus;
    step.call(plain);
    run();
    expect(state(special), body).toEqual(state(plain));
  }
  return code;
}

const CALLED_AS_IT_IS = /^k\d+\.call\(k\d+\);\s*$/;

test.each([
  ["destructuring", "const { a, y: out } = this; out.value = a.value - -this.size;"],
  [
    "a constant that keeps an old value",
    "const old = this.a.value; this.a.value++; this.y.value = old;",
  ],
  ["shadowing", "const x = 1; { const x = this.a.value; this.y.value = x; } this.y.value += x;"],
  ["a long loop", "for (let i = 0; i < 100; i++) this.y.value += i;"],
  [
    "a loop that moves its counter",
    "for (let i = 0; i < 9; i++) { i += this.a.value & 1; this.y.value += i; }",
  ],
  [
    "a loop with two counters",
    "for (let i = 0, bit = 1; i < 4; i++, bit <<= 1) this.y.value ^= this.a.value & bit;",
  ],
  ["recursion", "this.y.value = factorial(12) + factorial(this.a.value & 3);"],
  ["a helper that stays a call", "this.y.value = total(this.lanes) + this.a.value;"],
  [
    "a missing object behind a known test",
    "if (this.lanes[9]) this.y.value = this.lanes[9].value; else this.y.value++;",
  ],
  ["a getter", "this.y.value = this.doubled;"],
  ["a default argument", "this.y.value = scaled(2) + scaled(2, undefined) + scaled(2, 5);"],
  [
    "a helper that changes its parameter",
    "let x = this.a.value; this.y.value = bump(x) + x + bump(this.a.value);",
  ],
  ["an argument that the helper overwrites", "this.y.value = swapIn(this.a, this.a.value);"],
  ["an argument that the helper does not take", "store(this.y, 2, this.a.value++);"],
])("it keeps the meaning of %s", (_, body) => {
  expect(compare(body)).not.toMatch(CALLED_AS_IT_IS);
});

test.each([
  ["switch", "switch (this.a.value) { case 1: this.y.value = 4; break; default: this.y.value++; }"],
  ["a closure", "this.lanes.forEach((lane) => (lane.value += this.a.value));"],
  ["a label", "outer: for (let i = 0; i < 3; i++) for (;;) { this.y.value++; continue outer; }"],
  ["an unknown global", "this.y.value = Number(this.a.value > 1);"],
])("a step with %s is called as it is", (_, body) => {
  expect(compare(body)).toMatch(CALLED_AS_IT_IS);
});

test("loops, fields and steady signals leave no trace", () => {
  const code = compare(`for (let i = 0; i < this.size; i++)
    if (i < this.steady.value) this.y.value += this.lanes[i].value;`);
  expect(code).not.toMatch(/for|if|lanes|steady/);
  expect(code.match(/\+=/g)).toHaveLength(3);
});

const { block } = fc.letrec<Record<"value" | "statement" | "block", string>>((tie) => {
  const [value, block] = [tie("value"), tie("block")];
  /** Source text, with a random choice in each gap. */
  const js = (text: TemplateStringsArray, ...gaps: fc.Arbitrary<string>[]) =>
    fc.tuple(...gaps).map((parts) => String.raw(text, ...parts));
  const place = fc.constantFrom(
    "x",
    "this.y.value",
    "this.lanes[i & 3].value",
    "this.ram.words[x & 3]",
  );
  const leaf = fc.oneof(
    place,
    fc.constantFrom("0", "2", "(-1)", "i", "c", "this.a.value", "this.steady.value"),
  );
  const operator = fc.constantFrom("+", "-", "&", "^", "<<", ">>>", "<", "===", "&&", "||", ",");
  const bound = fc.oneof(
    fc.constantFrom("0", "3"),
    js`(${leaf} & 3)`.filter((text) => !/\bi\b/.test(text)),
  );
  return {
    value: fc.oneof(
      { maxDepth: 3 },
      leaf,
      js`((${value} ${operator} ${value}) | 0)`,
      js`(${value} ? ${value} : ${value})`,
      js`(${place} = ${value})`,
      js`(${fc.constantFrom("twice", "bump", "scaled", "~", "Math.clz32")}(${value}) | 0)`,
      js`second(${value}, ${value})`,
      js`(${fc.constantFrom("clamp", "swapIn")}(this.y, ${value}) | 0)`,
    ),
    statement: fc.oneof(
      { maxDepth: 3 },
      js`${place} ^= ${value};`,
      js`store(this.a, ${value});`,
      js`if (${value}) ${block} else ${block}`,
      js`if (${value}) return;`,
      js`{ const d = ${value}; { const c = d; ${block} } }`,
      js`for (let i = 0; i < ${bound}; i++) {
        ${block} if (${value}) ${fc.constantFrom("break", "continue")}; ${block} }`,
    ),
    block: fc
      .array(tie("statement"), { minLength: 1, maxLength: 2 })
      .map((list) => `{ ${list.join(" ")} }`),
  };
});

test("it keeps the meaning of random steps", () => {
  fc.assert(
    fc.property(block, fc.array(fc.integer(), { minLength: 3 }), (body, stimuli) => {
      const code = compare(`const i = 1, c = 6; let x = 2; ${body} this.y.value ^= x;`, stimuli);
      expect(code).not.toMatch(CALLED_AS_IT_IS);
    }),
  );
});

test("a circuit leaves its registered steps behind once it is warm, and still heeds its pins", () => {
  const callers: boolean[] = [];
  const note = () => callers.push(/Stepper\.tick/.test(new Error().stack ?? ""));
  class Stepper extends Component {
    readonly step = optionalInput(8, 1);
    readonly sum = register(32);
    override tick() {
      note();
      this.sum.next = this.sum.value + this.step.value;
    }
  }
  exposeScope([() => Stepper], [() => note]);
  const part = new Stepper();
  const circuit = circuitOf({ part }, { specialiseAfter: 2 });
  circuit.run(5);
  expect(callers).toEqual([true, true, true, false, false]);
  circuit.drive(part.step, 10);
  expect(watch(circuit, 6, () => part.sum.value)).toEqual([5, 15, 25, 35, 45, 55]);
});
