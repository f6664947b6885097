import { expect, test } from "vitest";
import { formatReport, loadMachine, outcomeOf, simulate, Simulation } from "../../src/index.js";
import { casesIn, expected, startRun, type Run } from "../helpers/cases.js";
import { example } from "../helpers/command.js";
import { loadAssembly } from "../helpers/programs.js";

const runs = casesIn("rvex/cases")
  .flatMap((testCase) => testCase.runs.map((run: Run) => ({ testCase, run })))
  .filter(({ run }) => run.configurations?.length > 0);

/** From the cycles in which the RTL's CC changed. */
function residencesOf(run: Run) {
  const changes: number[][] = [
    [0, Number(run.initialConfiguration)],
    ...expected(run).configurations,
  ];
  const byWord = new Map<number, { word: number; visits: number; cycles: number }>();
  changes.forEach(([cycle, word], index) => {
    const { visits = 0, cycles = 0 } = byWord.get(word) ?? {};
    const end = changes.at(index + 1)?.[0] ?? run.cycles;
    if (end > cycle) byWord.set(word, { word, visits: visits + 1, cycles: cycles + end - cycle });
  });
  return [...byWord.values()];
}

test("cycles by configuration are the RTL's, and those by context the pipeline's", () => {
  expect(runs.length).toBeGreaterThan(20);
  runs.forEach(({ testCase, run }, index) => {
    const simulation = startRun(testCase, run, { specialiseAfter: index % 32 ? Infinity : 0 });
    simulation.circuit.run(run.cycles);
    const { configurations, contexts = [], counters } = outcomeOf(simulation);
    expect(configurations, testCase.name).toMatchObject(residencesOf(run));
    for (const { context, executionCycles, stallCycles, cycles } of contexts) {
      expect(executionCycles).toBe(counters[`core.context${context}.pipeline.cycles.issue`]);
      expect(executionCycles + stallCycles).toBeLessThanOrEqual(cycles);
    }
  });
});

const machine = loadMachine("rvex");
const image = loadAssembly(example("reconfigure.s"), machine);

test("a context counts until it stops, and a stall for each that it holds", () => {
  const free = simulate(machine, image, { configuration: 0x1100 });
  const held = simulate(machine, image, {
    configuration: 0x1100,
    stalls: [{ cycle: 3, cycles: 9 }],
  });
  // Context 1 skips the store to CRR, but pays for a taken branch.
  expect(free.contexts).toMatchObject([{ executionCycles: 12 }, { executionCycles: 11 }]);
  expect(Math.max(...free.contexts!.map(({ cycles }) => cycles))).toBe(free.cycles);
  expect(held.contexts).toEqual(
    free.contexts!.map((own) => ({ ...own, cycles: own.cycles + 9, stallCycles: 9 })),
  );
});

test("going back to a snapshot forgets the configurations since", () => {
  const simulation = new Simulation(machine, image);
  simulation.run(5);
  const [early, snapshot] = [outcomeOf(simulation), simulation.circuit.snapshot()];
  simulation.run();
  const late = outcomeOf(simulation);
  expect(late.configurations).toMatchObject([{ word: 0 }, { word: 0x1100 }]);
  simulation.circuit.restore(snapshot);
  expect(outcomeOf(simulation)).toEqual(early);
  simulation.run();
  expect(outcomeOf(simulation)).toEqual(late);
});

test("the report has the table only if there is more than one configuration or context", () => {
  const report = (name: string) =>
    formatReport(machine, simulate(machine, loadAssembly(example(name), machine)));
  expect(report("reconfigure.s")).toMatch(/\n {2}0x1100 +1 +\d+ .*\n {4}context 0 on 4 lanes /);
  expect(report("hello.s")).not.toContain("by configuration");
});
