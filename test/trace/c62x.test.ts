import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cyclesByCause, CAUSES } from "../../src/explore/report/cycle-causes.js";
import {
  estimateCost,
  EventProbe,
  link,
  loadCostModel,
  loadMachine,
  loadProgram,
} from "../../src/index.js";
import { sideBySide, simulate, Simulation, WaveProbe, type TraceEvent } from "../../src/index.js";
import { gccPrograms } from "../helpers/c6x.js";
import { chromiumPath, launchChromium } from "../helpers/chromium.js";
import { example, scratch } from "../helpers/command.js";
import { loadAssembly } from "../helpers/programs.js";
import { sweepIn } from "../helpers/sweeps.js";
import { openPage, writtenPage } from "./open-page.js";

const BANKS = example("c6201/banks.s");

/** One load and one store of external memory, and one load on the chip. */
const OFF_CHIP = `
        .global _start
_start: MVKL .S1 0x2100000, A6
||      MVKL .S2 0x80000000, B6
        MVKH .S1 0x2100000, A6
||      MVKH .S2 0x80000000, B6
        STH .D1T1 A6, *+A6[1]
        LDW .D1T1 *A6, A5
        LDW .D2T2 *B6, B5
        NOP 4
        IDLE
`;

function built(text: string, set: string[] = []) {
  const machine = loadMachine("c6201", { set });
  return { machine, image: link([{ name: "test.s", text }], machine) };
}

test("the memory interface's requests are events", () => {
  const { machine, image } = built(OFF_CHIP);
  const simulation = new Simulation(machine, image);
  const events: TraceEvent[] = [];
  simulation.circuit.attach(
    new EventProbe(simulation, (own) => events.push(own), { kinds: ["bus"] }),
  );
  simulation.run();
  expect(events).toMatchObject([
    { bus: "emif", write: true, address: 0x2100002 },
    { bus: "emif", write: false, address: 0x2100000 },
  ]);
});

test("a drawing keeps the unit that does the same in every cycle", () => {
  const { machine, image } = built(
    `.global _start\n_start: ${"ADD .L1 1, A4, A4\n".repeat(9)} IDLE`,
  );
  const simulation = new Simulation(machine, image);
  const probe = new WaveProbe(simulation, { window: { from: 7, to: 10 } });
  simulation.circuit.attach(probe);
  simulation.run();
  expect(probe.diagram()!.signal.filter(({ name }) => name.endsWith(".word"))).toMatchObject([
    { name: "core.L1.e1.word", data: ["ADD .L1 1, A4, A4"] },
  ]);
});

test("two runs side by side show the registers that a longer latency spoils", async () => {
  const runs = [5, 6].map((latency) => {
    const machine = loadMachine("c6201", { set: [`loadLatency=${latency}`] });
    return {
      name: `${latency}`,
      simulation: new Simulation(machine, loadAssembly(BANKS, machine)),
      mark: 14,
    };
  });
  const { signal } = JSON.parse(
    await sideBySide(runs, { format: ".json", title: "", before: 2, after: 5 }),
  );
  const row = (name: string) => signal.find((own) => own.name === name).data;
  expect([row("5: core.A.file.r8"), row("6: core.A.file.r8")]).toEqual([["0", "0x13"], ["0"]]);
  expect(row("6: .M1")).toEqual(["MPY .M1X A5, B5, A7"]);
});

test.skipIf(!chromiumPath)(
  "the page shows packets, units and phases",
  async ({ onTestFinished }) => {
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const { values, texts } = await openPage(
      browser,
      writtenPage([BANKS, "-m", "c6201"]).file,
      "#8",
    );
    expect([await values(".D2"), await values("E1")]).toEqual([["LDH .D2T2 *B4, B5"], ["0x10"]]);
    expect((await texts(".disassembly .current .text")).slice(0, 2)).toEqual([
      "   LDH .D1T1 *A4, A5",
      "|| LDH .D2T2 *B4, B5",
    ]);
    expect(await texts(".disassembly .current.ends")).toHaveLength(1);
    expect((await texts(".source .current")).join()).toContain("one stall");
  },
  60_000,
);

