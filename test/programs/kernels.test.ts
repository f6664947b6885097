import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import { loadMachine, loadProgram, simulate } from "../../src/index.js";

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

describe.each(["rvex", "vex", "vex-4c"])("on %s", (name) => {
  const machine = loadMachine(name);

  test.each(kernels)("%s prints what it does on the host, with no hazard", async (kernel) => {
    const image = await loadProgram([`${FOLDER}/${kernel}.c`], machine);
    const options = { check: true, maxCycles: MAX_CYCLES };
    const { trap, hazards, status, stdout, result } = simulate(machine, image, options);
    expect({ trap, hazards, status, stdout, result }).toEqual({
      trap: undefined,
      hazards: [],
      status: "exited",
      stdout: hostOutputs[kernel],
      result: 0,
    });
  });
});
