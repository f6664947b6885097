import { repeat } from "../../support/numbers.js";

/**
 * Deals out a list in which neighbours share a binary or a compiled library. Each worker walks along
 * a stretch of its own, and at its end takes over half of the longest that is left.
 */
export class WorkShares<T> {
  readonly #stretches: { next: number; end: number }[];

  constructor(
    private readonly items: readonly T[],
    workers: number,
  ) {
    const start = (worker: number): number => Math.floor((worker * items.length) / workers);
    this.#stretches = repeat(workers, (at) => ({ next: start(at), end: start(at + 1) }));
  }

  /** Undefined once all is dealt out. */
  take(worker: number): T | undefined {
    const own = this.#stretches[worker];
    if (own.next === own.end) {
      const longest = this.#stretches.reduce((a, b) => (b.end - b.next > a.end - a.next ? b : a));
      const middle = Math.floor((longest.next + longest.end) / 2);
      [own.next, own.end, longest.end] = [middle, longest.end, middle];
    }
    return own.next < own.end ? this.items[own.next++] : undefined;
  }
}
