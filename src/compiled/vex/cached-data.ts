import { Doing } from "../../hardware/clustered/signals.js";
import type { Vex } from "../../hardware/cores/vex.js";
import { Mark, type CacheSets } from "../../hardware/memory/cache-sets.js";
import type { Cache } from "../../hardware/memory/cache.js";
import type { Memory } from "../../hardware/memory/memory.js";
import { ALL_BYTES, mergeBytes } from "../../hardware/port.js";
import type { Counter } from "../../kernel/index.js";
import type { Block } from "../block.js";
import { binary, cell, type Expression } from "../code/ir.js";
import { bytesAt, type Place } from "../data-path.js";
import { Word, type Heap } from "../heap.js";
import type { TranslatedWords } from "../translated-words.js";
import { fillLine, isCacheable, SHORTEST_FILL } from "../cache-lines.js";
import type { Data, Request } from "./data.js";
import type { WriteJobs } from "./write-jobs.js";

/**
 * Through a data cache, on the hardware's own lines. Translated code serves a hit on the latest
 * line of a set. With `writeJobs`, misses are modelled too, as the jobs of `Cache` without its cycles.
 */
export class CachedData implements Data {
  readonly longestStall: number;
  readonly takesPrefetches: boolean;
  readonly locks: boolean;
  readonly #sets: CacheSets;
  readonly #stalls: Counter;
  readonly #waiting: Request[] = [];

  /** `code` is given if the core fetches from memory, where a write-back could change it. */
  constructor(
    core: Vex,
    private readonly cache: Cache,
    private readonly memory: Memory,
    private readonly heap: Heap,
    private readonly writeJobs: WriteJobs | undefined,
    private readonly code: TranslatedWords | undefined,
  ) {
    const { missPenalty, writeBackPenalty } = cache.settings;
    this.#sets = cache.banks.sets[0];
    this.#stalls = core.sequencer.cycles.bins[Doing.dataMemory];
    this.takesPrefetches = cache.prefetch !== undefined;
    this.locks = cache.settings.locking === true;
    this.longestStall =
      missPenalty + 2 * writeBackPenalty + this.#sets.lineWords + 2 * SHORTEST_FILL;
  }

  reaches(address: number): boolean {
    return isCacheable(this.cache, this.memory, address);
  }

  counterOf(): Counter {
    return this.cache.accesses;
  }

  locate(block: Block, address: Expression, store: boolean): Place | undefined {
    const { sets, ways, lineSize, writeThrough } = this.cache.settings;
    if (store && writeThrough) return undefined;
    const { tags, places, marks, data } = this.#sets;
    const shift = Math.log2(lineSize);
    const line = block.hold(binary(address, ">>>", shift));
    const entry = block.hold(binary(binary(line, "&", sets - 1), "*", 4 * ways));
    const first = (): Expression => binary(cell(places.words.byteOffset, entry), "<<", 2);
    const inLine = binary(address, "&", lineSize - 1);
    return {
      absent: binary(cell(tags.words.byteOffset, entry), "^", line),
      read: (kind) => bytesAt(data.words, binary(first(), "+", inLine), kind),
      write: (kind, value) => {
        const start = block.hold(first());
        const mark = cell(marks.words.byteOffset, block.hold(binary(start, ">>>", shift - 2)));
        block.assign(bytesAt(data.words, binary(start, "+", inLine), kind), value);
        block.assign(mark, binary(mark, "|", Mark.dirty));
      },
    };
  }

