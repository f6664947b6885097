import type { Snapshot } from "../kernel/circuit.js";

export interface Checkpoint {
  readonly snapshot: Snapshot;
  /** How many calls the host had been given. */
  readonly calls: number;
}

const MAX_CHECKPOINTS = 64;

const cycleOf = ({ snapshot }: Checkpoint): number => snapshot.cycle;

/**
 * A bounded number of places to replay from. They lie close together near the newest, and ever
 * further apart away from it, so that going back costs a fraction of the distance.
 */
export class Checkpoints {
  /** In ascending order, and never empty. */
  #all: Checkpoint[];

  constructor(first: Checkpoint) {
    this.#all = [first];
  }

  get count(): number {
    return this.#all.length;
  }

  /** The last at or before a cycle, or else the first of all. */
  latest(cycle: number): Checkpoint {
    return this.#all.findLast((own) => cycleOf(own) <= cycle) ?? this.#all[0];
  }

  add(checkpoint: Checkpoint): void {
    const cycle = cycleOf(checkpoint);
    const others = this.#all.filter((own) => cycleOf(own) !== cycle);
    this.#all = [...others, checkpoint].sort((a, b) => cycleOf(a) - cycleOf(b));
    if (this.#all.length > MAX_CHECKPOINTS) this.#thin(cycle);
  }

  /** Keeps just what it takes to reach `cycle` and all after it. */
  dropBefore(cycle: number): void {
    this.#all = this.#all.slice(this.#all.indexOf(this.latest(cycle)));
  }

  dropAfter(cycle: number): void {
    this.#all.length = this.#all.indexOf(this.latest(cycle)) + 1;
  }

  /** Drops the one that leaves the smallest gap for its distance, but never the first or last. */
  #thin(now: number): void {
    const cycles = this.#all.map(cycleOf);
    const losses = cycles
      .slice(1, -1)
      .map((cycle, before) => (cycles[before + 2] - cycles[before]) / Math.abs(cycle - now));
    this.#all.splice(losses.indexOf(Math.min(...losses)) + 1, 1);
  }
}
