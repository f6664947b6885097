import { Storage } from "./storage.js";

const PAGE_BITS = 14;
const WORD_IN_PAGE = (1 << (PAGE_BITS - 2)) - 1;
const ZERO_PAGE = new Int32Array(WORD_IN_PAGE + 1);

type Pages = ReadonlyMap<number, Int32Array>;

/** Up to 4 GiB of words, zero until written. Snapshots share pages until one side writes. */
export class PagedMemory extends Storage<Pages> {
  #pages = new Map<number, Int32Array>();
  /** The pages that no snapshot shares. */
  readonly #owned = new Set<number>();

  // A small direct-mapped cache, since a Map look-up costs more than the rest of an access.
  readonly #readTags = new Int32Array(64).fill(-1);
  readonly #writeTags = new Int32Array(64).fill(-1);
  readonly #cached: Int32Array[] = Array.from({ length: 64 }, () => ZERO_PAGE);

  /** The place in its page of the word that holds the byte at `offset`. */
  static indexOf(offset: number): number {
    return (offset >> 2) & WORD_IN_PAGE;
  }

  /** The page that holds the byte at `offset`. It is only for reading, and only until a write. */
  pageAt(offset: number): Readonly<Int32Array> {
    const page = offset >>> PAGE_BITS;
    if (this.#readTags[page & 63] !== page) this.#cache(page);
    return this.#cached[page & 63];
  }

  /** The word that holds the byte at `offset`. */
  read(offset: number): number {
    return this.pageAt(offset)[PagedMemory.indexOf(offset)];
  }

  /** Replaces the bits that `bitMask` selects in the word that holds the byte at `offset`. */
  write(offset: number, value: number, bitMask: number): void {
    const page = offset >>> PAGE_BITS;
    if (this.#writeTags[page & 63] !== page) this.#own(page);
    const words = this.#cached[page & 63];
    const index = PagedMemory.indexOf(offset);
    words[index] = (words[index] & ~bitMask) | (value & bitMask);
  }

  save(): Pages {
    this.#share();
    return new Map(this.#pages);
  }

  restore(saved: Pages): void {
    this.#share();
    this.#pages = new Map(saved);
  }

  #cache(page: number): void {
    this.#cached[page & 63] = this.#pages.get(page) ?? ZERO_PAGE;
    this.#readTags[page & 63] = page;
    this.#writeTags[page & 63] = -1;
  }

  #own(page: number): void {
    if (!this.#owned.has(page)) {
      this.#pages.set(page, (this.#pages.get(page) ?? ZERO_PAGE).slice());
      this.#owned.add(page);
    }
    this.#cache(page);
    this.#writeTags[page & 63] = page;
  }

  #share(): void {
    this.#owned.clear();
    this.#readTags.fill(-1);
    this.#writeTags.fill(-1);
  }
}
