import { expect, test } from "vitest";
import { link, loadMachine, outcomeOf, Simulation } from "../../src/index.js";
import type { SimulationOptions } from "../../src/index.js";
import { taLogOf, type TaLog } from "../../src/simulation/ta-log.js";
import { formatTaLog } from "../../src/trace/ta-log.js";
import { example } from "../helpers/command.js";
import { loadAssembly } from "../helpers/programs.js";

function start(text: string, set: string[] = [], options: SimulationOptions = {}) {
  const machine = loadMachine("vex", { set });
  const image = link(
    [
      {
        name: "p.s",
        text: text.replaceAll(/ ?(;;|\|) ?/g, (all) => `\n${all.includes(";") ? ";;\n" : ""}`),
      },
    ],
    machine,
  );
  return new Simulation(machine, image, { profile: true, ...options });
}

function run(text: string, set: string[] = []) {
  const simulation = start(text, set);
  expect(simulation.run(1e6)).toBe(true);
  return { log: taLogOf(simulation), outcome: outcomeOf(simulation), machine: simulation.machine };
}

/** Stores to 600 lines, each with a prefetch of a line that nothing uses. */
const SWEEP = `_start:: call $l0.0 = sweep ;; stop ;;
sweep:: mov $r0.2 = 0x10000 ;;
1: stw 0[$r0.2] = $r0.0 | add $r0.2 = $r0.2, 32 ;;
cmplt $b0.0 = $r0.2, 0x10000 + 600 * 32 | xnop 1 ;;
br $b0.0, 1b ;;
pft 0[$r0.2] ;; ldw $r0.3 = 4[$r0.2] ;; ldw.d $r0.4 = 1[$r0.0] | xnop 2 ;; return $l0.0 ;;`;

function expectFormulas(log: TaLog, branchStall = 1): void {
  const { branches, instructionStalls, dataStalls, dataCache, prefetches } = log;
  const taken = branches.takenConditional + branches.takenUnconditional;
  expect(log.totalCycles).toBe(log.executionCycles + log.stallCycles);
  expect(log.stallCycles).toBe(taken * branchStall + instructionStalls.total + dataStalls.total);
  expect(instructionStalls.dueToMisses).toBe(45 * log.instructionCache.misses);
  expect(dataStalls.dueToMisses).toBe(36 * dataCache.misses);
  const fills = dataCache.misses + (prefetches?.misses ?? 0);
  const writes = dataCache.writeBacks + (prefetches?.writeBacks ?? 0);
  expect(log.busCycles).toBe(instructionStalls.dueToMisses + 36 * fills + 33 * writes);
  const rows = log.flatProfile ?? [];
  expect(rows.reduce((sum, own) => sum + own.totalCycles, 0)).toBe(log.totalCycles);
  expect(rows.reduce((sum, own) => sum + own.dataCacheCycles, 0)).toBe(dataStalls.dueToMisses);
}

test("the figures of a loop are those counted by hand, and keep HP's formulas", () => {
  const { log, outcome } = run(SWEEP, ["branchPenalty=2"]);
  expectFormulas(log, 2);
  expect(log).toMatchObject({
    totalCycles: outcome.cycles,
    executionCycles: 3 + 600 * 4 + 6,
    nops: 600 + 2,
    operations: outcome.operations,
    branches: { notTaken: 1, takenConditional: 599, takenUnconditional: 2 },
    // Each of the 256 sets gets its first line free of a write-back.
    dataCache: { accesses: 602, misses: 600, writeBacks: 600 - 256 },
    prefetches: { accesses: 1, misses: 1, usedTooEarly: 1, writeBacks: 1 },
    widths: { 1: 3 + 600 * 2 + 4, 2: 600 },
  });
  expect(log.flatProfile?.[0]).toMatchObject({ name: "sweep", dataCacheCycles: 600 * 36 });
});

test("the text has HP's labels and columns", async () => {
  const { log, machine } = run(SWEEP);
  const text = formatTaLog(machine, log, { seconds: 0.5 });
  await expect(text).toMatchFileSnapshot("../fixtures/vex/sweep.ta-log.txt");
});

test("the stream cache has a column of its own", () => {
  const { log, machine } = run(SWEEP.replace("stw", "stw.s"), ["dcache.stream=true"]);
  expect([log.dataCache.misses, log.streamCache?.misses]).toEqual([0, 600]);
  expect(formatTaLog(machine, log, { seconds: 1 })).toMatch(
    /^ {4}Misses \(Miss Rate\): +0 \( {2}0\.00%\) +600 \(100\.00%\)$/m,
  );
});

const calls = (...names: string[]) =>
  SWEEP.replace(
    /.*/,
    `_start:: mov $r0.1 = 0x8000 ;; ${names.map((name) => `call $l0.0 = ${name} ;;`).join(" ")} stop ;;`,
  );

test.each([
  [0, ["sim_ta_disable", "sweep"]],
  [1, ["sim_ta_disable", "sweep", "sim_ta_disable", "sim_ta_enable", "sweep"]],
  [2, ["sweep", "sim_ta_disable", "sweep", "sim_ta_enable", "sweep", "sim_ta_disable"]],
  [1, ["sim_ta_enable", "sweep", "sim_ta_finish", "sweep", "sim_ta_enable", "sweep"]],
])("%i sweeps count of %j, in log, report and profile alike", (counted, names) => {
  const { log, outcome } = run(calls(...names));
  expectFormulas(log);
  expect(log.branches.takenConditional).toBe(599 * counted);
  expect(outcome).toMatchObject({ cycles: log.totalCycles, executionCycles: log.executionCycles });
  expect(outcome.functions?.sweep?.executionCycles ?? 0).toBe(2407 * counted);
  const sweeps = names.filter((name) => name === "sweep").length;
  expect(outcome.wholeRun?.executionCycles).toBeGreaterThan(2407 * sweeps);
});

test("a snapshot takes the pauses back with it", () => {
  const simulation = start(calls("sweep", "sim_ta_disable", "sweep", "sim_ta_enable"), [], {
    profile: false,
  });
  simulation.run(1000);
  const snapshot = simulation.circuit.snapshot();
  simulation.run();
  const first = taLogOf(simulation);
  simulation.circuit.restore(snapshot);
  simulation.run();
  expect(taLogOf(simulation)).toEqual(first);
});

test.each(["vex", "rvex-cached"])("on %s, counts that pass 32 bits stay exact", (name) => {
  const START = 2 ** 32 - 3;
  const machine = loadMachine(name);
  const image = loadAssembly(example("hello.s"), machine);
  const [plain, late] = [0, START].map((from) => {
    const simulation = new Simulation(machine, image, { specialiseAfter: 0 });
    const snapshot = simulation.circuit.snapshot();
    simulation.circuit.restore({
      ...snapshot,
      cycle: from,
      counters: snapshot.counters.fill(from),
    });
    simulation.run(1e5);
    return simulation;
  });
  const [small, large] = [outcomeOf(plain), outcomeOf(late)];
  expect(large.cycles).toBe(START + small.cycles);
  for (const [path, count] of Object.entries(small.counters)) {
    expect([path, large.counters[path]]).toEqual([path, START + count]);
  }
  if (name !== "vex") return;
  expect(large.executionCycles).toBe(2 * START + small.executionCycles);
  const text = formatTaLog(machine, taLogOf(late), { seconds: 1 });
  expect(text).toMatch(
    new RegExp(`^Total Cycles: +${START + small.cycles} \\(8589\\.9\\d msec\\)`),
  );
  expect(text).toMatch(new RegExp(`^Executed operations: +${START + small.operations}$`, "m"));
});
