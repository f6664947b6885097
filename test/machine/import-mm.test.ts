import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError, loadMachine, printMachine, type LoadMachineOptions } from "../../src/index.js";
import { MachineModel, printModel } from "../../src/machine/import/mm-model.js";
import { nameIn, PROPERTIES } from "../../src/machine/import/mm-names.js";
import type { VexCore } from "../../src/machine/vex-core.js";
import { projectFile } from "../helpers/command.js";
import { folderWith, machineFrom, refusal } from "./files.js";

function load(source: Parameters<typeof loadMachine>[0], options: LoadMachineOptions = {}) {
  const warnings: string[] = [];
  const onWarnings = (text: string) => warnings.push(...text.trimEnd().split("\n"));
  const machine = loadMachine(source, { ...options, onWarnings });
  return { machine, core: machine.core as VexCore, warnings };
}

const model = (text: string, options?: LoadMachineOptions) => load({ name: "m.mm", text }, options);
const fixture = (name: string) => load(projectFile(`test/fixtures/machines/${name}`));

describe("values", () => {
  test.each([
    ["default.mm", "vex"],
    ["two_clusters.mm", "vex-2c"],
  ])("%s is %s, without a warning", (file, shipped) => {
    const { machine, warnings } = fixture(file);
    const { core, components } = loadMachine(shipped);
    expect([machine.core, machine.components, warnings]).toEqual([core, components, []]);
  });

  test("an empty file has HP's defaults for its number of clusters", () => {
    expect(model("", { clusters: 4 }).core).toEqual(loadMachine("vex-4c").core);
  });

  test("an untidy file: glued comments, tabs, zeroes and 128 registers", () => {
    const { core, warnings } = fixture("eight_short.mm");
    expect(warnings).toEqual([]);
    expect(core).toMatchObject({ width: 8, loads: 1, prefetches: 0 });
    expect(core.clusters).toMatchObject([
      {
        ...{ width: 8, alu: 8, mul: 4, copiesOut: 0, registers: 64, branchRegisters: 8 },
        latency: { multiply: 2, load: 2, loadLink: 2, compareToBranch: 1, moveToLink: 1 },
      },
    ]);
  });

  test("$r0.0 is not counted", () => {
    expect(model("REG: $r0 32 REG: $b0 2").core.clusters).toMatchObject([
      { registers: 33, branchRegisters: 2 },
    ]);
  });

  test("a delay changes its own operations only", () => {
    const { latency } = model("DEL: Alu.0 2\nDEL: Select.0 2\nDEL: Asm3H.0 9").core.clusters[0];
    expect(latency).toMatchObject({ alu: 3, subtractFromImmediate: 1, compare: 1, customB3: 10 });
    expect([latency.select, latency.customB]).toEqual([undefined, 2]);
  });

  test("a long immediate takes an ALU, and no issue slot", () => {
    const syllables = (text: string) => model(text).core.clusters[0].syllables;
    expect(syllables("RES: IssueWidth 2\nRES: IssueWidth.0 2")).toBe(4);
    expect(syllables("RES: Alu.0 128")).toBe(128);
  });

  test("clusters may differ, and --set still reaches what they share", () => {
    const text = "# ***Clusters*** 2\nRES: Mpy.1 0\nDEL: CpGrGR.1 3";
    expect(model(text, { set: ["cluster.alu=3"] }).core.clusters).toMatchObject([
      { mul: 2, alu: 3 },
      { mul: 0, alu: 3, latency: { copy: 4 } },
    ]);
  });

  test("--clusters wins over the comment, and also resizes a machine of ours", () => {
    expect(model("# ***Clusters*** 2", { clusters: 4 }).core.width).toBe(16);
    expect(load("vex", { clusters: 2 }).core).toEqual(loadMachine("vex-2c").core);
  });

  test("the text tells the format, in any encoding, and TOML can extend it", () => {
    const text = "\ufeff# mine\r\nRES: IssueWidth 2\r\n";
    const path = folderWith({
      "risc.txt": Buffer.from(text, "utf16le"),
      "more.toml": 'extends = "risc.txt"\ncore.branchPenalty = 3',
    });
    expect(load(path("more.toml")).core).toMatchObject({ width: 2, branchPenalty: 3 });
  });
});