  serve(requests: readonly Request[], count: number, offset: number): boolean {
    const { words } = this.heap;
    const waiting = this.#waiting;
    for (let index = 0; index < count; index++) if (!this.#canServe(requests[index])) return false;
    for (let index = 0; index < count; index++)
      if (!this.#hit(requests[index])) waiting.push(requests[index]);
    if (waiting.length === 0 || !this.writeJobs) return true;
    const issued = words[Word.now] + offset;
    const stall = this.#work(this.writeJobs, issued) - issued;
    this.#stalls.count += stall;
    words[Word.now] += stall;
    return true;
  }

  #canServe({ command, address }: Request): boolean {
    const { words } = this.heap;
    const passes = command === "write" && this.cache.settings.writeThrough;
    if (!passes && this.#sets.find(address) >= 0) return true;
    if (command === "prefetch" || !this.writeJobs || words[Word.now] > words[Word.limit])
      return false;
    return !this.code || !this.#mayWriteBackCode(this.code, address);
  }

  #mayWriteBackCode(code: TranslatedWords, address: number): boolean {
    const { sets, ways, lineSize } = this.cache.settings;
    const { tags, places } = this.#sets;
    const first = (Math.floor(address / lineSize) % sets) * ways;
    for (let entry = first; entry < first + ways; entry++) {
      const dirty = this.#sets.has(places.words[entry], Mark.dirty);
      if (dirty && code.overlaps(tags.words[entry] * lineSize, lineSize)) return true;
    }
    return code.overlaps(address - (address % lineSize), lineSize);
  }

  /** Does what it can with the lines that are here, and returns whether that is all. */
  #hit(request: Request): boolean {
    const { data } = this.#sets;
    const place = this.#sets.use(request.address);
    if (place < 0) return false;
    if (request.command === "read") request.word = data.words[place];
    else if (request.command === "write") {
      data.words[place] = mergeBytes(data.words[place], request.word, request.mask);
      if (this.cache.settings.writeThrough) return false;
      this.#sets.mark(place, Mark.dirty);
    } else if (this.cache.prefetch) this.cache.prefetch.accesses.count++;
    return true;
  }

  #retry(): void {
    const waiting = this.#waiting;
    let kept = 0;
    for (let index = 0; index < waiting.length; index++)
      if (!this.#hit(waiting[index])) waiting[kept++] = waiting[index];
    while (waiting.length > kept) waiting.pop();
  }

  /** Runs jobs until nothing waits, and returns the cycle at whose edge that is. */
  #work(jobs: WriteJobs, issued: number): number {
    const { cache } = this;
    let cycle = issued;
    while (this.#waiting.length > 0) {
      const head = this.#waiting[0];
      if (jobs.end > cycle) {
        cache.conflictCycles.count += jobs.end - cycle;
        cycle = jobs.end;
        this.#retry();
      } else if (head.command === "write" && cache.settings.writeThrough) {
        cycle = Math.max(cycle, jobs.drainEnd);
        this.#writeThrough(jobs, head, cycle);
      } else cycle = this.#fill(jobs, head, cycle);
    }
    return cycle;
  }

  #writeThrough(jobs: WriteJobs, { address, word, mask }: Request, cycle: number): void {
    const { cache } = this;
    if (this.#sets.find(address) < 0) cache.misses.count++;
    jobs.drainTo(cycle);
    cache.transfer.outgoing.words[0] = word;
    jobs.send(cycle, address, 1, mask);
    jobs.start(cycle, cache.settings.writeBackPenalty);
    this.#waiting.shift();
  }

  #fill(jobs: WriteJobs, { address, command }: Request, start: number): number {
    const { cache } = this;
    const sets = this.#sets;
    const { missPenalty, writeBackPenalty, hpTiming } = cache.settings;
    const end = Math.max(start + missPenalty, jobs.drainEnd);
    cache.misses.count++;
    cache.missCycles.count += missPenalty;
    cache.transferCycles.count += missPenalty;
    if (jobs.bus) {
      jobs.bus.busyCycles.count += missPenalty;
      cache.conflictCycles.count += end - start - missPenalty;
    }
    jobs.drainTo(end);
    const charged = sets.has(sets.firstWay(address), Mark.forStore);
    const victim = sets.replace(address);
    const place = sets.find(address & (-4 * sets.lineWords));
    if (command === "write") sets.mark(place, Mark.forStore);
    if (victim !== -1) {
      const { words } = cache.transfer.outgoing;
      for (let word = 0; word < sets.lineWords; word++) words[word] = sets.data.words[place + word];
      jobs.send(end, victim, sets.lineWords, ALL_BYTES);
    }
    fillLine(sets, this.memory, address);
    if (hpTiming ? charged : victim !== -1) {
      cache.writeBacks.count++;
      if (writeBackPenalty > 0) jobs.start(end, writeBackPenalty);
    }
    this.#retry();
    return end;
  }
}
