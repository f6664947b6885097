import { join } from "node:path";
import { expect, test } from "vitest";
import { loadMachine, outcomeOf, Simulation } from "../../src/index.js";
import { benchMachine, fixture, observed, recordEvents } from "../helpers/cases.js";
import { scratch } from "../helpers/command.js";
import { loadSrec } from "../helpers/programs.js";

const machine = benchMachine("align2");
const image = loadSrec(fixture("rvex/cases/kernel-crc32/prog.srec"));

function run(options, prepare = (simulation: Simulation) => void simulation) {
  const simulation = new Simulation(machine, image, options);
  const events = recordEvents(simulation);
  prepare(simulation);
  simulation.run(100_000);
  return { ...outcomeOf(simulation), ...observed(events, 4) };
}

const values = ({ stores }) => stores.map(([, ...rest]) => rest);

test("a request from outside takes as long as one from the program", () => {
  // Section 6 of the RTL's facts: a store in cycle w shows in CC from w + 9 + n, here with n = 3.
  const { configurations } = run({ reconfigurations: [{ cycle: 20, configuration: 0x8800 }] });
  expect(configurations).toEqual([[32, 0x8800]]);
});

test.each([0, Infinity])("requests wait for each other (specialised after %d)", (after) => {
  const words = [0x8800, 0x0888, 0x0000, 0x8088];
  const reconfigurations = words.map((configuration) => ({ cycle: 5, configuration }));
  const steered = run({ steerable: true, specialiseAfter: after }, (simulation) => {
    simulation.run(3);
    simulation.steer({ reconfigurations });
  });
  expect(steered.configurations.map(([, word]) => word)).toEqual(words);
  expect(values(steered)).toEqual(values(run({})));
});

test("stalls add their cycles, also where they overlap, and change nothing else", () => {
  const stalls = [10, 12, 40].map((cycle) => ({ cycle, cycles: 5 }));
  const [plain, stalled] = [run({}), run({ stalls })];
  expect(stalled.cycles).toBe(plain.cycles + 15);
  expect(values(stalled)).toEqual(values(plain));
});

test("a reconfiguration waits for a context that is stalled in a double fetch", () => {
  const stalled = (cycle: number) =>
    run({
      configuration: 0x8880,
      reconfigurations: [0x0000, 0x8800].map((configuration) => ({ cycle: 20, configuration })),
      stalls: [cycle, cycle + 6].map((own) => ({ cycle: own, cycles: 5 })),
    });
  const expected = values(run({}));
  for (let cycle = 24; cycle < 34; cycle++) expect(values(stalled(cycle))).toEqual(expected);
});

test("what cannot be served is refused", () => {
  const reconfigurations = [{ cycle: 1, configuration: 0x0112 }];
  expect(() => run({ reconfigurations })).toThrow(/0x0112 is no configuration/);
  expect(() => new Simulation(loadMachine("vex"), undefined, { reconfigurations })).toThrow(
    /only a ρ-VEX/,
  );
  const text = 'extends = "rvex"\n[wires]\n"core.control0.irq" = "core.control1.debug.done"\n';
  const wired = loadMachine(join(scratch({ "wired.toml": text }), "wired.toml"));
  expect(new Simulation(wired, image, { steerable: true }).cycle).toBe(0);
  expect(
    () => new Simulation(wired, image, { interrupts: [{ cycle: 1, context: 0, id: 1 }] }),
  ).toThrow(/interrupt line of context 0 is driven by the \[wires\]/);
});
