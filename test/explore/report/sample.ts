import type { SweepPoint, SweepResults } from "../../../src/explore/sweep/results.js";

const cost = (total: number, unit: string) => ({
  total,
  unit,
  parts: {},
  proxyShare: 0.25,
  leftOut: [],
});

/** A point that spent a tenth of its cycles on data. */
export function point(
  program: string,
  machine: string,
  cycles: number,
  area = 1,
  energy = 10,
): SweepPoint {
  const stalls = Math.floor(cycles / 10);
  return {
    ...{ program, settings: { machine }, status: "exited", result: 0, cycles },
    counters: {
      "core.sequencer.cycles.issue": cycles - stalls,
      "core.sequencer.cycles.dataMemory": stalls,
    },
    ...{ area: cost(area, "mm²"), energy: cost(energy, "nJ") },
    rerun: `vliwsim run ${program} -m ${machine}`,
  };
}

export const failed = (program: string, machine: string, reason: string): SweepPoint => ({
  ...{ program, settings: { machine }, status: "failed", reason },
  rerun: `vliwsim run ${program} -m ${machine}`,
});

export const resultsOf = (
  points: SweepPoint[],
  more: Partial<SweepResults> = {},
): SweepResults => ({
  ...{ title: "Sample", version: "1", keys: ["machine"], baseline: { machine: "base" } },
  ...{ points, warnings: [], ...more },
});

/** `wide` is 4 and 1 times as fast as `base`, and `odd` is the fastest where it runs. */
export const SAMPLE = resultsOf([
  ...[point("a.c", "base", 400, 1, 10), point("b.c", "base", 900, 1, 40)],
  ...[point("a.c", "wide", 100, 3, 5), point("b.c", "wide", 900, 3, 20)],
  ...[point("a.c", "poor", 800, 2, 50), point("b.c", "poor", 1800, 2, 50)],
  ...[point("a.c", "odd", 50, 0.5, 1), failed("b.c", "odd", "no register is left")],
]);

export const AWKWARD = [
  "\"q\" 's'",
  "</script><script>alert(1)</script>",
  "{a|b} {c}",
  "=1+1",
  "../../x",
  "$& <!-- ]]>",
];
