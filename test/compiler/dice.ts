import seedrandom from "seedrandom";

export class Dice {
  readonly #next: () => number;

  constructor(seed: number) {
    this.#next = seedrandom(String(seed));
  }

  below = (limit: number) => Math.floor(this.#next() * limit);
  pick = <T>(choices: readonly T[]) => choices[this.below(choices.length)];
  some = <T>(count: number, make: (index: number) => T) =>
    Array.from({ length: count }, (_, index) => make(index));
}
