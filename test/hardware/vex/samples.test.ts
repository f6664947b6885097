/** Programs in HP's dialect, against the results and cycles of HP's VEX 3.43 simulator. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { assemble, loadMachine, simulate } from "../../../src/index.js";
import { fixture } from "../../helpers/cases.js";

/** Three instructions of one operation each, of which one is a taken branch. */
const START = "_start:: mov $r0.1 = 0x100000 ;; call $l0.0 = main ;; stop ;;";

test.each(["alu_forms", "calls_frames", "switch_table", "two_clusters"])("%s", (name) => {
  const read = (extension: string) => readFileSync(fixture(`vex/${name}.${extension}`), "utf8");
  const { clusters, exitCode, ownCode } = JSON.parse(read("expect.json"));
  const machine = loadMachine(clusters === 1 ? "vex" : "vex-2c");
  const sources = [START, read("s")].map((text, index) => ({ name: `${index}.s`, text }));
  const outcome = simulate(machine, assemble(sources, machine), { check: true });
  expect(outcome).toMatchObject({
    result: exitCode,
    executionCycles: ownCode.executionCycles + 3,
    operations: ownCode.operations + 3,
    hazards: [],
    counters: {
      "core.sequencer.branches.taken": ownCode.takenUnconditional + ownCode.takenConditional + 1,
      "core.sequencer.branches.notTaken": ownCode.notTaken,
      "dcache.accesses": ownCode.dataAccesses,
    },
  });
});