describe("energy and area", () => {
  const model = loadCostModel();
  const costOf = (text: string, ...set: string[]) => {
    const { machine, image } = built(text, set);
    const outcome = simulate(machine, image);
    return { outcome, ...estimateCost(machine, outcome, model) };
  };
  const WORD_NJ = 0.64;

  test.each(["c6201", "c6201-cached"])("leave nothing of %s out", (name) => {
    const machine = loadMachine(name);
    const { energy, area } = estimateCost(
      machine,
      simulate(machine, loadAssembly(BANKS, machine)),
      model,
    );
    expect([...energy.leftOut, ...area.leftOut]).toEqual([]);
    expect(
      Math.min(area.parts.programRam, area.parts.dataRam, energy.parts.dataRam),
    ).toBeGreaterThan(0);
  });

  test("charge external memory a word for data, and eight for a fetch", () => {
    expect(costOf(OFF_CHIP).energy.parts.external).toBeCloseTo(2 * WORD_NJ);
    const { outcome, energy } = costOf(OFF_CHIP, 'codeIn=["external"]');
    const words = 2 + 8 * (outcome.counters["external.reads"] - 1);
    expect(energy.parts.external / (words * WORD_NJ)).toBeCloseTo(1, 1);
  });

  test.each([
    "crossPaths=2",
    "loadLatency=6",
    "multiplyLatency=3",
    "branchLatency=7",
    "dataRam.banks=8",
    "programRam.size=0x20000",
  ])("grow with %s", (setting) =>
    expect(costOf(OFF_CHIP, setting).area.total).toBeGreaterThan(costOf(OFF_CHIP).area.total),
  );
});

test("the causes of cycles are the counts of GCC's case", async () => {
  const { folder, expected } = gccPrograms().find(({ name }) => name === "asmloops-O2")!;
  const machine = loadMachine("c6201");
  const { cycles, counters } = simulate(
    machine,
    await loadProgram([join(folder, "prog.elf")], machine),
  );
  const counts = cyclesByCause(cycles, counters);
  expect(Object.fromEntries(CAUSES.map(({ column }, at) => [column, counts[at]]))).toMatchObject({
    issueCycles: expected.executePackets,
    latencyCycles: expected.issueCycles - expected.executePackets,
    bankStalls: expected.bankStalls,
    ...{ instructionStalls: 0, dataStalls: 0, branchCycles: 0 },
  });
});

test("a sweep builds anew for a latency or a byte order, but not for banks or wait states", () => {
  const folder = scratch({
    "sum.dot": "digraph { iterations = 8; x [op=load]; y [op=add]; x -> y; y -> y [distance=1]; }",
    "sweep.toml": `programs = ["sum.dot"]
[fixed]
machine = "c6201"
[vary]
endian = ["little", "big"]
loadLatency = [5, 8]
dataRam.banks = [4, 1]
emif.waitStates = [4, 9]
`,
  });
  const { points, statistics } = JSON.parse(sweepIn(folder, ["--json", "-j", "1"]).stdout);
  expect(statistics).toMatchObject({ ran: 16, failed: 0, builds: 4 });
  expect(new Set(points.map(({ result }) => result)).size).toBe(1);
});

test("a program can pause its statistics", async () => {
  const text = `void sim_ta_disable(void), sim_ta_enable(void);
volatile int count;
int main(void) { sim_ta_disable(); while (count < 1000) count++; sim_ta_enable(); }`;
  const machine = loadMachine("c6201");
  const image = await loadProgram([join(scratch({ "pause.c": text }), "pause.c")], machine);
  const { counters, cycles, wholeRun } = simulate(machine, image);
  expect(counters["dataRam.writes"]).toBeLessThan(100);
  expect(wholeRun!.cycles - cycles).toBeGreaterThan(1000 * 5);
}, 60_000);
