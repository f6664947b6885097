import alea from "seedrandom/lib/alea.js";
import { expect, test } from "vitest";
import type { SweepPoint } from "../../../src/explore/sweep/results.js";
import { runSearch } from "../../../src/explore/sweep/run-search.js";
import type { Choice } from "../../../src/explore/sweep/space.js";
import { parseSweep } from "../../../src/explore/sweep/sweep-file.js";
import { repeat } from "../../../src/support/numbers.js";

const EIGHT_AXES = `[vary]\n${[..."abcdefgh"].map((key) => `${key} = { from = 0, to = 7 }\n`).join("")}`;
const OPTIMUM = [5, 1, 6, 3, 7, 2, 4, 6];

/** A valley with 100 at its bottom, in which the first two keys pay only together. */
const cyclesOf = (choice: Choice) =>
  100 +
  choice.reduce((sum, row, axis) => sum + (row - OPTIMUM[axis]) ** 2, 0) +
  3 * Math.abs(choice[0] - choice[1] - 4);

async function search(
  text: string,
  pointOf = (choice: Choice): Partial<SweepPoint> => ({ cycles: cyclesOf(choice) }),
  isViable = (choice: Choice) => choice.length > 0,
) {
  const {
    space,
    baseline,
    search: plan,
  } = parseSweep({ name: "s", text: `programs = "p"\n${text}` });
  const tried: string[] = [];
  const evaluate = async (choices: readonly Choice[]) => {
    tried.push(...choices.map((choice) => choice.join("")));
    return choices.map((choice) => [pointOf(choice) as SweepPoint]);
  };
  return {
    ...(await runSearch({ space, baseline, ...plan! }, { isViable, evaluate })),
    order: tried,
  };
}

test("with each seed, 96 variants of 16 million beat a random sample ten times as large", async () => {
  for (let seed = 1; seed <= 5; seed++) {
    const { best } = await search(`search = { budget = 96, seed = ${seed} }\n${EIGHT_AXES}`);
    const random = alea(String(seed));
    const sample = repeat(960, () => cyclesOf(repeat(8, () => Math.floor(random() * 8))));
    expect(best?.value).toBeLessThan(Math.min(...sample));
  }
});

test("the seed decides the variants, and a larger budget starts with the same", async () => {
  const orderOf = async (budget: number, seed: number) =>
    (await search(`search = { budget = ${budget}, seed = ${seed} }\n${EIGHT_AXES}`)).order;
  const order = await orderOf(40, 1);
  expect([order[0], new Set(order).size]).toEqual(["00000000", 40]);
  expect(await orderOf(21, 1)).toEqual(order.slice(0, 21));
  expect(await orderOf(40, 2)).not.toEqual(order);
});

test("a small space is used up, without what is excluded or makes no machine", async () => {
  const text =
    "search = { budget = 99 }\nexclude = { a = 1 }\n[vary]\na = [0, 1, 2]\nb = [0, 1, 2]";
  const { order, tried } = await search(text, undefined, ([, b]) => b !== 2);
  expect([order.sort(), tried]).toEqual([["00", "01", "20", "21"], 4]);
});

test("the best variant keeps the limits, and has no failed point", async () => {
  const pointOf = ([a]: Choice): Partial<SweepPoint> => ({
    ...{ cycles: 100 - 10 * a, operations: 2, codeBytes: a },
    reason: a === 5 ? "trapped" : undefined,
  });
  const withLimit = (limit: string) =>
    search(
      `vary.a = { from = 0, to = 9 }\n[search]\nbudget = 10\nobjective = "cycles * operations^3"\nlimits = { ${limit} }`,
      pointOf,
    );
  expect((await withLimit("codeBytes = 5")).best).toEqual({ settings: { a: 4 }, value: 480 });
  expect((await withLimit("cycles = 1")).best).toBeUndefined();
});
