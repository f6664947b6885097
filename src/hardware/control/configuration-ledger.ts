import { Storage, type Counter } from "../../kernel/index.js";

/** What the counters gained under one configuration, and how often the core came to it. */
export interface Gains {
  readonly visits: number;
  readonly counts: readonly number[];
}

interface Book {
  /** Of the visits that are over, by word, in the order of the first. */
  readonly closed: ReadonlyMap<number, Gains>;
  readonly open?: { readonly word: number; readonly since: readonly number[] };
}

/** Divides counts among the configurations. It works only at a switch, so a cycle costs nothing. */
export class ConfigurationLedger extends Storage<Book> {
  /** Never changed in place, so a snapshot can share it. */
  #book: Book = { closed: new Map() };
  readonly #counters: readonly Counter[];

  constructor(counters: readonly Counter[]) {
    super();
    this.#counters = counters;
  }

  /** What is counted from now on belongs to `word`. */
  enter(word: number): void {
    if (word === this.#book.open?.word) return;
    const since = this.#counters.map(({ count }) => count);
    this.#book = { closed: this.gains, open: { word, since } };
  }

  get gains(): ReadonlyMap<number, Gains> {
    const { closed, open } = this.#book;
    if (!open) return closed;
    const earlier = closed.get(open.word);
    const counts = this.#counters.map(
      ({ count }, index) => (earlier?.counts[index] ?? 0) + count - open.since[index],
    );
    return new Map(closed).set(open.word, { visits: (earlier?.visits ?? 0) + 1, counts });
  }

  save(): Book {
    return this.#book;
  }

  restore(saved: Book): void {
    this.#book = saved;
  }
}
