import { expect, test } from "vitest";
import { formatReport, loadMachine, outcomeOf, simulate, type Outcome } from "../../src/index.js";
import { casesIn, startRun } from "../helpers/cases.js";
import { asIfCompiled, build, EVERY_KIND } from "./programs.js";

const rvex = loadMachine("rvex");

function expectTotals({ functions, lines, cycles, executionCycles, operations }: Outcome) {
  for (const table of [functions!, lines!]) {
    const sum = (key: "cycles" | "executionCycles" | "operations") =>
      Object.values(table).reduce((total, cost) => total + cost[key], 0);
    expect([sum("cycles"), sum("executionCycles"), sum("operations")]).toEqual([
      ...[cycles, executionCycles, operations],
    ]);
  }
}

const CALLS = `.source "p.c"
  .type _start, @function; .type leaf, @function; .type unused, @function
  _start:: mov $r0.5 = 3                     ## line 1
  ;; .align 32
  again: call $l0.0 = leaf                   ## line 2
  ;; .align 32
  ;; stop                                    ## line 3
  ;; ;; .align 32
  leaf: mpyll $r0.3 = $r0.5, $r0.5           ## line 10
  add $r0.5 = $r0.5, -1                      ## line 11
  ;; ;; cmpgt $b0.0 = $r0.5, 0               ## line 11
  ;; br $b0.0, leaf                          ## line 12
  ;; return $l0.0                            ## line 13
  ;; unused: ;;`;

test("a function has its own cycles, with the penalties of its branches", () => {
  const outcome = simulate(rvex, build(CALLS, rvex), { profile: true });
  // Three rounds of four instructions and a return; two of the branches and the return are taken.
  // The return goes to an address that needs a second fetch.
  expect(outcome.functions!.leaf).toEqual({ cycles: 17, executionCycles: 13, operations: 13 });
  expect(Object.keys(outcome.functions!).sort()).toEqual(["_start", "leaf"]);
  expect(outcome.lines).toMatchObject({
    "p.c:10": { executionCycles: 4, operations: 3 },
    "p.c:11": { executionCycles: 5, operations: 6 },
    "p.c:12": { cycles: 5, executionCycles: 3, operations: 3 },
  });
  expectTotals(outcome);
  expect(formatReport(rvex, outcome)).toMatch(/^ {2}leaf +17 +[\d.]+% +13 +13 +0\.76$/m);
});

test("a miss is charged to the function that is fetched, and never to one that does not run", () => {
  const machine = loadMachine("rvex-cached");
  const text =
    "_start:: call $l0.0 = far ;; stop ;; ;; .align 256; far: ;; ;; ;; return $l0.0 ;; unused: ;;";
  const outcome = simulate(machine, build(text, machine), { profile: true });
  const { counters, functions } = outcome;
  const miss = counters["core.context0.pipeline.stalls.instructionMemory"] / 4;
  expect(Object.keys(functions!).sort()).toEqual(["_start", "far"]);
  expect(functions!.far.cycles).toBe(4 + 2 + 2 * miss);
});

test.each(EVERY_KIND)("on $title, a run that is cut short or traps adds up too", ({ machine }) => {
  const image = build(asIfCompiled("main:\nstw 0[$r0.0] = $r0.0 ## line 1"), machine);
  for (const maxCycles of [0, 2, 9, 40, 1000])
    expectTotals(simulate(machine, image, { profile: true, maxCycles }));
});

test.each(
  casesIn("rvex/cases").filter(({ name }) =>
    /contexts|cache-|trap-retry|mid-bundle|sleep-wake|widths/.test(name),
  ),
)("the profile of $name adds up to the core's own counters", (testCase) => {
  const run = testCase.runs.at(-1);
  const simulation = startRun(testCase, run, { profile: true });
  simulation.run(run.cycles);
  expectTotals(outcomeOf(simulation));
});

test("the report accounts for the cycles in which a context sleeps", () => {
  const testCase = casesIn("rvex/cases").find(({ name }) => name === "sleep-wake")!;
  const simulation = startRun(testCase, testCase.runs[0]);
  simulation.run(testCase.runs[0].cycles);
  const report = formatReport(simulation.machine, outcomeOf(simulation));
  const [table] = report.slice(report.indexOf("by cause")).split("\n\n");
  const rows = table.match(/^ {2}\D+\d+/gm)!;
  expect(rows.at(-1)).toContain("asleep");
  expect(rows.reduce((sum, row) => sum + Number(/\d+/.exec(row)), 0)).toBe(simulation.cycle);
});
