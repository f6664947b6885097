import type { Memory } from "../hardware/memory/memory.js";
import { binary, type Expression } from "./code/ir.js";
import { Word, wordCell, type Heap } from "./heap.js";
import type { Oversight } from "./oversight.js";

/** The words that translations stand on, and the stores that must therefore be looked at. */
export class TranslatedWords {
  /** One of them has changed, so no translation may run again. */
  stale = false;
  readonly #words = new Map<number, number>();
  readonly #memos: Map<number, unknown>[] = [];
  #from = 0;
  #end = 0;

  constructor(
    private readonly heap: Heap,
    private readonly oversight: Oversight | undefined,
  ) {
    this.clear();
  }

  clear(): void {
    this.stale = false;
    for (const memo of this.#memos) memo.clear();
    this.#words.clear();
    [this.#from, this.#end] = [Infinity, 0];
    const { nullEnd = 0, codeEnd = 0 } = this.oversight ?? {};
    if (this.oversight) this.watch(0, Math.max(nullEnd, codeEnd));
  }

  /** A map for what has been decoded from these words, which is cleared with them. */
  memo<T>(): Map<number, T> {
    const memo = new Map<number, T>();
    this.#memos.push(memo);
    return memo;
  }

  /** For a core that fetches what memory holds. */
  follow({ cells, region }: Memory): void {
    cells.writes.listen((offset) => {
      const address = ((region.base + offset) & ~3) >>> 0;
      if (this.watches(address)) this.verify(address, cells.read(offset));
    });
  }

  add(address: number, words: readonly number[]): void {
    words.forEach((word, index) => this.#words.set(address + 4 * index, word));
    this.watch(address, address + 4 * words.length);
  }

  has(address: number): boolean {
    return this.watches(address) && this.#words.has((address & ~3) >>> 0);
  }

  /** A fetch from `address` would now give `word`. */
  verify(address: number, word: number): void {
    if ((this.#words.get(address) ?? word) !== word) this.stale = true;
  }

  watch(from: number, end: number): void {
    this.#from = Math.max(0, Math.min(this.#from, from));
    this.#end = Math.min(2 ** 32 - 1, Math.max(this.#end, end));
    this.heap.words[Word.watchedFrom] = this.#from;
    this.heap.words[Word.watchedBytes] = this.#end - this.#from;
  }

  watches(address: number): boolean {
    return address >= this.#from && address < this.#end;
  }

  overlaps(address: number, bytes: number): boolean {
    return address + bytes > this.#from && address < this.#end;
  }

  /** `watches`, in translated code. */
  watchTest(address: Expression): Expression {
    return binary(binary(address, "-", wordCell("watchedFrom")), "<u", wordCell("watchedBytes"));
  }
}
