import { describe, expect, test } from "vitest";
import { loadMachine, outcomeOf, simulate, type Machine } from "../../src/index.js";
import { MAX_HAZARDS } from "../../src/simulation/hazards.js";
import { casesIn, startRun } from "../helpers/cases.js";
import { build } from "./programs.js";

const PAUSE = ";; ".repeat(8);
const END = `${PAUSE} stop ;; ;;\n.data; one: .word 1; place: .word good`;
const check = (text: string, machine: Machine, options = {}) =>
  simulate(machine, build(`${text}\n${END}`, machine), {
    check: true,
    maxCycles: 20_000,
    ...options,
  });
const GOOD = `\n${PAUSE} goto end ;; good: mov $r0.3 = 1 ;; end:`;

/** Pairs whose reader leaves 1 in $r0.3 if it sees the result, and something else if it does not. */
const PAIRS = [
  ["add $r0.4 = $r0.0, 1", "add $r0.3 = $r0.4, 0"],
  ["mpyll $r0.4 = $r0.5, $r0.5", "or $r0.3 = $r0.0, $r0.4"],
  ["ldw $r0.4 = 0[$r0.6]", "add $r0.3 = $r0.4, 0"],
  ["cmpeq $b0.2 = $r0.0, 0", "slct $r0.3 = $b0.2, $r0.5, 0"],
  ["cmpeq $b0.2 = $r0.0, 0", "br $b0.2, good"],
  ["addcg $r0.9, $b0.1 = $b0.0, $r0.7, $r0.7", "addcg $r0.3, $b0.3 = $b0.1, $r0.0, $r0.0"],
  ["mov $l0.0 = $r0.5", "mov $r0.3 = $l0.0"],
  ["ldw $l0.0 = 0[$r0.6]", "mov $r0.3 = $l0.0"],
  ["ldw $l0.0 = 4[$r0.6]", "goto $l0.0"],
  ["ldbr 3[$r0.6]", "br $b0.0, good"],
];
const SET_UP = `mov $r0.5 = 1 ;; mov $r0.6 = one ;; mov $r0.7 = -1 ;; mov $r0.8 = end ;; ${PAUSE}
  mov $l0.0 = $r0.8 ${PAUSE}`;

describe.each([
  ["rvex", []],
  ["rvex", ["forwarding=false"]],
  ["rvex", ["lanes=2", "forwarding=false", "reg63IsLink=true"]],
])("on %s %j, a read is reported exactly when the hardware gives the old value", (name, set) => {
  const machine = loadMachine(name, { set });
  test.each(PAIRS)("%s, then %s", (writer, reader) => {
    for (let distance = 1; distance <= 5; distance++) {
      const text = `${SET_UP} ${writer} ${";; ".repeat(distance)} ${reader} ${GOOD}`;
      const { status, result, hazards } = check(text, machine);
      expect(status).toBe("exited");
      expect(hazards!.map(({ rule }) => rule)).toEqual(result === 1 ? [] : ["early-read"]);
    }
  });
});

const rvex = loadMachine("rvex");
const slow = loadMachine("rvex", { set: ["forwarding=false"] });

test("an early read names both lines and the remedy, and repeats are counted", () => {
  const { hazards, status } = check(
    `mov $r0.5 = 3 ;; good:
     ldw $r0.4 = one[$r0.0]; add $r0.5 = $r0.5, -1; cmpgt $b0.0 = $r0.5, 1 ;;
     add $r0.3 = $r0.4, $r0.4; br $b0.0, good ;;`,
    rvex,
  );
  expect(status).toBe("exited");
  expect(hazards).toMatchObject([{ rule: "early-read", cycle: 6, address: 24, count: 3 }]);
  expect(hazards![0].message).toMatch(
    /^a\.s:3: "add \$r0\.3 = \$r0\.4, \$r0\.4" reads \$r0\.4 1 cycle after "ldw \$r0\.4 = \w+\[\$r0\.0\]" \(a\.s:2\), whose result takes 2; it must come 1 cycle later$/,
  );
});

test("a stall does not count as distance, since results stand still too", () => {
  const text = "good: ldw $r0.4 = one[$r0.0] ;; mov $r0.3 = $r0.4 ;;";
  expect(check(text, loadMachine("rvex-cached"))).toMatchObject({
    ...{ result: 0, hazards: [{ rule: "early-read" }] },
  });
});

test("the squashed cycle of a call counts as distance", () => {
  const text = `ldw $r0.4 = one[$r0.0]; call $l0.0 = good ;; .align 32; good: mov $r0.3 = $r0.4 ;;`;
  expect(check(text, rvex)).toMatchObject({ result: 1, hazards: [] });
  expect(check(text, slow)).toMatchObject({ result: 0, hazards: [{ rule: "early-read" }] });
});

test("a narrow context takes longer over a bundle, which makes the same read safe", () => {
  const text = `good: ldw $r0.4 = 0[$r0.6]; nop; nop; nop ;; mov $r0.3 = $r0.4 ;;`;
  expect(check(text, rvex).hazards).toHaveLength(1);
  expect(check(text, rvex, { configuration: 0x8880 }).hazards).toEqual([]);
});

