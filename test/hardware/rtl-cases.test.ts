import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { writeSrec } from "../../src/index.js";
import { casesIn, expected, replay } from "../helpers/cases.js";
import { loadAssembly } from "../helpers/programs.js";
import { isSampled } from "../helpers/sampling.js";

const cases = casesIn("rvex/cases");

test("all cases are there", () => {
  expect(cases.length).toBe(140);
  expect(cases.flatMap(({ runs }) => runs).length).toBe(313);
});

describe.each(cases)("$name", (testCase) => {
  const { path, machine, runs } = testCase;

  test("assembles to the image that the RTL ran", () => {
    const image = loadAssembly(`${path}/prog.s`, machine);
    expect(writeSrec(image)).toBe(readFileSync(`${path}/prog.srec`, "utf8"));
  });

  test.each([...runs.keys()])("run %i takes the RTL's cycles", (index) => {
    expect(replay(testCase, runs[index])).toMatchObject(expected(runs[index]));
  });

  const turn = cases.indexOf(testCase);
  const sample = [...runs.keys()].filter((index) => isSampled(index + turn + 1, runs.length));

  test.each(sample)("run %i does so in specialised code too", (index) => {
    expect(replay(testCase, runs[index], { specialiseAfter: 0 })).toMatchObject(
      expected(runs[index]),
    );
  });
});
