import { describe, expect, test } from "vitest";
import { parseElf } from "../../../src/binary/elf/container.js";
import { imageFromElf } from "../../../src/binary/elf/executable.js";
import {
  assembleObject,
  compile,
  defineOperation,
  link,
  loadMachine,
  memoryHost,
  simulate,
  Simulation,
  writeElf,
  type Plugin,
} from "../../../src/index.js";
import { cyclesOf, start, UNCACHED, vexWith } from "../../hardware/vex/machines.js";
import { projectFile } from "../../helpers/command.js";

const machine = loadMachine("vex-2c");
const inC = assembleObject(
  await compile(projectFile("test/simulation/custom/operations.c"), machine, { optimisation: 1 }),
  machine,
);

/** Its code is on line 2. */
const program = (code: string) => ({
  name: "a.s",
  text: `main::\n${code} ;; return $l0.0 ;;\n.data\ntable:: .word 10, 20, 30\nhalf: .half -4`,
});
const runWithC = (code: string) => simulate(machine, link([program(code), inC], machine));
const runWith = (code: string, ...plugins: Plugin[]) =>
  simulate(machine, link([program(code)], machine), { plugins });

describe("the machine file", () => {
  const plugins = [1, 2, 70].map((number) => ({ number, results: 1, evaluate: () => 7 }));
  function run(code: string, ...set: string[]) {
    const simulation = start(`_start:: ${code} ;; stop ;;`, vexWith(...UNCACHED, ...set), {
      ...{ plugins, check: true },
    });
    simulation.run(100);
    const messages = simulation.hazardMonitor!.hazards.map(({ message }) => message).join();
    return { result: simulation.view.result, messages, ...cyclesOf(simulation) };
  }

  test.each([
    [1, "asm,1 $r0.2 = 1", []],
    [2, "asm,70 $r0.2 = 1", []],
    [3, "asm,1 $r0.2 = 1", ["cluster.latency.customA=3", "cluster.latency.customA2=9"]],
    [4, "asm,70 $r0.2 = 1, 2, 3", ["cluster.latency.customB2=4"]],
    [5, "asm,70 $r0.2 = 1", ["cluster.latency.customB1=9", "custom.70.latency=5"]],
  ])("gives the latency %i to %s with %j", (latency, write, set) => {
    const after = (distance: number) =>
      run(`${write} ${distance ? " ;;".repeat(distance) : "|"} mov $r0.3 = $r0.2`, ...set);
    expect(after(latency)).toMatchObject({ result: 7, messages: "" });
    expect(after(latency - 1).result).toBe(0);
    if (latency > 1) expect(after(latency - 1).messages).toContain(`result takes ${latency}`);
  });

  const TWO = "asm,1 $r0.3 = 1 | asm,2 $r0.4 = 1";
  test.each([
    [TWO, [], ""],
    [TWO, ["cluster.custom=1"], "2 of the custom units of cluster 0"],
    [TWO, ["cluster.custom=1", 'custom.2.unit="own"'], ""],
    [`${TWO} | asm,2 $r0.5 = 1`, ['custom.2.unit="own"'], "2 of the asm,2 units of cluster 0"],
    [`${TWO} | asm,2 $r0.5 = 1`, ['custom.2.unit="own"', "custom.2.units=2"], ""],
    [
      `${TWO} | mpyll $r0.5 = $r0.0, 1`,
      ['custom.1.unit="mul"', "cluster.mul=1"],
      "2 of the multip",
    ],
    [TWO, ["custom.1.slots=4"], "5 of the issue slots"],
    ["asm,1 $r0.3 = 1, 2, 3, 4, 5 | asm,2 $r0.4 = 1000", [], "5 of the issue slots"],
    ["asm,1 $r0.3 = 1, 2, 3, 4, 5", ["cluster.width=1"], ""],
  ])("limits %s with %j", (code, set, message) => {
    const { result, messages, ...cycles } = run(code, ...set);
    expect(result).toBe(7);
    expect(messages).toMatch(message || /^$/);
    expect("oversubscribed" in cycles).toBe(message !== "");
  });

  test("a stop waits for the results", () => {
    expect(run("asm,70 $r0.3 = 1 | stop", "custom.70.latency=6").result).toBe(7);
  });

  test.each([
    ["custom.128.slots=1", /"128" is no custom operation; write its decimal number/],
    ["custom.3.units=2", /custom.3.units needs unit = "own"/],
    ["custom.3.latncy=2", /unknown key "custom.3.latncy"; did you mean "latency"/],
  ])("refuses %s", (assignment, message) => {
    expect(() => vexWith(assignment)).toThrow(message);
  });
});

