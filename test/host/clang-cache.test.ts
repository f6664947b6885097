import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { runClang } from "../../src/host/clang/process.js";
import { loadMachine, loadProgram, simulate, type BuildOptions } from "../../src/index.js";
import { scratch } from "../helpers/command.js";

vi.mock("../../src/host/clang/process.js", { spy: true });

function project() {
  const folder = scratch({
    "main.c": '#define NAME "more.h"\n#include "n.h"\n#include NAME\nmain() { return N + MORE; }',
    "n.h": "#ifndef N\n#define N 3\n#endif",
    "more.h": "#define MORE 10",
  });
  const cacheFolder = join(folder, "cache");
  /** The program's result, and whether Clang was needed for it. */
  const run = async (options: BuildOptions = {}, name = "vex") => {
    vi.mocked(runClang).mockClear();
    const machine = loadMachine(name);
    const image = await loadProgram([join(folder, "main.c")], machine, { cacheFolder, ...options });
    return [simulate(machine, image).result, vi.mocked(runClang).mock.calls.length > 0];
  };
  return { folder, cacheFolder, run };
}

test("Clang runs again only when a source, a header or a flag has changed", async () => {
  const { folder, run } = project();
  expect(await run()).toEqual([13, true]);
  expect(await run()).toEqual([13, false]);
  expect(await run({}, "rvex")).toEqual([13, false]);
  expect(await run({ defines: ["N=4"] })).toEqual([14, true]);
  writeFileSync(join(folder, "n.h"), "#define N 5");
  expect(await run()).toEqual([15, true]);
  writeFileSync(join(folder, "more.h"), "#define MORE 20");
  expect(await run()).toEqual([25, true]);
  expect(await run()).toEqual([25, false]);
});

test("a damaged entry is rebuilt", async () => {
  const { cacheFolder, run } = project();
  await run();
  const entry = join(cacheFolder, readdirSync(cacheFolder)[0]);
  const text = readFileSync(entry, "utf8");
  for (const damaged of ["", text.slice(0, -40), text.replace("ret i32 13", "ret i32 14")]) {
    expect(damaged).not.toBe(text);
    writeFileSync(entry, damaged);
    expect(await run()).toEqual([13, true]);
  }
  expect(await run()).toEqual([13, false]);
});

test("a cache that cannot be written is done without", async () => {
  const { folder, run } = project();
  expect(await run({ cacheFolder: join(folder, "main.c", "cache") })).toEqual([13, true]);
});
