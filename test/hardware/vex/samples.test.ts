/** Programs in HP's dialect, against the results and cycles of HP's VEX 3.43 simulator. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import {
  assemble,
  defineOperation,
  loadMachine,
  loadProgram,
  simulate,
} from "../../../src/index.js";
import { fixture } from "../../helpers/cases.js";

const WITHOUT_LIBRARY = [
  "alu_forms",
  "calls_frames",
  "custom_ops",
  "data_forms",
  "switch_table",
  "two_clusters",
];

/** As custom_ops.expect.json describes them. */
const plugins = [
  defineOperation({ number: 3, evaluate: (...all) => [Math.min(...all), Math.max(...all)] }),
  defineOperation({ number: 4, evaluate: () => undefined }),
  defineOperation({ number: 18, evaluate: (a, b) => (a + b) >>> 1 }),
  defineOperation({ number: 70, evaluate: (a, b) => Math.imul(a, b) + 1 }),
];

function sample(name: string) {
  const expected = JSON.parse(readFileSync(fixture(`vex/${name}.expect.json`), "utf8"));
  const machine = loadMachine(
    expected.machine === "default" ? "vex" : fixture(`vex/${expected.machine}`),
  );
  return { expected, machine, file: fixture(`vex/${name}.s`) };
}

test.each([...WITHOUT_LIBRARY, "helpers", "libc_text"])(
  "%s gives HP's output, exit code and cycles of each function",
  async (name) => {
    const { expected, machine, file } = sample(name);
    const { exitCode, stdout, stderr, ownCode } = expected;
    const image = await loadProgram([file], machine);
    const outcome = simulate(machine, image, { check: true, profile: true, plugins });
    expect(outcome).toMatchObject({ status: "exited", stdout, stderr, hazards: [] });
    expect(outcome.result & 0xff).toBe(exitCode);
    for (const [own, cycles] of Object.entries(ownCode?.cyclesByFunction ?? {})) {
      expect([own, outcome.functions?.[own].executionCycles]).toEqual([own, cycles]);
    }
  },
);

/** Three instructions of one operation each, of which one is a taken branch. */
const START = "_start:: mov $r0.1 = 0x100000 ;; call $l0.0 = main ;; stop ;;";

test.each(WITHOUT_LIBRARY)("%s has HP's counts", (name) => {
  const { expected, machine, file } = sample(name);
  const { ownCode } = expected;
  const sources = [START, readFileSync(file, "utf8")].map((text, n) => ({ name: `${n}.s`, text }));
  const outcome = simulate(machine, assemble(sources, machine), { plugins });
  const widths = Object.entries<number>(ownCode.width).map(([width, count]) => [
    `core.sequencer.widths.${width}`,
    width === "1" ? count + 3 : count,
  ]);
  expect(outcome).toMatchObject({
    executionCycles: ownCode.executionCycles + 3,
    operations: ownCode.operations + 3,
    counters: {
      "core.sequencer.branches.taken": ownCode.takenUnconditional + ownCode.takenConditional + 1,
      "core.sequencer.branches.notTaken": ownCode.notTaken,
      "core.sequencer.conditional": ownCode.takenConditional,
      "core.sequencer.nops": ownCode.nops,
      "dcache.accesses": ownCode.dataAccesses,
      ...Object.fromEntries(widths),
    },
  });
});
