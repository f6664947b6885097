import { Component, Ram } from "../../kernel/index.js";

export interface Geometry {
  /** A power of two. */
  readonly sets: number;
  readonly ways: number;
  /** In bytes; a power of two. */
  readonly lineSize: number;
}

const NO_TAG = -1;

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
  readonly dirty: Ram;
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
    this.dirty = new Ram(sets * ways);
    this.data = new Ram(sets * ways * this.lineWords);
    this.tags.words.fill(NO_TAG);
    for (let line = 0; line < sets * ways; line++) this.places.words[line] = line * this.lineWords;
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

  markDirty(place: number): void {
    this.dirty.words[place >> (this.lineShift - 2)] = 1;
  }

  /** The word at `address`, if its line is here and dirty. This is no use of the line. */
  dirtyWord(address: number): number | undefined {
    const entry = this.entryOf(address >>> this.lineShift);
    if (entry < 0 || !this.dirty.words[this.lineAt(entry)]) return undefined;
    return this.data.words[this.places.words[entry] + ((address >> 2) & (this.lineWords - 1))];
  }

  /**
   * Gives the oldest line of its set to `address`, with the old data still in it. Returns the
   * address to which that must be written back, or -1.
   */
  replace(address: number): number {
    const tag = address >>> this.lineShift;
    const latest = (tag & this.setMask) * this.ways;
    this.promote(latest + this.ways - 1, latest);
    const line = this.lineAt(latest);
    const victim = this.dirty.words[line] ? this.tags.words[latest] << this.lineShift : -1;
    this.tags.words[latest] = tag;
    this.dirty.words[line] = 0;
    return victim;
  }

  private lineAt(entry: number): number {
    return this.places.words[entry] >> (this.lineShift - 2);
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
