import type { Machine } from "../machine/machine.js";
import { runConformance, type TestOptions, type TestResult } from "../verify/conformance/runner.js";
import { identityOf, pathFrom, readText } from "./files.js";

const open: TestOptions["open"] = (path, from) => {
  const name = pathFrom(from, path);
  return identityOf(name) === undefined ? { name } : readText(name);
};

/** Runs a `.test` or `.suite` file, giving each result as soon as it is there. */
export function runTestFile(file: string, machine: Machine, seed?: number): Generator<TestResult> {
  return runConformance(readText(file), machine, { open, seed });
}
