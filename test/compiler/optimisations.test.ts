import { describe, expect, test } from "vitest";
import { collectProfile, compile, loadMachine, loadProgram } from "../../src/index.js";
import { simulate, Simulation, type BuildOptions } from "../../src/index.js";
import { projectFile, scratch } from "../helpers/command.js";

const FILE = projectFile("test/compiler/optimisations.c");
const ITEMS = 4096;
const vex = loadMachine("vex");

async function functionsWith(options: BuildOptions, machine = vex) {
  const image = await loadProgram([FILE], machine, { optimisation: 3, ...options });
  const outcome = simulate(machine, image, { check: true, profile: true });
  expect(outcome).toMatchObject({ status: "exited", result: 0, hazards: [] });
  return outcome.functions!;
}

const [best, rolled] = [await functionsWith({}), await functionsWith({ unrolling: 0 })];

test("an unrolled sum keeps the memory unit busy", () => {
  expect(rolled.sum.executionCycles).toBeGreaterThanOrEqual(3 * (ITEMS - 3));
  expect(best.sum.executionCycles).toBeLessThan(1.25 * ITEMS);
});

test("a split accumulator does not wait for a slow ALU", async () => {
  const slow = await functionsWith({}, loadMachine("vex", { set: ["cluster.latency.alu=4"] }));
  expect(slow.sum.executionCycles).toBeLessThan(2 * ITEMS);
});

test("seven operations in a row become a tree of three levels", () => {
  expect(best.chain.executionCycles).toBe(3);
});

test("dismissible loads run ahead of a loop's exits, which takes -O3", async () => {
  const careful = await functionsWith({ optimisation: 2, unrolling: 2 });
  expect(careful.length.executionCycles).toBeGreaterThanOrEqual(5 * (ITEMS - 1));
  expect(best.length.executionCycles).toBeLessThan(2 * ITEMS);
});

test("a path that calls nothing opens no frame", () => {
  // A comparison, a branch, the sum, its move and the return.
  expect(Math.round(best.mostly_leaf.operations / ITEMS)).toBe(5);
});

test("prefetches hide the misses of a slow walk through memory", async () => {
  const stalls = ({ upwards }: typeof best) => upwards.cycles - upwards.executionCycles;
  expect(stalls(best)).toBeGreaterThan((36 * ITEMS) / 8);
  expect(stalls(await functionsWith({ prefetch: true }))).toBeLessThan(stalls(best) / 5);
});

test("a second cluster takes its share of an unrolled loop", async () => {
  const clustered = await functionsWith({}, loadMachine("vex-2c"));
  expect(clustered.sum.executionCycles).toBeLessThan(0.75 * best.sum.executionCycles);
});

test("a profile straightens a path that was guessed wrongly, and slows nothing down", async () => {
  const image = await loadProgram([FILE], vex, { optimisation: 3, instrument: true });
  const counting = new Simulation(vex, image);
  counting.run(1e7);
  const guided = await functionsWith({ branchProfile: collectProfile(counting) });
  // It saves a taken branch for each item.
  expect(best.unusual.cycles - guided.unusual.cycles).toBeGreaterThan(0.95 * ITEMS);
  for (const name of ["sum", "length", "mostly_leaf"])
    expect(guided[name].executionCycles, name).toBeLessThanOrEqual(best[name].executionCycles);
});

describe("a loop's pragmas", () => {
  async function scheduleOf(pragmas: string) {
    const source = `void f(int *to, int *from, int n) {\n${pragmas}\nwhile (n--) *to++ = *from++ + 1; }`;
    const { text } = await compile(`${scratch({ "a.c": source })}/a.c`, vex, { optimisation: 3 });
    return { stores: text.match(/\bstw\b/g)?.length, waits: text.match(/\bxnop\b/g)?.length ?? 0 };
  }

  test.each([
    ["unroll_amount(1, 1)", 1],
    ["unroll_amount(3, 2)", 6 + 1],
  ])("%s leaves %i stores", async (pragma, stores) => {
    expect((await scheduleOf(`#pragma ${pragma}`)).stores).toBe(stores);
  });

  test("ivdep lets loads pass stores, so the copies no longer wait", async () => {
    const unrolled = "#pragma unroll_amount(6, 1)";
    const [plain, promised] = [
      await scheduleOf(unrolled),
      await scheduleOf(`${unrolled}\n#pragma ivdep`),
    ];
    expect(plain.waits - promised.waits).toBe(6);
  });
});
