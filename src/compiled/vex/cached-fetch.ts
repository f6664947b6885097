import { Doing } from "../../hardware/clustered/signals.js";
import type { Vex } from "../../hardware/cores/vex.js";
import type { Bus } from "../../hardware/interconnect/bus.js";
import type { CacheSets } from "../../hardware/memory/cache-sets.js";
import { MOST_LINES_AGAIN, type Cache } from "../../hardware/memory/cache.js";
import type { Memory } from "../../hardware/memory/memory.js";
import type { Counter } from "../../kernel/index.js";
import { force } from "../../kernel/signal.js";
import type { Block } from "../block.js";
import { anyOf, binary } from "../code/ir.js";
import { cellOf, Word, type Heap } from "../heap.js";
import { Unsupported, type Site } from "../target.js";
import { leadsStraightToMemory, nextOf } from "../topology.js";
import type { TranslatedWords } from "../translated-words.js";
import { fillLine, isCacheable, SHORTEST_FILL } from "../cache-lines.js";
import { Fetch } from "./fetch.js";
import { busOf, type WriteJobs } from "./write-jobs.js";

/** Through an instruction cache. Its misses are modelled if memory lies straight behind it. */
export class CachedFetch extends Fetch {
  readonly longestStall: number;
  /** A line is checked when it comes in. */
  readonly racesWrites = false;
  readonly #sets: CacheSets;
  readonly #memory: Memory;
  readonly #bus: Bus | undefined;
  readonly #modelsMisses: boolean;
  readonly #stalls: Counter;
  readonly #lineSize: number;
  /** The hardware's `linesFetched`, which holds only in the cycle in which the stall has ended. */
  #linesFetched = 0;
  #fetchedAt = -1;

  constructor(
    core: Vex,
    private readonly cache: Cache,
    site: Site,
    private readonly heap: Heap,
    private readonly words: TranslatedWords,
    private readonly writeJobs: WriteJobs | undefined,
  ) {
    super(core.fetch);
    const name = core.design.instructions;
    const { sets, lineSize, missPenalty, hpTiming } = cache.settings;
    const windowBytes = core.fetch.shape.ports * this.blockBytes;
    if (sets * lineSize < windowBytes + lineSize)
      throw new Unsupported("its instruction cache has fewer sets than the fetch window has lines");
    this.#sets = cache.banks.sets[0];
    this.#memory = site.memory;
    this.#bus = busOf(site, name);
    this.#modelsMisses = leadsStraightToMemory(site, nextOf(site, name));
    this.#stalls = core.sequencer.cycles.bins[Doing.instructionMemory];
    this.#lineSize = lineSize;
    const lines = Math.ceil(windowBytes / lineSize) + 1;
    const waits = hpTiming ? Math.min(lines, MOST_LINES_AGAIN + 1) : 1;
    this.longestStall = lines * (waits * missPenalty + SHORTEST_FILL);
    cache.fills.listen((address) => this.#verifyLine(address >>> 0));
  }

  wordAt(address: number): number | undefined {
    if (!isCacheable(this.cache, this.#memory, address)) return undefined;
    const place = this.#sets.find(address);
    return place < 0 ? this.#memory.peek(address, 4) | 0 : this.#sets.data.words[place];
  }

  /** A line that is the latest of its set needs nothing, and stays so until another is used. */
  fetcher(block: Block): (pc: number, end: number, decline: () => void) => void {
    const { sets, ways } = this.cache.settings;
    const granule = Math.max(this.#lineSize, this.blockBytes);
    let checked = 0;
    return (pc, end, decline) => {
      // Where a block has several lines, an instruction needs them all, but uses only its own.
      const exact = ways === 1 || granule === this.#lineSize;
      const first = Math.max(exact ? checked : 0, pc - (pc % granule));
      checked = Math.ceil(end / granule) * granule;
      const tests = [];
      for (let line = first / this.#lineSize; line < checked / this.#lineSize; line++)
        tests.push(binary(cellOf(this.#sets.tags.words, (line % sets) * ways), "^", line));
      const { cycles } = block;
      block.when(anyOf(tests), () => {
        const declined = block.call(() => (this.#bring(pc, end, cycles) ? 0 : 1));
        block.when(declined, decline);
      });
    };
  }

  countIssue(block: Block, pc: number, end: number): void {
    const lines = Math.ceil(end / this.#lineSize) - Math.floor(pc / this.#lineSize);
    block.count(this.cache.accesses, lines);
  }

  claim(): boolean {
    return true;
  }

  readsBetween(): number {
    return 0;
  }

  override capturable(pc: number): boolean {
    return this.cache.linesFetched.value === 0 && super.capturable(pc);
  }

  override leave(pc: number): void {
    const now = this.heap.words[Word.now];
    super.leave(pc);
    force(this.cache.linesFetched, now === this.#fetchedAt ? this.#linesFetched : 0);
    this.#fetchedAt = -1;
  }

  protected served(block: number): ((address: number) => number) | undefined {
    const sets = this.#sets;
    for (let line = block; line < block + this.blockBytes; line += this.#lineSize)
      if (sets.find(line) < 0) return undefined;
    return (address) => sets.data.words[sets.find(address)];
  }

  #verifyLine(address: number): void {
    const first = address - (address % this.#lineSize);
    const place = this.#sets.find(first);
    for (let word = 0; word < this.#sets.lineWords; word++)
      this.words.verify(first + 4 * word, this.#sets.data.words[place + word]);
  }

  /** Waits for the blocks of an instruction, one after another. Returns whether it may issue. */
  #bring(pc: number, end: number, offset: number): boolean {
    const { words: shared } = this.heap;
    const timely = shared[Word.now] <= shared[Word.limit];
    this.#linesFetched = 0;
    for (let block = this.from(pc); block < end; block += this.blockBytes) {
      const now = shared[Word.now] + offset;
      let cycle = now;
      for (let line = block; line < block + this.blockBytes; line += this.#lineSize) {
        if (this.#sets.find(line) >= 0) continue;
        if (!this.#modelsMisses || !timely) return false;
        cycle = this.#fill(line, cycle);
      }
      if (cycle === now) continue;
      this.#stalls.count += cycle + 1 - now;
      shared[Word.now] += cycle + 1 - now;
      this.#fetchedAt = cycle + 1;
      if (this.words.stale) return false;
    }
    for (let line = pc - (pc % this.#lineSize); line < end; line += this.#lineSize)
      this.#sets.use(line);
    return true;
  }

  /** Starts at the edge that ends `cycle`, and returns the one at whose edge the line is there. */
  #fill(address: number, cycle: number): number {
    const { cache, writeJobs } = this;
    const { missPenalty, hpTiming } = cache.settings;
    const bus = this.#bus;
    const again = hpTiming ? this.#linesFetched * missPenalty : 0;
    const cycles = missPenalty + again - 1;
    const granted = bus && bus === writeJobs?.bus ? Math.max(cycle, writeJobs.busEnd) : cycle;
    const end = Math.max(granted + cycles, cycle + SHORTEST_FILL);
    this.#linesFetched = Math.min(MOST_LINES_AGAIN, this.#linesFetched + 1);
    cache.misses.count++;
    cache.transferCycles.count += missPenalty;
    cache.fetchMissCycles.count += missPenalty;
    cache.conflictCycles.count += again + (bus ? end - cycle - cycles : 0);
    if (bus) bus.busyCycles.count += cycles;
    writeJobs?.drainTo(cycle);
    this.#sets.replace(address);
    fillLine(this.#sets, this.#memory, address);
    this.#verifyLine(address);
    return end;
  }
}
