// Our compiler against the recorded figures of HP's, both at -O3. A test and a benchmark share this.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { loadMachine, loadProgram, simulate } from "../../dist/index.js";

const FOLDER = fileURLToPath(new URL("../fixtures/vex/kernels/", import.meta.url));
const figures = JSON.parse(readFileSync(`${FOLDER}figures.json`, "utf8"));

/** Each machine, with the name of its runs in the figures. */
export const MACHINES = {
  vex: "default -O3",
  "issue1.mm": "issue1 -O3",
  "issue2.mm": "issue2 -O3",
  "issue8.mm": "issue8 -O3",
  "vex-2c": "two clusters -O3",
};

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export async function runKernels(name) {
  const machine = loadMachine(name.endsWith(".mm") ? FOLDER + name : name, { onWarnings() {} });
  const results = [];
  for (const [kernel, { exitCode, runs }] of Object.entries(figures)) {
    const image = await loadProgram([`${FOLDER}${kernel}.c`], machine, { optimisation: 3 });
    const ours = simulate(machine, image, { check: true, maxCycles: 2_000_000 });
    const theirs = runs[MACHINES[name]];
    results.push({
      ...{ kernel, exitCode, ours },
      execution: ours.executionCycles / theirs.executionCycles,
      total: ours.cycles / theirs.totalCycles,
      operations: ours.operations / theirs.operations,
      codeBytes: image.segments.reduce((sum, own) => sum + (own.code ? own.bytes.length : 0), 0),
    });
  }
  return results;
}
