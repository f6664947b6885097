import { expect, test } from "vitest";
import { signalsOf } from "../../src/index.js";
import { casesIn, startRun } from "../helpers/cases.js";

// A waveform shows only the declared bits, so any beyond them would be hidden state.
test("no signal ever holds more bits than it declares", () => {
  const tooWide = new Set<string>();
  for (const testCase of casesIn("rvex/cases")) {
    const run = testCase.runs.at(-1);
    const { circuit } = startRun(testCase, run);
    const signals = signalsOf(circuit.netlist).filter(({ kind }) => kind !== "input");
    circuit.attach({
      sample() {
        for (const { path, width, source } of signals) {
          const fits = (width === 32 ? source.value | 0 : source.value & (2 ** width - 1)) | 0;
          if (source.value !== fits) tooWide.add(path.replace(/\d+\./g, "."));
        }
      },
    });
    circuit.run(Math.min(run.cycles, 200));
  }
  expect([...tooWide]).toEqual([]);
});
