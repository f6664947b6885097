/**
 * Each NAME.expected is from the host: `gcc -D'__int40_t=long long' -D'__builtin_assume(x)='`, with
 * c6x.h and c62x/models.c.
 */
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { interpretC, loadMachine, loadProgram, simulate } from "../../src/index.js";
import { FORMS } from "../../src/isa/c62x/forms.js";
import { example, projectFile, scratch } from "../helpers/command.js";

const FOLDER = projectFile("test/runtime/c62x");
const LITTLE = { target: { isa: "c62x", endian: "little" } } as const;

async function outputOn(name: string, file: string, options = {}) {
  const machine = loadMachine(name);
  return simulate(machine, await loadProgram([file], machine, options)).stdout;
}

test.each([join(FOLDER, "intrinsics.c"), example("c6201/saturating-filter.c")])(
  "%s prints what it does on the host, in either byte order",
  async (file) => {
    const stdout = readFileSync(join(FOLDER, `${basename(file, ".c")}.expected`), "utf8");
    expect(await interpretC([file], LITTLE)).toEqual({ result: 0, stdout });
    for (const name of ["vex", "c6201"]) expect(await outputOn(name, file)).toBe(stdout);
  },
);

test("the host's output has the figures of TI's worked examples for SAT, LMBD and NORM", () => {
  const printed = readFileSync(join(FOLDER, "intrinsics.expected"), "utf8");
  expect(printed).toMatch(/^7fffffff 7fffffff a1907321\n8 1e 1f\n/);
});

test("each model computes what the instruction does, on edges and random words", async () => {
  const EDGES = [0, 1, -1, 31, 0x3e0, 0x7fff, 0x8000, 0x8000_8000 | 0, 2 ** 31 - 1, -(2 ** 31)];
  const random = fc.sample(fc.tuple(fc.nat(2 ** 32 - 1), fc.nat(2 ** 32 - 1)), 60);
  const pairs = [...EDGES.flatMap((a) => EDGES.map((b) => [a, b])), ...random].map((pair) =>
    pair.map((word) => word | 0),
  );
  const meanings = new Map(
    FORMS.filter(({ mnemonic }) =>
      /^(S?MPY.*|SADD|SSUB|SSHL|ADD2|SUB2|SUBC|LMBD|NORM|ABS|EXTU?|SET|CLR)$/.test(mnemonic),
    )
      .filter(({ operands }) => operands.every(({ type }) => type !== "long"))
      .map(({ mnemonic, meaning }) => [mnemonic.toLowerCase(), meaning]),
  );
  const callsOf = (name: string): string[] => {
    if (/^(ext|extu|set|clr)$/.test(name))
      return [`_${name}r(a, b)`, `_${name}(a, b >> 5 & 31, b & 31)`];
    return [/^(abs|norm)$/.test(name) ? `_${name}(a)` : `_${name}(a, b)`];
  };
  const calls = [...meanings].flatMap(([name, meaning]) =>
    callsOf(name).map((call) => {
      const results = pairs.map(([a, b]) => meaning?.low(a, b, 0, 0) ?? NaN);
      const sum = results.reduce((all, own) => Math.imul(all ^ (all >>> 15), 1664525) + own, 0);
      return { call, line: `${call} ${sum | 0}\n` };
    }),
  );
  const source = `#include <c6x.h>
    #include <stdio.h>
    int pairs[][2] = {${pairs.map((pair) => `{${pair.join()}}`).join()}};
    #define SUM(call) { \\
      unsigned sum = 0; \\
      for (int i = 0; i < ${pairs.length}; i++) { \\
        int a = pairs[i][0], b = pairs[i][1]; \\
        sum = (sum ^ sum >> 15) * 1664525 + call; \\
      } \\
      printf(#call " %d\\n", sum); \\
    }
    int main(void) { ${calls.map(({ call }) => `SUM(${call})`).join("\n")} }`;

  const file = join(scratch({ "a.c": source }), "a.c");
  const { stdout } = await interpretC([file], { ...LITTLE, unrolling: 0 });
  expect(calls).toHaveLength(37);
  expect(stdout).toBe(calls.map(({ line }) => line).join(""));
  expect(await outputOn("c6201", file, { unrolling: 0 })).toBe(stdout);
});

test("the helpers that GCC's code calls do what C's operators do", async () => {
  const { stdout } = await interpretC([join(FOLDER, "gcc-helpers.c")], LITTLE);
  expect(stdout).toBe("285 checks\n");
  expect(await outputOn("c6201", join(FOLDER, "gcc-helpers.c"))).toBe(stdout);
});
