import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compare } from "../../../src/explore/report/comparison.js";
import { csvOf } from "../../../src/explore/report/csv.js";
import { cyclesByCause } from "../../../src/explore/report/cycle-causes.js";
import { labelsOf } from "../../../src/explore/report/labels.js";
import { paretoFront } from "../../../src/explore/report/pareto.js";
import { filterOf, sortedBy } from "../../../src/explore/report/query.js";
import { gapsOf, unevenCosts } from "../../../src/explore/report/remarks.js";
import { pointTable, variantTable } from "../../../src/explore/report/tables.js";
import type { SweepResults } from "../../../src/explore/sweep/results.js";
import { loadMachine, simulate } from "../../../src/index.js";
import { example } from "../../helpers/command.js";
import { loadAssembly } from "../../helpers/programs.js";
import { failed, point, resultsOf, SAMPLE } from "./sample.js";

/** The grammar of RFC 4180; it fails on anything else. */
function readCsv(text: string) {
  const field = /(?:"((?:[^"]|"")*)"|([^",\r\n]*))(,|\r\n)/y;
  const rows: string[][] = [[]];
  while (field.lastIndex < text.length) {
    const [, quoted, plain, end] = field.exec(text)!;
    rows.at(-1)!.push(plain ?? quoted.replaceAll('""', '"'));
    if (end !== ",") rows.push([]);
  }
  return rows.slice(0, -1);
}

const csvFor = (results: SweepResults) => csvOf(pointTable(compare(results), results.keys));

describe("results.csv", () => {
  test("has a row for each point, and no figures of merit for one that does not count", () => {
    const wrong = { ...point("b.c", "wide", 10), reason: "its output differs" };
    const [header, ...rows] = readCsv(csvFor(resultsOf([...SAMPLE.points.slice(0, 3), wrong])));
    const records = rows.map((row) =>
      Object.fromEntries(header.map((name, at) => [name, row[at]])),
    );
    expect(records[2]).toMatchObject({
      ...{ program: "a.c", variant: "2", machine: "wide", status: "exited", reason: "" },
      ...{ cycles: "100", speedup: "4", energy_nJ: "5", area_mm2: "3" },
      ...{
        issueCycles: "90",
        dataStalls: "10",
        otherCycles: "0",
        rerun: "vliwsim run a.c -m wide",
      },
    });
    expect(records[3]).toMatchObject({ reason: "its output differs", speedup: "", energy_nJ: "" });
  });

  test("does not depend on the engine or on the time that a point took", () => {
    const timed = SAMPLE.points.map((own) => ({
      ...own,
      engine: "compiled" as const,
      simulationSeconds: 7,
    }));
    expect(csvFor(resultsOf(timed))).toBe(csvFor(SAMPLE));
  });

  test("gives any text back, and none as a formula", () => {
    const text = fc.string({ unit: fc.constantFrom(..."\",;\r\n\t =+-@'aρ"), maxLength: 6 });
    fc.assert(
      fc.property(text, text, (name, cell) => {
        const columns = [name, "n"].map((own) => ({ name: own, format: "text" as const }));
        const [[readName], [readCell, number]] = readCsv(csvOf({ columns, rows: [[cell, -1]] }));
        for (const [read, written] of [
          [readName, name],
          [readCell, cell],
        ]) {
          expect([written, `'${written}`]).toContain(read);
          expect(read.trimStart()).not.toMatch(/^[=+@-]/);
          if (/^[aρ",]/.test(written)) expect(read).toBe(written);
        }
        expect(number).toBe("-1");
      }),
    );
  });
});

describe("variants", () => {
  const rowsOf = (results: SweepResults) =>
    variantTable(compare(results), ["machine"], ["a.c", "b.c"]).rows;

  test("are compared by geometric means, and not at all if a program failed", () => {
    expect(rowsOf(SAMPLE)).toEqual([
      [1, "base", 1, 600, 20, 1, "area", "baseline", 1, 1],
      [2, "wide", 2, 300, 10, 3, "area, energy", "", 4, 1],
      [3, "poor", 0.5, 1200, 50, 2, "", "", 0.5, 0.5],
      [4, "odd", null, null, null, 0.5, "", "ran 1 program", 8, null],
    ]);
    expect(gapsOf(compare(SAMPLE))).toEqual([
      expect.stringMatching(/^1 of 4 variants did not run/),
    ]);
  });

  test("keep their means where one program fails everywhere", () => {
    const results = resultsOf([
      ...SAMPLE.points,
      failed("c.c", "base", "x"),
      failed("c.c", "wide", "x"),
    ]);
    expect(rowsOf(results)).toEqual(rowsOf(SAMPLE));
    expect(gapsOf(compare(results))[0]).toMatch(/^No variant ran c\.c/);
  });

  test("have speed-ups only for the programs that the baseline ran", () => {
    const partly = { ...SAMPLE, baseline: { machine: "odd" } };
    expect(rowsOf(partly).map((row) => row[2])).toEqual([0.125, 0.5, 0.0625, null]);
    expect(gapsOf(compare(partly))[0]).toMatch(/baseline has no point that counts for b\.c/);
    const absent = rowsOf({ ...SAMPLE, baseline: { machine: "gone" } });
    expect(absent.map((row) => row.slice(2, 4))).toEqual(
      [600, 300, 1200, null].map((own) => [null, own]),
    );
  });

  test("come with a warning if only some leave a part out", () => {
    const spared = (own = point("a.c", "x", 5)) => ({
      ...own,
      area: { ...own.area!, leftOut: ["dma: unknown"] },
    });
    expect(unevenCosts(compare(resultsOf([...SAMPLE.points, spared()])))[0]).toMatch(
      /area leaves out “dma/,
    );
    expect(unevenCosts(compare(resultsOf([spared()])))).toEqual([]);
  });

  test("are named without linked keys, where there is no room for all", () => {
    const linked = "a.key.that.is.far.too.long.for.any.label";
    const variants = [1, 2].flatMap((seed) =>
      [2, 4].map((width) => ({ seed, width, [linked]: width })),
    );
    expect(labelsOf(variants, ["seed", "width", linked]).labels[1]).toBe("seed=1 width=4");
  });

  test("are named by what differs, and a long value gives way to the short ones", () => {
    const keys = ["machine", "size", "seed"];
    const labels = (machine: string) =>
      labelsOf(
        [
          { machine, size: 8192, seed: 1 },
          { machine: "vex", size: 16, seed: 1 },
        ],
        keys,
      );
    expect(labels("rvex")).toEqual({ labels: ["rvex size=8192", "vex size=16"] });
    expect(labels(`a${"x".repeat(99)}z`)).toEqual({
      labels: [expect.stringMatching(/^ax+…x+z · 8192$/), "vex · 16"],
      legend: "machine · size",
    });
  });
});

test("the Pareto front is what no other point dominates", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(6), fc.nat(6)), { maxLength: 20 }), (points) => {
      const undominated = points.filter(
        ([x, y]) => !points.some(([a, b]) => a <= x && b <= y && a + b < x + y),
      );
      expect(paretoFront(points, (own) => own)).toEqual(undominated.sort(([a], [b]) => a - b));
    }),
  );
});

