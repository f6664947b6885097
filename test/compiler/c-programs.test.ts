/** Each NAME.expected is what NAME.c prints when built with `gcc -m32 -msse2 -mfpmath=sse`. */
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { interpretC, loadMachine, loadProgram, simulate } from "../../src/index.js";
import { projectFile } from "../helpers/command.js";

const folder = projectFile("test/compiler/programs");
const CRAMPED = ["cluster.registers=16", "cluster.branchRegisters=1", "cluster.latency.load=5"];

const builds = [
  { machine: loadMachine("rvex"), optimisation: 2 },
  { machine: loadMachine("vex-4c"), optimisation: 0 },
  { machine: loadMachine("vex-2c", { set: CRAMPED }), optimisation: 2 },
  { machine: loadMachine("c6201"), optimisation: 2 },
] as const;

describe.each(readdirSync(folder).filter((name) => name.endsWith(".c")))("%s", (name) => {
  const file = `${folder}/${name}`;
  const stdout = readFileSync(file.replace(/\.c$/, ".expected"), "utf8");

  test.each([0, 2])("prints the host's output in the interpreter, at -O%i", async (level) => {
    expect(await interpretC([file], { optimisation: level })).toEqual({ result: 0, stdout });
  });

  test.each(builds)("and on $machine.name, at -O$optimisation", async ({ machine, ...options }) => {
    const image = await loadProgram([file], machine, options);
    expect(simulate(machine, image, { check: true })).toMatchObject({
      status: "exited",
      result: 0,
      stdout,
      hazards: [],
    });
  });
});
