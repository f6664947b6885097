import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compile, link, loadMachine, loadProgram, simulate } from "../../../dist/index.js";
import { gccPrograms } from "../../helpers/c6x.js";
import { runGccPrograms } from "../../helpers/gcc-programs.js";
import { geometricMean } from "../../helpers/hp-kernels.js";

const programs = new Map(gccPrograms().map((own) => [own.name, own]));
const machineFor = ({ endian }) => loadMachine("c6201", { set: [`core.endian=${endian}`] });

test("GCC's programs give the host's checksums, in at most 0.85 of GCC's cycles", async () => {
  const results = await runGccPrograms();
  expect(results).toHaveLength(14);
  for (const { name, checksum, ours } of results) expect(ours.result, name).toBe(checksum);
  expect(geometricMean(results.map(({ execution }) => execution))).toBeLessThanOrEqual(0.85);
});

/** The assembly with these functions under other names, so that calls go to another file's. */
const without = (text: string, names: string[]) =>
  text.replace(new RegExp(`^(${names.join("|")}):`, "gm"), "unused_$1:");

test.each([
  ["structs-O2", "cross bump stir digest flatten"],
  ["structs-O2-be", "cross bump stir digest flatten"],
  ["longlong-O2-be", "dot root power_mod"],
])("in %s, GCC's code and ours call each other", async (name, list) => {
  const { folder, expected } = programs.get(name);
  const [machine, functions] = [machineFor(expected), list.split(" ")];
  const theirs = readFileSync(`${folder}/prog.s`, "utf8");
  const ours = (await compile(`${folder}/prog.c`, machine, { autoInline: false })).text;
  const others = [...ours.matchAll(/\.global (\w+)\n\t\.type/g)].map(([, own]) => own);
  const callers = others.filter((own) => !functions.includes(own));
  for (const [caller, callee] of [
    [theirs, ours],
    [ours, theirs],
  ]) {
    const sources = [without(caller, functions), without(callee, callers)];
    const image = link(
      sources.map((text, at) => ({ name: `${at}.s`, text })),
      machine,
    );
    expect(simulate(machine, image)).toMatchObject({ status: "exited", result: expected.a4 });
  }
});

test.each(["switchvm-O2", "longlong-Os"])(
  "%s runs with our start-up code and division",
  async (name) => {
    const { folder, expected } = programs.get(name);
    const machine = machineFor(expected);
    const image = await loadProgram([`${folder}/prog.s`], machine);
    expect(readFileSync(`${folder}/prog.s`, "utf8")).toMatch(/__c6xabi_(div|rem)/);
    expect(simulate(machine, image)).toMatchObject({ status: "exited", result: expected.a4 });
  },
);

test("the division routines change only the registers that GCC allows", () => {
  const machine = loadMachine("c6201");
  const [x, y] = [-1000, 7];
  const ROUTINES = {
    divi: [{ A4: -142 }, "A0 A2 A6 B5"],
    divu: [{ A4: Math.floor((x >>> 0) / y) }, "A0 A2 A6"],
    remi: [{ A4: -6 }, "A2 A5 A6"],
    remu: [{ A4: (x >>> 0) % y }, "A5 A7"],
    divremi: [{ A4: -142, A5: -6 }, "A2 A6"],
    divremu: [{ A4: Math.floor((x >>> 0) / y), A5: (x >>> 0) % y }, "A0 A2 A6"],
  } as const;
  const all = [..."AB"].flatMap((side) => Array.from({ length: 14 }, (_, at) => side + at));
  for (const [name, [results, changed]] of Object.entries(ROUTINES)) {
    const kept = all.filter((own) => !`A1 A4 B0 B1 B2 B3 B4 ${changed}`.split(" ").includes(own));
    const before = Object.fromEntries(kept.map((own, at) => [own, 100 + at]));
    const sets = Object.entries({ ...before, A4: x, B4: y }).map(
      ([own, value]) => `MVK ${value}, ${own}`,
    );
    const checks = Object.entries({ ...before, ...results }).map(
      ([own, value]) =>
        `MVKL ${value}, B0 @ MVKH ${value}, B0 @ SUB B0, ${own}, B0 @ [B0] ADDK 1, B1`,
    );
    const text = `main: ${sets.join("\n")}
      B __c6xabi_${name} @ MVKL 1f, B3 @ MVKH 1f, B3 @ NOP 3
      1: MVK 0, B1 @ ${checks.join("\n")}
      MV B1, A4 @ IDLE`;
    const run = simulate(machine, link([{ name: "a.s", text }], machine));
    expect(run, name).toMatchObject({ status: "exited", result: 0 });
  }
});
