import { Storage } from "./storage.js";
import { Tap } from "./tap.js";

const PAGE_BITS = 14;
const WORD_IN_PAGE = (1 << (PAGE_BITS - 2)) - 1;
const ZERO_PAGE = new Int32Array(WORD_IN_PAGE + 1);

type Pages = ReadonlyMap<number, Int32Array>;

/** Up to 4 GiB of words, zero until written. Snapshots share pages until one side writes. */
export class PagedMemory extends Storage<Pages> {
  static readonly pageBytes = 1 << PAGE_BITS;

  /** Tells the offset of each write, after it. */
  readonly writes = new Tap();
  /** With `#flat`, these are only the pages as they were last saved or restored. */
  #pages = new Map<number, Int32Array>();
  #flat: { readonly words: Int32Array; readonly written: Int32Array } | undefined;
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

  static pagesIn(bytes: number): number {
    return Math.ceil(bytes / PagedMemory.pageBytes);
  }

  /**
   * Keeps its first words in one array of zeros from now on. Others may write there, if they set
   * the page's entry in `written`.
   */
  moveTo(words: Int32Array, written: Int32Array): void {
    this.#share();
    this.#flat = { words, written };
    for (const [page, contents] of this.#pages) this.#flatPage(page)?.set(contents);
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
    this.writes.tell(offset);
  }

  save(): Pages {
    this.#share();
    return new Map(this.#pages);
  }

  restore(saved: Pages): void {
    this.#share();
    for (const page of this.#flat ? new Set([...this.#pages.keys(), ...saved.keys()]) : []) {
      if (saved.get(page) !== this.#pages.get(page))
        this.#flatPage(page)?.set(saved.get(page) ?? ZERO_PAGE);
    }
    this.#pages = new Map(saved);
  }

  #flatPage(page: number): Int32Array | undefined {
    if (!this.#flat || page >= this.#flat.written.length) return undefined;
    return this.#flat.words.subarray(page * ZERO_PAGE.length, (page + 1) * ZERO_PAGE.length);
  }

  #cache(page: number): void {
    this.#cached[page & 63] = this.#flatPage(page) ?? this.#pages.get(page) ?? ZERO_PAGE;
    this.#readTags[page & 63] = page;
    this.#writeTags[page & 63] = -1;
  }

  #own(page: number): void {
    if (this.#flat) this.#flat.written[page] = 1;
    else if (!this.#owned.has(page)) {
      this.#pages.set(page, (this.#pages.get(page) ?? ZERO_PAGE).slice());
      this.#owned.add(page);
    }
    this.#cache(page);
    this.#writeTags[page & 63] = page;
  }

  #share(): void {
    this.#flat?.written.forEach((written, page) => {
      if (written) this.#pages.set(page, (this.#flatPage(page) as Int32Array).slice());
    });
    this.#flat?.written.fill(0);
    this.#owned.clear();
    this.#readTags.fill(-1);
    this.#writeTags.fill(-1);
  }
}
