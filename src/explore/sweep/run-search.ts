import { significant } from "../../support/numbers.js";
import { scoreOf } from "./objective.js";
import type { SearchSummary, SweepPoint } from "./results.js";
import { Search } from "./search.js";
import type { Choice, Space } from "./space.js";
import type { SearchPlan } from "./sweep-file.js";

export interface Evaluator {
  readonly isViable: (choice: Choice) => boolean;
  /** Gives the points of each variant. */
  readonly evaluate: (choices: readonly Choice[]) => Promise<SweepPoint[][]>;
}

/** Spends the budget batch by batch. A resumed search repeats its decisions from the saved points. */
export async function runSearch(
  {
    space,
    baseline,
    objective,
    budget,
    seed,
    batch,
  }: SearchPlan & { space: Space; baseline: Choice },
  { isViable, evaluate }: Evaluator,
): Promise<SearchSummary> {
  const search = new Search(space, { seed, batch, start: baseline, isViable });
  let tried = 0;
  while (tried < budget) {
    const choices = search.propose().slice(0, budget - tried);
    if (choices.length === 0) break;
    const points = await evaluate(choices);
    search.record(choices.map((choice, at) => ({ choice, score: scoreOf(points[at], objective) })));
    tried += choices.length;
  }
  const summary = { objective: objective.text, space: space.size, tried };
  const { best } = search;
  if (best?.score.excess !== 0) return summary;
  const value = significant(best.score.value, 9);
  return { ...summary, best: { settings: space.settingsOf(best.choice), value } };
}