test.each([
  ["RES: IssueWidth 8", "1: warning: IssueWidth 8 acts as 4, since IssueWidth.0 is 4 by default"],
  ["RES: IssueWidth 4\nRES: IssueWidth.0 2", "1: warning: IssueWidth 4 acts as 2"],
  ["RES: IssueWidth 128", "1: warning: IssueWidth 128 acts as 4"],
  ["\nRES: IssueWidth.0 8", "2: warning: IssueWidth.0 8 acts as 4, since IssueWidth is 4"],
  ["RES: MemLoad 2", "1: warning: MemLoad 2 acts as 1, since Memory.0 is 1"],
  ["RES: Memory.0 4", "Memory.0 4 acts as 2, since MemLoad + MemStore is 2 by default"],
  ["RES: Mpy.0 6", "Mpy.0 6 acts as 4"],
  ["RES: Alu.0 12", "Alu.0 12 acts as 8"],
  ["RES: Alu.1 2\nREG: $r1 20", "1: warning: Alu.1 and 1 more setting have no effect"],
  ["RES: Alu.0 2\nRES: Alu.0 3", "1: warning: Alu.0 2 has no effect: line 2 sets it to 3"],
  ["REG: $r0 100", "$r0 100 acts as 63"],
  ["DEL: Load.0 5", "1: warning: Load.0 5 holds for every load, but Restore.0 is 2"],
  ["DEL: Store.0 1", "Store.0 1 has no effect"],
  ["RES: IssueWidht 8", '"IssueWidht", so this line is ignored; did you mean "IssueWidth"?'],
  ["RES: alu.0 2", 'did you mean "Alu.0"?'],
  ["RES: Alu 2", 'did you mean "Alu.0"?'],
  ["RES: Alu.N 2", 'did you mean "Alu.0"?'],
  ["RES: Multiply.0 2", "it belongs behind DEL:"],
])("%j gets one warning", (text, warning) => {
  expect(model(text).warnings).toEqual([expect.stringContaining(warning)]);
});

test("a misspelt name changes nothing, and a flood of warnings is cut", () => {
  const { core, warnings } = model("RES: Mpi.0 1\n".repeat(50));
  expect(core.clusters[0].mul).toBe(2);
  expect([warnings.length, warnings.at(-1)]).toEqual([21, "m.mm: warning: and 30 more"]);
});

test.each([
  ["RES IssueWidth 4", "RES needs a colon"],
  ["IssueWidth 4", "a line starts with RES:, DEL:, REG: or CFG:"],
  ["RSE: Alu.0 4", 'did you mean "RES"?'],
  ["RES: Alu.0", "needs a name and a whole number"],
  ["RES: Alu.0 <alu>", 'needs a whole number, not "<alu>"'],
  ["RES: Alu.0 2.5", "needs a whole number"],
  ["RES: Alu.0 4 units", '"units" follows the value'],
  ["RES: IssueWidth 0", "IssueWidth must be 1 or more, not 0"],
  ["DEL: Load.0 -1", "Load.0 must be a delay from 0 to 63, not -1"],
  ["# ***Clusters*** two", "needs a number from 1 to 16"],
])("%j is refused with its line", (line, cause) => {
  const message = refusal(() => model(`# first\n${line}`).machine);
  expect(message).toMatch(/^m\.mm:2: /);
  expect(message).toContain(cause);
});

const anyLine = fc
  .tuple(fc.constantFrom(...PROPERTIES), fc.nat(3), fc.constantFrom(1, 2, 3, 8, 31, 63))
  .map(([own, cluster, value]) => `${own.directive}: ${nameIn(own, cluster)} ${value}`);

test("a model is the same machine as its TOML, and as its dump", () => {
  fc.assert(
    fc.property(
      fc.array(anyLine, { size: "medium" }),
      fc.constantFrom(1, 2, 4),
      (lines, clusters) => {
        const source = { name: "m.mm", text: lines.join("\n") };
        const { machine } = load(source, { clusters });
        expect(machineFrom(printMachine(machine)).core).toEqual(machine.core);
        expect(model(printModel(new MachineModel(source, clusters))).core).toEqual(machine.core);
      },
    ),
    { numRuns: 30 },
  );
});

test("any text is a machine, or an error with its line", () => {
  const word = fc.constantFrom(
    "RES:",
    "DEL",
    ":",
    "REG:",
    "$r0",
    "Alu.0",
    "0",
    "1e9",
    "4",
    "#",
    "\n",
  );
  fc.assert(
    fc.property(fc.array(fc.oneof(word, anyLine, fc.string())), (words) => {
      try {
        expect(model(words.join(" ")).core.family).toBe("vex");
      } catch (error) {
        expect(error instanceof InputError && error.location?.line).toBeGreaterThan(0);
      }
    }),
  );
});
