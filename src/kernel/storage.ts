/** A statistic. It is no part of the hardware, and stays exact up to 2^53. */
export class Counter {
  count = 0;
}

export const counter = (): Counter => new Counter();

/** A counter for each value of a state, named after it. The state "none" is left out. */
export class Histogram {
  readonly bins: readonly Counter[];

  constructor(readonly names: readonly string[]) {
    this.bins = names.map(counter);
  }
}

/**
 * State too large for registers. It is private to its component, which reads it in any step and
 * writes it only in the clocked one, so it needs no second buffer.
 */
export abstract class Storage<Saved = unknown> {
  abstract save(): Saved;
  abstract restore(saved: Saved): void;
}

/** An array of words. With `tracedAs`, word n shows in waveforms under that name plus n. */
export class Ram extends Storage<Int32Array> {
  words: Int32Array;

  constructor(
    size: number,
    readonly tracedAs?: string,
  ) {
    super();
    this.words = new Int32Array(size);
  }

  /** Keeps its words in `area` from now on. `Circuit.respecialise` has to follow. */
  moveTo(area: Int32Array): void {
    area.set(this.words);
    this.words = area;
  }

  save(): Int32Array {
    return this.words.slice();
  }

  restore(saved: Int32Array): void {
    if (saved.length !== this.words.length) {
      throw new RangeError("the snapshot was taken of a different design");
    }
    this.words.set(saved);
  }
}