describe("functions in C", () => {
  test("get eight sources and give four results, on any cluster", () => {
    const code = `c1 asm,9 $r1.2, $r1.3, $r1.4, $r1.5 = 5, 4, 30, 10, 700, 400, 1000, 4 ;;
      c1 add $r1.2 = $r1.2, $r1.3; c1 add $r1.4 = $r1.4, $r1.5 ;; c1 add $r1.2 = $r1.2, $r1.4 ;;
      c0=c1 mov $r0.3 = $r1.2; xnop 1`;
    expect(runWithC(code).result).toBe(1 + 20 + 300 + 4009);
  });

  test("read the program's memory, by name and through a pointer", () => {
    const code = "mov $r0.2 = 99 ;; stw table+8[$r0.0] = $r0.2 ;; ;; asm,2 $r0.3 = 2, half";
    expect(runWithC(code).result).toBe(95);
  });

  test("cost nothing: every counter is that of a run with a plugin, also from an ELF file", () => {
    const code = "asm,18 $r0.2 = 10, 31 ;; asm,3 $r0.3, $r0.4 = $r0.2, 50, 60";
    const plugins: Plugin[] = [
      { number: 18, evaluate: (a, b) => (a + b) >>> 1 },
      { number: 3, evaluate: (...all) => [Math.min(...all), Math.max(...all)] },
    ];
    const elf = writeElf(link([inC, program(code)], machine));
    const outcome = simulate(machine, imageFromElf(parseElf(elf)), { profile: true });
    const plain = link([program(code)], machine);
    expect(outcome).toEqual(simulate(machine, plain, { profile: true, plugins }));
    expect(outcome.result).toBe(20);
  });

  test("can print and end the run", () => {
    expect(runWithC("asm,99 $r0.3 = 5 ;; asm,0 1")).toMatchObject({
      ...{ status: "exited", result: 7, stdout: "" },
      stderr: "Error: opcode 99 not supported (2.5)\n",
    });
  });

  test("yield to a plugin", () => {
    const image = link([program("asm,18 $r0.3 = 2, 4"), inC], machine);
    expect(simulate(machine, image, { plugins: [{ number: 18, evaluate: () => 9 }] }).result).toBe(
      9,
    );
  });

  test.each([
    ["asm,3 $r0.3 = 0", /^a.s:2: asm,3 failed in sim_asm_op1, at .*division by zero/],
    ["asm,4 $r0.3 = table", /^a.s:2: .* at .*operations.c:24: a store to 0x.*its own file/],
    ["asm,2 $r0.3 = 0, 0", /^a.s:2: .* at .*operations.c:22: wild pointer: a load from 0x0/],
    ["asm,5 $r0.3 = 0", /^a.s:2: .* has not returned after 10,000,000 instructions/],
    ["asm,1 $r0.3, $r0.4, $r0.5 =", /^a.s:2: asm,1 with 3 results has no definition.*sim_asm_op3/],
    ["ldw $r0.3 = total[$r0.0]", /^a.s:2: "total" belongs to the custom operations in/],
  ])("%s is refused", (code, message) => {
    expect(() => runWithC(code)).toThrow(message);
  });
});

test("snapshots hold the state of both kinds, and a replay prints nothing twice", () => {
  const counter = defineOperation({
    ...{ number: 9, state: 1 },
    evaluate(step) {
      return (this.state[0] += step);
    },
  });
  const turn = "asm,9 $r0.2 = 2 ;; asm,0 $r0.2 ;; ";
  const image = link([program(`${turn.repeat(3)} asm,1 $r0.3 = 0`), inC], machine);
  let printed = "";
  const host = memoryHost({ stdout: (byte) => (printed += String.fromCharCode(byte)) });
  const simulation = new Simulation(machine, image, { host, plugins: [counter] });
  const snapshots = [];
  while (!simulation.over) {
    if (simulation.view.contexts[0].pc < 0x100) snapshots.push(simulation.circuit.snapshot());
    simulation.run(1);
  }
  const { cycle } = simulation;
  for (const snapshot of snapshots.filter((_, at) => at % 3 === 0).reverse()) {
    simulation.circuit.restore(snapshot);
    simulation.run(1000);
    expect([simulation.view.result, simulation.cycle, printed]).toEqual([12, cycle, "[2][6][12]"]);
  }
  expect(snapshots.length).toBeGreaterThan(20);
});

test.each([
  [() => [1, 2], /^a.s:2: asm,1 needs a number from its plugin, which gave 1, 2/],
  [() => undefined, /^a.s:2: asm,1 needs a number from its plugin, which gave undefined/],
  [(a: number, b: number) => a + b, /^a.s:2: asm,1 has 1 source, but its plugin takes 2/],
  [() => JSON.parse("{"), /^a.s:2: asm,1 failed in its plugin: /],
])("a faulty plugin is reported at the operation: %s", (evaluate, message) => {
  expect(() => runWith("asm,1 $r0.3 = 5", { number: 1, evaluate })).toThrow(message);
});

test("definitions are checked", () => {
  const evaluate = () => 0;
  expect(() => defineOperation({ number: 128, evaluate })).toThrow(/"number" must be .* 0 to 127/);
  expect(() =>
    runWith("asm,1", { number: 1, evaluate }, { number: 1, results: 2, evaluate }),
  ).toThrow(/define asm,1 twice/);
  expect(() => runWith("asm,2", { number: 1, evaluate })).toThrow(/^a.s:2: asm,2 .* no definition/);
});
