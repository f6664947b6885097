import { Component, Ram } from "../../kernel/index.js";
import { ALL_BYTES, Hint, mergeBytes } from "../port.js";
import { CacheSets, Mark, type Geometry } from "./cache-sets.js";
import type { CacheTransfer } from "./cache-transfer.js";

/**
 * All the lines of a cache: one bank or more, and then perhaps the stream cache, whose lines may
 * have another size. They stay coherent because all copies of a word are equal: a store updates
 * each, and a new line takes the words that the others have.
 */
export class CacheBanks extends Component {
  readonly sets: readonly CacheSets[];
  /** The number of the stream cache among `sets`, or -1. */
  readonly stream: number;
  readonly longestLine: number;
  /** A new line, while the one that it replaces makes room. */
  readonly incoming: Ram;

  constructor(banks: readonly Geometry[], stream: Geometry | undefined) {
    super();
    this.sets = [...banks, ...(stream ? [stream] : [])].map((own) => new CacheSets(own));
    this.stream = stream ? banks.length : -1;
    this.longestLine = Math.max(...this.sets.map(({ lineWords }) => lineWords));
    this.incoming = new Ram(this.longestLine);
  }

  /** Where a missing line goes. */
  homeOf(bank: number, hint: number): number {
    return hint === Hint.stream && this.stream >= 0 ? this.stream : bank;
  }

  /** Where to look: in the stream cache if only that has the word, whatever the hint. */
  sourceOf(bank: number, address: number): number {
    if (this.stream < 0 || this.sets[this.stream].find(address) < 0) return bank;
    return this.sets[bank].find(address) < 0 ? this.stream : bank;
  }

  holds(bank: number, address: number): boolean {
    return this.sets[this.sourceOf(bank, address)].find(address) >= 0;
  }

  updateCopies(address: number, data: number, mask: number): void {
    for (let index = 0; index < this.sets.length; index++) {
      const { words } = this.sets[index].data;
      const place = this.sets[index].find(address);
      if (place >= 0) words[place] = mergeBytes(words[place], data, mask);
    }
  }

  /** The word at `address`, if some line that holds it is dirty. */
  dirtyWord(address: number): number | undefined {
    for (let index = 0; index < this.sets.length; index++) {
      const sets = this.sets[index];
      const place = sets.find(address);
      if (place >= 0 && sets.has(place, Mark.dirty)) return sets.data.words[place];
    }
    return undefined;
  }

  /** Takes the line that has come, and sends off the replaced one. Returns whether that was dirty. */
  install(home: number, wanted: number, transfer: CacheTransfer, mark: number): boolean {
    const sets = this.sets[home];
    const address = wanted & (-4 * sets.lineWords);
    const incoming = this.incoming.words;
    for (let word = 0; word < sets.lineWords; word++) {
      const newer = this.sets.length > 1 ? this.dirtyWord(address + 4 * word) : undefined;
      incoming[word] = newer ?? transfer.fetched(address + 4 * word);
    }
    const victim = sets.replace(address);
    const place = sets.find(address);
    sets.mark(place, mark);
    for (let word = 0; word < sets.lineWords; word++) {
      transfer.outgoing.words[word] = sets.data.words[place + word];
      sets.data.words[place + word] = incoming[word];
    }
    if (victim !== -1) transfer.send(victim, sets.lineWords, ALL_BYTES);
    return victim !== -1;
  }
}