test("two writes to a register in one instruction are reported, but not those to $r0.0", () => {
  const { hazards } = check(
    "good: mov $r0.4 = 1; mov $r0.0 = 1; mov $r0.0 = 2\nmov $r0.4 = 2 ;;",
    rvex,
  );
  expect(hazards).toMatchObject([{ rule: "double-write", location: { line: 2 } }]);
});

test("on the ρ-VEX a later write wins over a slower one, so that is no hazard", () => {
  const text = "good: ldw $r0.4 = one[$r0.0] ;; mov $r0.4 = 5 ;; mov $r0.3 = $r0.4 ;;";
  expect(check(text, rvex)).toMatchObject({ result: 5, hazards: [] });
});

test("code that the program has rewritten is judged as it is now", () => {
  const { result, hazards } = check(
    `mov $r0.5 = 1 ;; good: mpyll $r0.4 = $r0.5, 3 ;; patched: mov $r0.3 = 0 ;;
     ldw $r0.6 = model[$r0.0]; cmpeq $b0.0 = $r0.5, 1; mov $r0.5 = 2 ${PAUSE}
     stw patched[$r0.0] = $r0.6 ${PAUSE} br $b0.0, good ;; goto end ;;
     model: mov $r0.3 = $r0.4 ;; end:`,
    rvex,
  );
  expect([result, hazards!.map(({ count }) => count)]).toEqual([3, [1]]);
});

test("the list is bounded", () => {
  const text = `good: ${"mpyll $r0.4 = $r0.4, 3 ;; ".repeat(MAX_HAZARDS + 21)}`;
  const { hazards, unlistedHazards } = check(text, rvex);
  expect([hazards!.length, unlistedHazards]).toEqual([MAX_HAZARDS, 20]);
});

const sound = casesIn("rvex/cases").filter(({ name }) =>
  /^(kernel-(fir|crc32)|random-(generic|irq|contexts|reconfigure)-10[0456]0)/.test(name),
);

test.each(sound)("$name, which the RTL runs right at every width, has no hazard", (testCase) => {
  for (const run of [testCase.runs[0], testCase.runs.at(-1)]) {
    const simulation = startRun(testCase, run, { check: true });
    simulation.run(run.cycles);
    expect(outcomeOf(simulation).hazards).toEqual([]);
  }
});

describe("on a vex core", () => {
  const machine = loadMachine("vex-2c");
  const rulesOf = (text: string) =>
    check(`good: ${text}`, machine).hazards!.map(({ rule }) => rule);

  test.each(PAIRS.slice(0, -1))(
    "%s, then %s: reported exactly if the value is old",
    (writer, reader) => {
      for (let distance = 1; distance <= 5; distance++) {
        const text = `${SET_UP} ${writer} ${";; ".repeat(distance)} ${reader} ${GOOD}`;
        const { result, hazards } = check(text, machine);
        expect(hazards!.map(({ rule }) => rule)).toEqual(result === 1 ? [] : ["early-read"]);
      }
    },
  );

  test("a multi-cycle nop counts as distance", () => {
    const text = (wait: number) => `ldw $r0.4 = one[$r0.0]; xnop ${wait} ;; mov $r0.3 = $r0.4 ;;`;
    expect([1, 2].map(text).map(rulesOf)).toEqual([["early-read"], []]);
  });

  test("two writes to a register in one instruction", () => {
    expect(rulesOf("mov $r0.4 = 1; mov $r0.4 = 2 ;;")).toEqual(["double-write"]);
  });

  test("a write that a slower one meets or overtakes", () => {
    const text = (gap: number) => `ldw $r0.4 = one[$r0.0] ${";; ".repeat(gap)} mov $r0.4 = 5 ;;`;
    expect([1, 2, 3].map(text).map(rulesOf)).toEqual([["write-order"], ["write-order"], []]);
  });
});

test("a binary for a larger machine oversubscribes the units of a smaller one", () => {
  const image = build(
    `good: mpyll $r0.4 = $r0.5, 3; mpyll $r0.6 = $r0.5, 5 ${END}`,
    loadMachine("vex"),
  );
  const { hazards } = simulate(loadMachine("vex", { set: ["clusters.0.mul=1"] }), image, {
    check: true,
  });
  expect(hazards).toMatchObject([{ rule: "oversubscribed", address: 4 }]);
  expect(hazards![0].message).toMatch(/takes 2 of the .*, but the machine has 1/);
});

test("a copy between clusters takes time", () => {
  const machine = loadMachine("vex-2c", { set: ["interconnect.latency=3"] });
  const text = (gap: number) =>
    `good: c1 mov $r1.4 = 1 ;; c0=c1 mov $r0.4 = $r1.4 ${";; ".repeat(gap)} mov $r0.3 = $r0.4 ;;`;
  expect(check(text(2), machine)).toMatchObject({ result: 0, hazards: [{ rule: "early-read" }] });
  expect(check(text(3), machine)).toMatchObject({ result: 1, hazards: [] });
});
