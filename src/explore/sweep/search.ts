/**
 * Looks for the best variant of a space that is too large to enumerate.
 *
 * Method: an evolutionary search with a surrogate. The first batch spreads over all values of all
 * axes. After that, the best variants so far breed many candidates, a cheap model guesses the rank
 * of each, and the most promising are run, with a few others so that the model cannot blind it.
 * Ensures: the batches depend only on the seed and the scores, never on the order in which points
 * finish, and a larger budget starts with the same variants as a smaller one.
 */
import alea from "seedrandom/lib/alea.js";
import { repeat } from "../../support/numbers.js";
import { compareScores, type Score } from "./objective.js";
import { rankModel } from "./rank-model.js";
import type { Choice, Space } from "./space.js";

const CANDIDATES_PER_VARIANT = 24;
const PARENTS = 8;
/** One variant in this many is taken without asking the model. */
const UNGUIDED_EVERY = 4;
const DRAWS_PER_VARIANT = 200;

export interface SearchOptions {
  readonly seed: number;
  readonly batch: number;
  /** The variant to run first. */
  readonly start: Choice;
  /** A variant that is not worth running costs nothing. */
  readonly isViable?: (choice: Choice) => boolean;
}

export interface Trial {
  readonly choice: Choice;
  readonly score: Score;
}

export class Search {
  readonly #random: () => number;
  readonly #lengths: readonly number[];
  /** Proposed or refused. */
  readonly #seen = new Set<string>();
  /** The best first. */
  readonly #trials: Trial[] = [];
  readonly #inOrder: Generator<Choice>;

  constructor(
    private readonly space: Space,
    private readonly options: SearchOptions,
  ) {
    this.#random = alea(`search ${options.seed}`);
    this.#lengths = space.lengths;
    this.#inOrder = space.choices();
  }

  get best(): Trial | undefined {
    return this.#trials.at(0);
  }

  /** The variants to run next. None are left if it is empty. */
  propose(): Choice[] {
    const { batch, start } = this.options;
    const proposed: Choice[] = [];
    const take = (choice: Choice): void => {
      if (proposed.length < batch && this.#admit(choice)) proposed.push(choice);
    };
    if (this.#trials.length > 0) this.#bred().forEach(take);
    else {
      this.#seen.add(String(start));
      proposed.push(start);
      this.#spread(batch - 1).forEach(take);
    }
    for (let draw = 0; proposed.length < batch && draw < batch * DRAWS_PER_VARIANT; draw++) {
      take(this.#lengths.map((length) => this.#below(length)));
    }
    // Chance no longer finds a new variant, so few are left.
    for (let step = 0; proposed.length < batch && step < batch * DRAWS_PER_VARIANT; step++) {
      const next = this.#inOrder.next();
      if (!next.done) take(next.value);
    }
    return proposed;
  }

  record(trials: readonly Trial[]): void {
    this.#trials.push(...trials);
    this.#trials.sort((a, b) => compareScores(a.score, b.score));
  }

  #below(count: number): number {
    return Math.floor(this.#random() * count);
  }

  #admit(choice: Choice): boolean {
    const { space, options } = this;
    if (this.#seen.has(String(choice))) return false;
    this.#seen.add(String(choice));
    return !space.excludes(space.settingsOf(choice)) && (options.isViable?.(choice) ?? true);
  }

  /** A Latin hypercube: each axis is cut into `count` strata, and each is used once. */
  #spread(count: number): Choice[] {
    const columns = this.#lengths.map((length) => {
      const rows = repeat(count, (at) => Math.floor(((at + this.#random()) / count) * length));
      return repeat(count, () => rows.splice(this.#below(rows.length), 1)[0]);
    });
    return repeat(count, (at) => columns.map((rows) => rows[at]));
  }

  /** New candidates, in the order in which to try them. */
  #bred(): Choice[] {
    const children = repeat(this.options.batch * CANDIDATES_PER_VARIANT, () => this.#child());
    const fresh = children.filter((child) => !this.#seen.has(String(child)));
    const ranked = this.#trials.map(({ choice }) => choice);
    const guess = rankModel(ranked, this.#lengths);
    const promising = fresh
      .map((choice) => ({ choice, rank: guess(choice) }))
      .sort((a, b) => a.rank - b.rank);
    return promising.flatMap(({ choice }, at) =>
      this.#below(UNGUIDED_EVERY - 1) === 0 ? [fresh[at], choice] : [choice],
    );
  }

  #parent(): Choice {
    const count = Math.min(PARENTS, this.#trials.length);
    return this.#trials[Math.min(this.#below(count), this.#below(count))].choice;
  }

  #child(): Choice {
    const [mother, father] = [this.#parent(), this.#parent()];
    const crosses = this.#random() < 0.5;
    const child = mother.map((row, axis) => (crosses && this.#random() < 0.5 ? father[axis] : row));
    do {
      const axis = this.#below(child.length);
      child[axis] = this.#mutated(child[axis], this.#lengths[axis]);
    } while (this.#random() < 0.4);
    return child;
  }

  /** Values are mostly listed in order, so a near one tends to behave alike. */
  #mutated(row: number, length: number): number {
    if (this.#random() < 0.3) return this.#below(length);
    const step = 1 + this.#below(Math.ceil(length / 8));
    return Math.max(0, Math.min(length - 1, row + (this.#random() < 0.5 ? step : -step)));
  }
}
