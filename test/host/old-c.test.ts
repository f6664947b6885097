import { join } from "node:path";
import { expect, test } from "vitest";
import { makeRule, preprocessC, translateC } from "../../src/host/clang/front-end.js";
import { loadMachine, loadProgram, simulate, type BuildOptions } from "../../src/index.js";
import { scratch } from "../helpers/command.js";

async function resultOf(files: Record<string, string>, options: BuildOptions = {}) {
  const [folder, machine] = [scratch(files), loadMachine("vex")];
  const sources = Object.keys(files).filter((name) => name.endsWith(".c"));
  const paths = sources.map((name) => join(folder, name));
  return simulate(machine, await loadProgram(paths, machine, options)).result;
}

test("a plain inline function links without being inlined, however many files have it", async () => {
  const files = {
    "max.h": "inline int max(int a, int b) { return a > b ? a : b; }",
    "main.c": '#include "max.h"\nmain() { return max(3, 4) + other(); }',
    "other.c": '#include "max.h"\nother() { return max(20, 10); }',
  };
  expect(await resultOf(files, { optimisation: 0 })).toBe(24);
});

test("later keywords may be names, and HP's macros and flags apply", async () => {
  const source = `#if defined _vex_ && defined _big_endian && !defined __vex__
    int inline = 100, restrict = 20;
    main() { char c = 200; return inline + restrict + __VEXC__ * (c > 0); }
    #endif`;
  const options = { unsignedChar: true, undefines: ["__vex__"] };
  expect(await resultOf({ "main.c": source }, options)).toBe(123);
});

test("an inline module is refused with its line", async () => {
  const folder = scratch({ "a.c": "int x;\ninline_use maths;\n" });
  await expect(translateC(join(folder, "a.c"))).rejects.toThrow(
    /a\.c:2: Multiflow's inline_use is not supported; .*static inline/,
  );
});

test("the preprocessor alone gives the text, or a rule for make", async () => {
  const folder = scratch({
    "a.c": '#include <stddef.h>\n#include "n.h"\n#pragma trip_count(N)\nint x = N;',
    "n.h": "#define N 7",
  });
  const file = join(folder, "a.c");
  expect(await preprocessC(file)).toMatch(/#pragma trip_count\(7\)\nint x = 7;/);
  const rule = (await makeRule(file)).replaceAll("\\\n", "").trim().split(/\s+/);
  expect(rule).toEqual(["a.o:", file, join(folder, "n.h")]);
});
