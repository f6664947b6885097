import type { InstructionCache } from "../../hardware/memory/instruction-cache.js";
import { blockFor } from "../../hardware/memory/reconfigurable-cache.js";
import { ALL_BYTES } from "../../hardware/port.js";
import { INSTRUCTION_CACHE_COUNTERS } from "../../isa/vex/control-registers.js";
import { counter, type Counter } from "../../kernel/index.js";
import { force } from "../../kernel/signal.js";
import { lowestOne } from "../../support/numbers.js";
import { CacheBlocks } from "./cache-blocks.js";
import { NOBODY, Side, type SharedBus } from "./shared-bus.js";

/** A ρ-VEX's instruction cache: its router, and the one line fill that can be under way. */
export class InstructionBlocks {
  /** By block, for the performance counters. */
  readonly events: Counter[][];
  readonly #lines: CacheBlocks;
  readonly #incoming: Int32Array;
  #first = 0;
  #end = 0;
  #window = 0;
  #missed = 0;
  /** The block that is being filled, and the words that it has asked for. */
  #filling = NOBODY;
  #asked = 0;
  #complete = false;
  /** The line of the window before, if a write that was under way could make memory differ from it. */
  readonly #kept: Int32Array;
  #keptLine = NOBODY;

  constructor(
    private readonly cache: InstructionCache,
    private readonly bus: SharedBus,
  ) {
    this.#lines = new CacheBlocks(cache);
    this.#incoming = new Int32Array(cache.block[0].line.length);
    this.#kept = this.#incoming.slice();
    this.events = cache.block.map(() => INSTRUCTION_CACHE_COUNTERS.map(() => counter()));
  }

  get busy(): boolean {
    return this.#lines.hits === 0;
  }

  keptAt(address: number): number | undefined {
    const { length } = this.#kept;
    return (address & (-4 * length)) === this.#keptLine
      ? this.#kept[(address >> 2) & (length - 1)]
      : undefined;
  }

  /** Whether the core has another word, or some block would answer with one. */
  contradicts(address: number, word: number): boolean {
    const lines = this.#lines;
    if ((this.keptAt(address) ?? word) !== word) return true;
    return this.cache.block.some(
      (_, block) => lines.holds(block, address) && lines.wordIn(block, address) !== word,
    );
  }

  /** A cycle in which the core moves on: counts the fetch that is over, and takes the next. */
  moveOn(window: number): void {
    const events = this.events[lowestOne(this.#lines.hits)];
    events[0].count++;
    events[1].count += this.#missed;
    this.#missed = 0;
    if (window !== this.#window) this.#keep();
    this.#window = window;
  }

  #keep(): void {
    const kept = this.#kept;
    const lines = this.#lines;
    this.#keptLine = this.bus.writing | lines.doomed ? this.#window & (-4 * kept.length) : NOBODY;
    if (this.#keptLine === NOBODY) return;
    const block = lowestOne(lines.hits);
    for (let word = 0; word < kept.length; word++)
      kept[word] = lines.wordIn(block, this.#keptLine + 4 * word);
  }

  /** A cycle in which it stalls. */
  work(answered: number): void {
    if (!this.busy) return;
    const { length } = this.#incoming;
    this.#missed = 1;
    if (this.#filling === NOBODY) {
      this.#filling = blockFor(
        this.#window,
        this.#lines.tagShift,
        this.#first,
        this.#end - this.#first,
      );
    } else if (answered === 2 * this.#filling + Side.instructions) {
      this.#incoming[this.#asked - 1] = this.bus.word;
    } else return;
    this.#complete = this.#asked === length;
    if (this.#complete) return;
    this.bus.read(
      2 * this.#filling + Side.instructions,
      (this.#window & (-4 * length)) | (4 * this.#asked++),
    );
  }

  /** The edge of the blocks themselves, behind that of the bus. */
  tick(): void {
    const lines = this.#lines;
    const { writer, address } = this.bus;
    const taken = writer === NOBODY ? lines.snoop(0, 0) : lines.snoop(address[writer], -1);
    lines.lookUp(this.#window, this.#first, this.#end);
    if (!this.#complete) return;
    lines.write(this.#filling, this.#window, this.#incoming, ALL_BYTES, taken);
    this.cache.fill[this.#filling].fills.count++;
    this.#filling = NOBODY;
    this.#asked = 0;
    this.#complete = false;
  }

  enter(first: number, end: number): void {
    [this.#first, this.#end] = [first, end];
    this.#window = this.cache.latch[first].held.address.value & -this.#windowBytes;
    this.#missed = this.cache.router.missed[first].value;
    this.#lines.enter(first, end);
  }

  /** A latch holds the request of the highest group, which asks for the end of the window. */
  leave(window: number): void {
    const { router, latch } = this.cache;
    for (let group = this.#first; group < this.#end; group++) {
      force(latch[group].held.address, window + this.#windowBytes - this.#groupBytes);
      force(router.missed[group], this.#missed);
      router.accesses.count += this.events[group][0].count;
      router.misses.count += this.events[group][1].count;
    }
    this.#lines.leave(window, this.#first, this.#end);
    this.#keptLine = NOBODY;
  }

  get #groupBytes(): number {
    return (4 * this.#incoming.length) / this.cache.latch.length;
  }

  get #windowBytes(): number {
    return (this.#end - this.#first) * this.#groupBytes;
  }
}
