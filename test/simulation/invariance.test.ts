/** What must not change a run: the order of the components, and being saved and resumed. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { memoryHost } from "../../src/hardware/devices/memory-host.js";
import { loadMachine, loadProgram, outcomeOf, signalsOf, Simulation } from "../../src/index.js";
import { casesIn, expected, replay, startRun } from "../helpers/cases.js";
import { example } from "../helpers/command.js";
import { shuffledBy } from "../kernel/parts.js";

const runs = casesIn("rvex/cases").flatMap((testCase) =>
  testCase.runs.map((run, index) => ({ title: `${testCase.name} ${index}`, testCase, run })),
);
const firstRuns = runs.filter(({ title }) => title.endsWith(" 0"));
const specialiseAfter = fc.constantFrom(0, 7, Infinity);

const stateOf = (simulation: Simulation) => ({
  outcome: outcomeOf(simulation),
  signals: signalsOf(simulation.circuit.netlist)
    .map(({ source }) => source.value)
    .join(),
  results: Array.from({ length: 256 }, (_, word) => simulation.read(0x8000 + 4 * word)).join(),
});

test("every case matches the RTL with its components in a shuffled order", () => {
  firstRuns.forEach(({ title, testCase, run }, seed) => {
    const shuffled = replay(testCase, run, { shuffle: shuffledBy(seed) });
    expect(shuffled, title).toMatchObject(expected(run));
  });
});

test("a run resumed in a fresh simulation ends in the same state", () => {
  const anyRun = fc.nat(runs.length - 1);
  fc.assert(
    fc.property(anyRun, fc.nat(), specialiseAfter, (index, cut, specialiseAfter) => {
      const { testCase, run } = runs[index];
      const [original, resumed] = [0, 1].map(() => startRun(testCase, run, { specialiseAfter }));
      original.circuit.run(cut % run.cycles);
      const snapshot = original.circuit.snapshot();
      original.circuit.run(run.cycles - original.cycle);
      resumed.circuit.restore(snapshot);
      resumed.circuit.run(run.cycles - resumed.cycle);
      expect(stateOf(resumed)).toEqual(stateOf(original));
    }),
    { numRuns: 40 },
  );
});

test.each(["cache-reconfigure 0", "reconfigure-during-trap 0", "sleep-wake 0", "irq-nested 0"])(
  "%s can change hands at every cycle",
  (name) => {
    const { testCase, run } = runs.find(({ title }) => title === name)!;
    const [straight, ...relay] = [0, 1, 2].map(() => startRun(testCase, run));
    straight.circuit.run(run.cycles);
    for (let cycle = 0; cycle < run.cycles; cycle++) {
      relay[0].circuit.run(1);
      relay[1].circuit.restore(relay[0].circuit.snapshot());
      relay.reverse();
    }
    expect(stateOf(relay[0])).toEqual(stateOf(straight));
  },
);

test("going back prints nothing twice", async () => {
  const machine = loadMachine("rvex");
  const printed: number[] = [];
  const simulation = new Simulation(machine, await loadProgram([example("hello.s")], machine), {
    host: memoryHost({ stdout: (byte) => printed.push(byte) }),
  });
  simulation.run(40);
  const snapshot = simulation.circuit.snapshot();
  simulation.run(100);
  simulation.circuit.restore(snapshot);
  simulation.run(10_000);
  expect(Buffer.from(printed).toString()).toBe("Hello from the ρ-VEX!\n");
});
