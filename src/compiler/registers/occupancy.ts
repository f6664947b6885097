import type { Segment } from "../code/liveness.js";

/** The positions at which one real register is taken. */
export class Occupancy {
  readonly #words: Int32Array;

  constructor(positions: number) {
    this.#words = new Int32Array((positions >> 5) + 1);
  }

  isFree(segments: readonly Segment[]): boolean {
    for (const { from, to } of segments) {
      for (let word = from >> 5; word <= (to - 1) >> 5; word++) {
        if (this.#words[word] & maskOf(word, from, to)) return false;
      }
    }
    return true;
  }

  take(segments: readonly Segment[]): void {
    for (const { from, to } of segments) {
      for (let word = from >> 5; word <= (to - 1) >> 5; word++) {
        this.#words[word] |= maskOf(word, from, to);
      }
    }
  }
}

function maskOf(word: number, from: number, to: number): number {
  const fromFirst = word === from >> 5 ? -1 << from : -1;
  return word === (to - 1) >> 5 ? fromFirst & (-1 >>> (31 - ((to - 1) & 31))) : fromFirst;
}
