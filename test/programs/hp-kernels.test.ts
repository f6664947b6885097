import { expect, test } from "vitest";
import { geometricMean, MACHINES, runKernels } from "../helpers/hp-kernels.js";

test.each(Object.keys(MACHINES))("on %s, our code beats that of HP's compiler", async (name) => {
  const results = await runKernels(name);
  for (const { kernel, exitCode, ours, operations } of results) {
    expect(ours, kernel).toMatchObject({ status: "exited", result: exitCode, hazards: [] });
    // A kernel that was worked out at compile time would leave next to nothing.
    expect(operations, kernel).toBeGreaterThan(0.3);
  }
  expect(geometricMean(results.map(({ execution }) => execution))).toBeLessThan(0.75);
  expect(geometricMean(results.map(({ total }) => total))).toBeLessThan(0.8);
});
