import { Component, Ram } from "../../kernel/index.js";

export interface Geometry {
  /** A power of two. */
  readonly sets: number;
  readonly ways: number;
  /** In bytes; a power of two. */
  readonly lineSize: number;
}

const NO_TAG = -1;

/** What is known of a line. `forStore`: a store's miss brought it in. */
export const Mark = { dirty: 1, locked: 2, forStore: 4 } as const;

/**
 * The lines of a set-associative cache, replaced in the order of last use. A *place* is the index
 * of a word in `data`. Each set keeps its tags with the latest first, so most hits move nothing.
 */
export class CacheSets extends Component {
  /** By set and rank: the number of a line in memory, and the place of its first word. */
  readonly tags: Ram;
  readonly places: Ram;
  readonly data: Ram;
  /** By the line's position in `data`. */
  readonly marks: Ram;
  readonly lineWords: number;
  private readonly ways: number;
  private readonly setMask: number;
  private readonly lineShift: number;

  constructor({ sets, ways, lineSize }: Geometry) {
    super();
    this.ways = ways;
    this.setMask = sets - 1;
    this.lineWords = lineSize >> 2;
    this.lineShift = Math.log2(lineSize) | 0;
    this.tags = new Ram(sets * ways);
    this.places = new Ram(sets * ways);
    this.marks = new Ram(sets * ways);
    this.data = new Ram(sets * ways * this.lineWords);
    this.tags.words.fill(NO_TAG);
    // The last rank is replaced first, so an empty set fills from way 0 up.
    for (let entry = 0; entry < sets * ways; entry++) {
      this.places.words[entry] = (entry + ways - 1 - 2 * (entry % ways)) * this.lineWords;
    }
  }

  /** The place of the word at `address`, or -1. Its line becomes the latest of its set. */
  use(address: number): number {
    const tag = address >>> this.lineShift;
    const latest = (tag & this.setMask) * this.ways;
    if (this.tags.words[latest] !== tag) {
      const entry = this.entryOf(tag);
      if (entry < 0) return -1;
      this.promote(entry, latest);
    }
    return this.places.words[latest] + ((address >> 2) & (this.lineWords - 1));
  }

  /** The same, but this is no use of the line. */
  find(address: number): number {
    const entry = this.entryOf(address >>> this.lineShift);
    return entry < 0 ? -1 : this.places.words[entry] + ((address >> 2) & (this.lineWords - 1));
  }

  mark(place: number, mark: number): void {
    this.marks.words[place >> (this.lineShift - 2)] |= mark;
  }

  has(place: number, mark: number): boolean {
    return (this.marks.words[place >> (this.lineShift - 2)] & mark) !== 0;
  }

  /** The place of the line in way 0 of the set of `address`. */
  firstWay(address: number): number {
    return ((address >>> this.lineShift) & this.setMask) * this.ways * this.lineWords;
  }

  /**
   * Gives the oldest line of its set to `address`, with the old data still in it; a locked line
   * only if all are. Returns the address to which that data must be written back, or -1.
   */
  replace(address: number): number {
    const tag = address >>> this.lineShift;
    const latest = (tag & this.setMask) * this.ways;
    let oldest = latest + this.ways - 1;
    while (oldest >= latest && this.has(this.places.words[oldest], Mark.locked)) oldest--;
    this.promote(oldest < latest ? latest + this.ways - 1 : oldest, latest);
    const place = this.places.words[latest];
    const victim = this.has(place, Mark.dirty) ? this.tags.words[latest] << this.lineShift : -1;
    this.tags.words[latest] = tag;
    this.marks.words[place >> (this.lineShift - 2)] = 0;
    return victim;
  }

  private entryOf(tag: number): number {
    const latest = (tag & this.setMask) * this.ways;
    for (let rank = 0; rank < this.ways; rank++) {
      if (this.tags.words[latest + rank] === tag) return latest + rank;
    }
    return -1;
  }

  private promote(entry: number, latest: number): void {
    const tags = this.tags.words;
    const places = this.places.words;
    const tag = tags[entry];
    const place = places[entry];
    for (let to = entry; to > latest; to--) {
      tags[to] = tags[to - 1];
      places[to] = places[to - 1];
    }
    tags[latest] = tag;
    places[latest] = place;
  }
}
