import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import {
  loadMachine,
  loadProgram,
  machineNames,
  proveGeneric,
  simulate,
} from "../../dist/index.js";
import { withoutEngine } from "../helpers/outcomes.js";
import { isSampled } from "../helpers/sampling.js";

const FOLDER = "programs/kernels";
/** Several times what any kernel needs, so that a miscompiled loop fails soon. */
const MAX_CYCLES = 1_000_000;

/** What each kernel prints when the host's C compiler builds it. */
const hostOutputs = JSON.parse(readFileSync("test/fixtures/kernels.json", "utf8")) as Record<
  string,
  string
>;

const kernels = readdirSync(FOLDER)
  .filter((file) => file.endsWith(".c"))
  .map((file) => basename(file, ".c"))
  .sort();

test("the fixture and the README list just the kernels that there are", () => {
  const rows = readFileSync(`${FOLDER}/README.md`, "utf8").match(/(?<=^\| `)\w+/gm);
  expect(Object.keys(hostOutputs).sort()).toEqual(kernels);
  expect(rows?.sort()).toEqual(kernels);
});

const plainCycles = new Map<string, number>();
const others = machineNames().filter((name) => name !== "rvex");

describe.each(machineNames())("on %s", (name) => {
  const machine = loadMachine(name);
  // The default machine runs all, and the others take turns, so each kernel meets one of them too.
  const turn = others.indexOf(name);
  const own = kernels.filter(
    (_, index) => name === "rvex" || isSampled(index + turn, others.length),
  );

  test.each(own)("%s prints what it does on the host, on both engines", async (kernel) => {
    const image = await loadProgram([`${FOLDER}/${kernel}.c`], machine);
    const options = { check: true, maxCycles: MAX_CYCLES };
    const clocked = simulate(machine, image, options);
    const { trap, hazards, status, stdout, result, cycles } = clocked;
    if (name === "rvex") plainCycles.set(kernel, cycles);
    expect({ trap, hazards, status, stdout, result }).toEqual({
      trap: undefined,
      hazards: [],
      status: "exited",
      stdout: hostOutputs[kernel],
      result: 0,
    });
    const compiled = simulate(machine, image, { engine: "compiled", maxCycles: MAX_CYCLES });
    expect(withoutEngine(compiled)).toEqual({
      ...withoutEngine(clocked),
      hazards: undefined,
      unlistedHazards: undefined,
    });
    expect(compiled.compiledCycles).toBeGreaterThan(0.95 * cycles);
  });
});

describe("built generic", () => {
  const machine = loadMachine("rvex");
  const ratios: number[] = [];

  test.each(kernels)("%s is proved so, and prints the same at 8, 4 and 2 lanes", async (kernel) => {
    const file = `${FOLDER}/${kernel}.c`;
    const image = await loadProgram([file], machine, { generic: true });
    expect(proveGeneric(machine, image)).toMatchObject({ violations: [], unproved: [] });
    const runs = [0x0000, 0x8800, 0x8880].map((configuration) =>
      simulate(machine, image, { configuration, maxCycles: MAX_CYCLES, engine: "compiled" }),
    );
    for (const run of runs) expect(run).toMatchObject({ stdout: hostOutputs[kernel], result: 0 });
    const plain =
      plainCycles.get(kernel) ?? simulate(machine, await loadProgram([file], machine)).cycles;
    ratios.push(runs[0].cycles / plain);
  });

  test("they take at most 5% more cycles at 8 lanes, in the geometric mean", () => {
    const logs = ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0);
    expect(Math.exp(logs / ratios.length)).toBeLessThanOrEqual(1.05);
  });
});