test.each([
  ["vex", "hello.s"],
  ["rvex-cached", "cache-miss.s"],
  ["rvex-cached", "reconfigure.s"],
])("the causes on %s explain the cycles of %s", (name, program) => {
  const machine = loadMachine(name);
  const { cycles, executionCycles, counters, contexts } = simulate(
    machine,
    loadAssembly(example(program), machine),
  );
  const causes = cyclesByCause(cycles, counters);
  const [issue, latency, , instructions, data] = causes;
  expect(causes.reduce((a, b) => a + b)).toBe(cycles);
  expect(Math.min(...causes, instructions - 1)).toBeGreaterThanOrEqual(0);
  expect(contexts ?? [{ executionCycles, stallCycles: instructions + data }]).toContainEqual(
    expect.objectContaining({ executionCycles: issue + latency, stallCycles: instructions + data }),
  );
});

describe("a table of the page", () => {
  const { columns, rows } = pointTable(compare(SAMPLE), SAMPLE.keys);
  const names = (some: typeof rows) =>
    some.map(([program, , machine]) => `${program}/${machine}`).join(" ");

  test.each([
    ["WIDE a.c", "a.c/wide"],
    ['"no register"', "b.c/odd"],
    ["reason!=", "b.c/odd"],
    ["cycles>=1,800", "b.c/poor"],
    ["cycles<1e2", "a.c/odd"],
    ["area=2 program!=a.c", "b.c/poor"],
    ["machine=od", ""],
    ["vliwsim", ""],
  ])("filters by %s", (query, expected) => {
    expect(names(rows.filter(filterOf(columns, query)))).toBe(expected);
  });

  test("explains a query that it cannot use", () => {
    expect(() => filterOf(columns, "cycels<3")).toThrow('did you mean "cycles"');
    expect(() => filterOf(columns, "cycles<x")).toThrow("needs a number");
  });

  test("sorts numbers by value, also inside text, and empty cells last", () => {
    const cells = [["c10"], [null], [10], ["c9"], [9]];
    expect(sortedBy(cells, 0, 1).flat()).toEqual([9, 10, "c9", "c10", null]);
    expect(sortedBy(cells, 0, -1).flat()).toEqual(["c10", "c9", 10, 9, null]);
  });
});
