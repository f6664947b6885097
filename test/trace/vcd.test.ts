import { expect, test } from "vitest";
import { loadMachine, signalsOf, Simulation, VcdProbe } from "../../src/index.js";
import { casesIn, expected, startRun } from "../helpers/cases.js";
import { example } from "../helpers/command.js";
import { loadAssembly } from "../helpers/programs.js";
import { readVcd } from "../helpers/vcd-reader.js";

const cases = casesIn("rvex/cases");

async function dump(name: string, options = {}) {
  const testCase = cases.find((testCase) => testCase.name === name)!;
  const [run] = testCase.runs;
  const recorded = await record(startRun(testCase, run), run.cycles, options);
  return { ...recorded, rtl: expected(run) };
}

function clustered() {
  const machine = loadMachine("vex-2c");
  return record(new Simulation(machine, loadAssembly(example("clusters.s"), machine)), 95);
}

async function record({ circuit }: Simulation, cycles: number, options = {}) {
  const signals = signalsOf(circuit.netlist);
  const seen: number[][] = [];
  let text = "";
  circuit.attach(new VcdProbe(signals, (part) => (text += part), { title: "top", ...options }));
  circuit.attach({ sample: () => seen.push(signals.map(({ source }) => source.value >>> 0)) });
  circuit.run(cycles);
  circuit.finish();
  return { text, signals, seen, vcd: await readVcd(text) };
}

test.each([
  ["rvex", () => dump("cache-two-contexts")],
  ["vex", clustered],
])("on %s, another reader finds every signal's value in every cycle", async (_, trace) => {
  const { signals, seen, vcd } = await trace();
  expect([...vcd.variables.keys()].sort()).toEqual(
    ["clk", "cycle", ...signals.map(({ path }) => path)].sort(),
  );
  const wrong = signals.filter(
    ({ path, width }, index) =>
      vcd.variables.get(path)!.size !== width ||
      seen.some((values, cycle) => vcd.valueAt(path, cycle) !== values[index]),
  );
  expect(wrong.map(({ path }) => path)).toEqual([]);
});

test("it finds the RTL's stores, configurations and stops in the RTL's cycles", async () => {
  const { rtl, vcd } = await dump("reconfigure-two-contexts");
  expect(rtl.stores.length * rtl.configurations.length).toBeGreaterThan(0);
  for (const [cycle, , address, , value] of rtl.stores) {
    const requests = [0, 1, 2, 3].map((unit) =>
      ["command", "address", "data"].map((name) =>
        vcd.valueAt(`core.memoryUnit${unit}.port.request.${name}`, cycle),
      ),
    );
    expect(requests).toContainEqual([2, address, value]);
  }
  expect(vcd.changesOf("core.reconfiguration.configuration").slice(1)).toEqual(
    rtl.configurations.map(([cycle, word]) => [10 * cycle, word]),
  );
  expect(vcd.changesOf("core.control0.debug.done").at(-1)).toEqual([10 * rtl.done[0], 1]);
});

test("a window starts with every value, and keeps the numbers of its cycles", async () => {
  const { signals, seen, vcd } = await dump("kernel-fibonacci", { window: { from: 20, to: 22 } });
  expect(vcd.changesOf("cycle")).toEqual([20, 21, 22].map((cycle) => [10 * cycle, cycle]));
  expect(signals.map(({ path }) => vcd.valueAt(path, 20))).toEqual(seen[20]);
});

test("no name or code holds a $, whatever the machine is called", async () => {
  const { text, vcd } = await dump("stop-basic", { title: "my $end\n$var" });
  expect(vcd.title).toBe("my__end__var");
  const keywords = /\$(version|timescale|scope|upscope|var|enddefinitions|dumpvars|end)\b/g;
  expect(text.replace(keywords, "")).not.toContain("$");
});
