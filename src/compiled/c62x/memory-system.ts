/** Serves the requests of one cycle where translated code cannot, and waits for them. */
import { Doing } from "../../hardware/c62x/signals.js";
import type { C62x } from "../../hardware/cores/c62x.js";
import type { Cache } from "../../hardware/memory/cache.js";
import { bitMask, byteMask, laneOf, pickBytes, spread } from "../../hardware/port.js";
import { FETCH_PACKET_BYTES } from "../../isa/c62x/instruction.js";
import { fillLine, SHORTEST_FILL } from "../cache-lines.js";
import type { GuardLiaison } from "../guard-liaison.js";
import { Word, type Heap } from "../heap.js";
import type { TranslatedWords } from "../translated-words.js";
import { Flights, REPLY_PHASE, REQUEST_PHASE, Value } from "./flights.js";
import type { Program } from "./program.js";
import type { Route, Routes } from "./routes.js";
import type { Pending } from "./state.js";
import { Timing, type Request } from "./timing.js";

export interface Fetching {
  readonly address: number;
  readonly route: Route;
}

/** What is known of a cycle's requests when it is translated. */
export interface Cycle {
  /** Those in E2, loads first. Their values are in the heap. */
  readonly accesses: readonly Pending[];
  readonly fetch: Fetching | undefined;
  /** The fetch packets from PW to DP, before the cycle and behind it. */
  readonly underWay: readonly number[];
}

export interface Parts {
  readonly core: C62x;
  readonly heap: Heap;
  readonly words: TranslatedWords;
  readonly guard: GuardLiaison;
  readonly program: Program;
  readonly flights: Flights;
  /** Of each load/store path. */
  readonly paths: readonly Routes[];
}

/** The cycles that a fetch stalls by itself, if it does not miss. */
export const stallOf = (fetch: Fetching | undefined): number =>
  !fetch || fetch.route.cache ? 0 : fetch.route.latency - 1;

export class MemorySystem {
  /** Of any one cycle. */
  readonly longestStall: number;
  readonly #timing = new Timing();
  /** The store to the outlet in the cycle that it serves. */
  #output: Pending | undefined;

  constructor(private readonly parts: Parts) {
    const ports = [...parts.paths, parts.program.routes];
    const timeOf = ({ latency, cache }: Route): number =>
      latency + (cache?.settings.missPenalty ?? 1);
    this.longestStall = ports.reduce((sum, { all }) => sum + Math.max(...all.map(timeOf)), 0);
  }

  /**
   * Counts all but what a fetch costs by itself, and puts what has been loaded into E3. Or it
   * does nothing, and returns false.
   */
  serve(cycle: Cycle): boolean {
    const timing = this.#timing;
    const { words } = this.parts.heap;
    if (words[Word.now] > words[Word.limit] || !this.#gather(cycle)) return false;
    const { fetch } = cycle;
    const cache = fetch?.route.cache;
    const misses = !!fetch && !!cache && cache.banks.sets[0].use(fetch.address) < 0;
    // The line may replace one whose words the core still needs.
    if (misses && cycle.underWay.some((own) => this.parts.program.isStale(own))) return false;
    if (fetch && (misses || !cache)) timing.add(fetch.route, fetch.address);
    timing.settle();
    for (let index = 0; index < timing.count; index++) this.#transfer(timing.requests[index]);
    if (this.#output) this.#send(this.#output);
    if (timing.conflictIn) timing.conflictIn.bankStalls.count++;
    const fetchStall = timing.fetchStall + (misses ? this.#fill(cache, fetch) : 0);
    const further = Math.max(timing.dataStall, fetchStall) - stallOf(fetch);
    const { bins } = this.parts.core.sequencer.cycles;
    bins[Doing.dataMemory].count += timing.dataStall;
    bins[Doing.programMemory].count += further - timing.dataStall;
    words[Word.now] += further;
    return true;
  }

  /** Returns false if an access is for the clocked engine. */
  #gather(cycle: Cycle): boolean {
    const { flights, paths, guard } = this.parts;
    this.#timing.count = 0;
    this.#output = undefined;
    for (const pending of cycle.accesses) {
      const { side, access, conditional } = pending;
      const place = Flights.placeOf(side, REQUEST_PHASE, true);
      if (!access || (conditional && !flights.values[place + Value.enabled])) continue;
      const address = flights.values[place + Value.address] & -access.bytes;
      const route = paths[side].to(address);
      if (guard.objectsTo(address >>> 0, access.store)) return false;
      if (access.store && this.#changesCode(address, cycle)) return false;
      if (route) this.#timing.add(route, address, access, side);
      else if (access.store && address === paths[side].outlet?.address && !this.#output)
        this.#output = pending;
      else return false;
    }
    return true;
  }

  #changesCode(address: number, { fetch, underWay }: Cycle): boolean {
    const lineSize = fetch?.route.cache?.settings.lineSize ?? 0;
    if (fetch && (address ^ fetch.address) >>> 0 < lineSize) return true;
    for (const own of underWay) if (((address ^ own) & -FETCH_PACKET_BYTES) === 0) return true;
    return this.parts.words.has(address >>> 0);
  }

  #transfer({ route: { memory, transfers, gate }, address, kind, side, waited }: Request): void {
    if (gate) gate.arbiter.waitCycles.count += waited;
    if (!kind) return;
    const { values } = this.parts.flights;
    const { store, bytes, signed } = kind;
    const offset = (address - memory.region.base) | 0;
    const lane = laneOf(address, bytes, this.parts.core.T1.flip);
    const place = Flights.placeOf(side, store ? REQUEST_PHASE : REPLY_PHASE, true) + Value.value;
    if (store)
      memory.cells.write(offset, spread(values[place], bytes), bitMask(byteMask(lane, bytes)));
    else values[place] = pickBytes(memory.cells.read(offset), lane, bytes, signed);
    (store ? memory.writes : memory.reads).count++;
    for (const own of transfers) own.count++;
  }

  #send({ side, access }: Pending): void {
    const { flights, paths } = this.parts;
    const host = paths[side].outlet?.host;
    if (!host || !access) return;
    const value = flights.values[Flights.placeOf(side, REQUEST_PHASE, true) + Value.value];
    host.request.add(spread(value, access.bytes));
    host.writes.count++;
  }

  /** Returns the cycles from the line's reply to that of the cache. */
  #fill(cache: Cache, { address, route: { memory, transfers } }: Fetching): number {
    const { missPenalty } = cache.settings;
    const [sets] = cache.banks.sets;
    cache.misses.count++;
    cache.missCycles.count += missPenalty;
    cache.transferCycles.count += missPenalty;
    for (const own of transfers) own.count++;
    sets.replace(address);
    fillLine(sets, memory, address);
    return missPenalty - SHORTEST_FILL + 1;
  }
}
