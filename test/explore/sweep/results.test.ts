import fc from "fast-check";
import { expect, test } from "vitest";
import { disagreements } from "../../../src/explore/sweep/agreement.js";
import { idleAxes } from "../../../src/explore/sweep/idle-axes.js";
import { stillHolds, type Ran } from "../../../src/explore/sweep/point-result.js";
import type { SweepPoint } from "../../../src/explore/sweep/results.js";
import { WorkShares } from "../../../src/explore/sweep/work-shares.js";
import { repeat } from "../../../src/support/numbers.js";

const ran = (stdout: string, result = 0, more = {}) =>
  ({ kind: "ran", stdout, printed: stdout, outcome: { result, cycles: 100 }, ...more }) as Ran;

test("the most common answer stands, and the others say how they differ", () => {
  const runs = [ran("a\nx"), ran("a\nb"), ran("a\nb"), ran("a"), ran("a\nb", 1)];
  expect(disagreements([...runs, ran("a\nb", 0, { written: "other" })])).toEqual([
    expect.stringMatching(/2 of the program's 6 points: line 2 of its output is "x", not "b"$/),
    undefined,
    undefined,
    expect.stringMatching(/line 2 of its output is nothing, not "b"$/),
    expect.stringMatching(/its result is 1, not 0$/),
    expect.stringMatching(/the files that it wrote differ$/),
  ]);
  expect(disagreements([ran("a"), ran("b")]).map(Boolean)).toEqual([false, true]);
});

test("a saved result holds unless a changed limit would change it", () => {
  const holds = (result: Parameters<typeof stillHolds>[0], maxCycles: number, timeout = 10) =>
    stillHolds(result, { maxCycles, timeout });
  expect([99, 100, 1e9].map((limit) => holds(ran(""), limit))).toEqual([false, true, true]);
  const stopped = ran("", 0, { maxCycles: 100 });
  expect([99, 100, 101].map((limit) => holds(stopped, limit))).toEqual([false, true, false]);
  const late = { kind: "timed-out", timeout: 10 } as const;
  expect([9, 10, 11].map((timeout) => holds(late, 1, timeout))).toEqual([true, true, false]);
  expect(holds({ kind: "refused", reason: "" }, 1)).toBe(true);
  expect(holds({ kind: "lost", reason: "" }, 1)).toBe(false);
});

test("a key is idle only if it was compared, and mattered nowhere", () => {
  const axes = ["a", "b", "c", "alone"].map((key) => ({ keys: [key], rows: [] }));
  const points = repeat(8, (n) => {
    const [a, b, c] = [n & 1, (n >> 1) & 1, n >> 2];
    return { program: "p", status: "exited", settings: { a, b, c, alone: 0 }, cycles: a & b };
  });
  expect(idleAxes(axes, points as unknown as SweepPoint[])).toEqual([axes[2]]);
});

test("workers get each item once, in whatever order they ask, and none is idle early", () => {
  fc.assert(
    fc.property(fc.nat(40), fc.integer({ min: 1, max: 5 }), fc.gen(), (count, workers, pick) => {
      const items = repeat(count, (item) => item);
      const shares = new WorkShares(items, workers);
      const taken = items.map(() => shares.take(pick(fc.nat, workers - 1)));
      expect(new Set(taken)).toEqual(new Set(items));
      expect(shares.take(0)).toBeUndefined();
    }),
  );
});
