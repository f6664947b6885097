import type { CacheLines } from "../../hardware/memory/cache-lines.js";
import type { ReconfigurableCache } from "../../hardware/memory/reconfigurable-cache.js";
import { mergeBytes } from "../../hardware/port.js";
import { force } from "../../kernel/signal.js";

const NONE = -1;

/** `CacheLines` for all blocks of a cache at once, on the hardware's own arrays. Masks have a bit for each. */
export class CacheBlocks {
  /** The blocks that have the line which was looked up last. */
  hits = 0;
  /** The blocks in which a line goes at the next edge. */
  doomed = 0;
  readonly tagShift: number;
  readonly #blocks: readonly CacheLines[];
  readonly #tags: Int32Array[];
  readonly #valid: Int32Array[];
  readonly #doomedIndex: Int32Array;
  /** By block, the line that went at this edge. */
  readonly #lost: Int32Array;
  readonly #indexShift: number;
  readonly #indexMask: number;
  /** The line for which `hits` holds, unless something has changed since. */
  #known = NONE;

  constructor({ block }: ReconfigurableCache) {
    this.#blocks = block;
    this.#tags = block.map(({ tags }) => tags.words);
    this.#valid = block.map(({ valid }) => valid.words);
    this.#doomedIndex = new Int32Array(block.length);
    this.#lost = new Int32Array(block.length);
    this.#indexShift = Math.log2(4 * block[0].line.length) | 0;
    this.#indexMask = block[0].tags.words.length - 1;
    this.tagShift = block[0].tagShift;
  }

  /** A block's copy of a word, whatever its tag. */
  wordIn(block: number, address: number): number {
    const { words } = this.#blocks[block].data;
    return words[(address >> 2) & (words.length - 1)];
  }

  holds(block: number, address: number): boolean {
    const index = (address >> this.#indexShift) & this.#indexMask;
    return (
      this.#tags[block][index] === address >>> this.tagShift && this.#valid[block][index] !== 0
    );
  }

  lookUp(address: number, first: number, end: number): void {
    if (address >>> this.#indexShift !== this.#known) this.#search(address, first, end);
  }

  #search(address: number, first: number, end: number): void {
    const line = address >>> this.#indexShift;
    const index = line & this.#indexMask;
    const tag = address >>> this.tagShift;
    let hits = 0;
    for (let block = first; block < end; block++)
      if (this.#tags[block][index] === tag) hits |= this.#valid[block][index] << block;
    this.hits = hits;
    this.#known = line;
  }

  /**
   * Starts an edge: invalidates what was doomed, and dooms the copies of `address` in the blocks of
   * `snooping`. Returns the blocks whose valid bits that has taken up.
   */
  snoop(address: number, snooping: number): number {
    return (this.doomed | snooping) === 0 ? 0 : this.#invalidate(address, snooping);
  }

  #invalidate(address: number, snooping: number): number {
    const taken = this.doomed;
    const index = (address >> this.#indexShift) & this.#indexMask;
    this.doomed = 0;
    for (let block = 0; block < this.#tags.length; block++) {
      if ((taken >> block) & 1) {
        this.#valid[block][this.#doomedIndex[block]] = 0;
        this.#known = NONE;
        this.#lost[block] = this.#doomedIndex[block];
      }
      if (!((snooping >> block) & 1) || this.#tags[block][index] !== address >>> this.tagShift)
        continue;
      this.doomed |= 1 << block;
      this.#doomedIndex[block] = index;
    }
    return taken;
  }

  /** Behind this edge's `lookUp`, writes the line of `address`. `taken` is what `snoop` returned. */
  write(block: number, address: number, words: Int32Array, mask: number, taken: number): void {
    const index = (address >> this.#indexShift) & this.#indexMask;
    const data = this.#blocks[block].data.words;
    const blocked = (taken >> block) & 1;
    this.#tags[block][index] = address >>> this.tagShift;
    if (!blocked) this.#valid[block][index] = 1;
    for (let word = 0; word < words.length; word++) {
      const at = index * words.length + word;
      data[at] = mergeBytes(data[at], words[word], mask);
    }
    if (!blocked || this.#lost[block] !== index) this.hits |= 1 << block;
    this.#known = NONE;
  }

  enter(first: number, end: number): void {
    this.hits = this.doomed = 0;
    this.#known = NONE;
    this.#blocks.forEach(({ hit, doomed }, block) => {
      if (block >= first && block < end) this.hits |= hit.value << block;
      this.doomed |= doomed.valid.value << block;
      this.#doomedIndex[block] = doomed.index.value;
    });
  }

  /** `address` was the last to be looked up. */
  leave(address: number, first: number, end: number): void {
    this.#blocks.forEach(({ hit, line, doomed }, block) => {
      force(doomed.valid, (this.doomed >> block) & 1);
      force(doomed.index, this.#doomedIndex[block]);
      if (block < first || block >= end) return;
      force(hit, (this.hits >> block) & 1);
      const start = address & (-4 * line.length);
      line.forEach((word, at) => force(word, this.wordIn(block, start + 4 * at)));
    });
  }
}
