import { basename } from "node:path";
import { expect, test } from "vitest";
import { runTestFile } from "../../src/index.js";
import { benchMachine, fixture } from "../helpers/cases.js";

const machine = benchMachine("align2");

test.each([1, 2])("the suite passes under the stalls of seed %d", (seed) => {
  const results = [...runTestFile(fixture("conformance/all.suite"), machine, seed)];
  const verdicts = results.map(({ file, outcome, message, location }) =>
    [basename(file), outcome, location?.line, message].join(" ").trim(),
  );
  expect(verdicts).toEqual([
    "memories.test passed",
    "program.test passed",
    "debug-registers.test passed",
    "debug-step.test passed",
    "run-input.test passed",
    "reset-input.test passed",
    "interrupt.test passed",
  ]);
});

test("the seed decides the stalls", () => {
  const cycles = (seed: number) =>
    [...runTestFile(fixture("conformance/more/reset-input.test"), machine, seed)][0].cycles;
  const [first, again, other] = [1, 1, 2].map(cycles);
  expect(again).toBe(first);
  expect(other).not.toBe(first);
});
