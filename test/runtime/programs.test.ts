/**
 * Each NAME.expected is what NAME.c prints with glibc, given the arguments, input and files below:
 * `gcc -m32 -msse2 -mfpmath=sse -fno-builtin NAME.c -lm -latomic && TZ=UTC ./a.out`.
 */
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { loadMachine, loadProgram, programHost, simulate } from "../../src/index.js";
import { projectFile, scratch } from "../helpers/command.js";
import { FULL } from "../helpers/sampling.js";

interface Setting {
  readonly args?: readonly string[];
  readonly stdin?: string;
  readonly filesBefore?: Record<string, string>;
  readonly filesAfter?: Record<string, string>;
  readonly stderr?: string;
  readonly exitStatus?: number;
}

const SETTINGS: Record<string, Setting | undefined> = {
  files: {
    filesBefore: { "given.txt": "first line\n 42 rest\n" },
    filesAfter: { "kept.txt": "flushed at exit" },
  },
  jumps: { stderr: "jumps.c:100: main: Assertion `jumps == 0' failed.\n", exitStatus: 134 },
  process: {
    args: ["one", "", "two words", "ρ"],
    stdin: "10 20\n12 words\nlast line",
    stderr: "process: Numerical argument out of domain\n",
    exitStatus: 42,
  },
};

const PROGRAMS = projectFile("test/runtime/programs");
const names = readdirSync(PROGRAMS)
  .filter((file) => file.endsWith(".c"))
  .map((file) => basename(file, ".c"));

const filesIn = (folder: string) =>
  Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]),
  );

/** What is not plain C differs on the C62x: the host device's byte order, and `setjmp`. */
const onC6201 = names.filter((name) => FULL || name in SETTINGS);
const runs = [...names.map((name) => [name, "rvex"]), ...onC6201.map((name) => [name, "c6201"])];

test.for(runs)("%s.c behaves on %s as it does with glibc", async ([name, machineName]) => {
  const machine = loadMachine(machineName);
  const setting = SETTINGS[name] ?? {};
  const { args = [], stdin = "", filesAfter = {}, stderr = "", exitStatus = 0 } = setting;
  // An optimising Clang would work out many of the calls itself.
  const image = await loadProgram([join(PROGRAMS, `${name}.c`)], machine, { optimisation: 0 });
  const folder = scratch(setting.filesBefore);
  const host = programHost({ folder });

  const run = simulate(machine, image, { host, args: [name, ...args], stdin, maxCycles: 1e7 });
  host.close();

  expect(run.trap).toBeUndefined();
  expect(run.stdout).toBe(readFileSync(join(PROGRAMS, `${name}.expected`), "utf8"));
  expect(run).toMatchObject({ status: "exited", result: exitStatus, stderr });
  expect(filesIn(folder)).toEqual(filesAfter);
});
