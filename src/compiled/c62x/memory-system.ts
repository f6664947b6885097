/** Serves the requests of one cycle where translated code cannot, and waits for them. */
import { Doing } from "../../hardware/c62x/signals.js";
import type { C62x } from "../../hardware/cores/c62x.js";
import type { Arbiter } from "../../hardware/interconnect/arbiter.js";
import type { Cache } from "../../hardware/memory/cache.js";
import { bitMask, byteMask, laneOf, pickBytes, spread } from "../../hardware/port.js";
import { FETCH_PACKET_BYTES } from "../../isa/c62x/instruction.js";
import { fillLine, SHORTEST_FILL } from "../cache-lines.js";
import type { AccessKind } from "../data-path.js";
import type { GuardLiaison } from "../guard-liaison.js";
import { Word, type Heap } from "../heap.js";
import type { TranslatedWords } from "../translated-words.js";
import { Flights, REPLY_PHASE, REQUEST_PHASE, Value } from "./flights.js";
import type { Program } from "./program.js";
import { hasRivals, type Route, type Routes } from "./routes.js";
import type { Pending } from "./state.js";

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

/** Times count from the cycle in which the core asks. */
interface Request {
  route: Route;
  address: number;
  kind: AccessKind;
  side: number;
  arrives: number;
  /** 0 until it is known. */
  answered: number;
}

const FETCH: AccessKind = { store: false, bytes: FETCH_PACKET_BYTES, signed: false };

/** The cycles that a fetch stalls by itself, if it does not miss. */
export const stallOf = (fetch: Fetching | undefined): number =>
  !fetch || fetch.route.cache ? 0 : fetch.route.latency - 1;

export class MemorySystem {
  /** Of any one cycle. */
  readonly longestStall: number;
  /** The accesses, and then the fetch. */
  readonly #requests: Request[];

  constructor(private readonly parts: Parts) {
    const ports = [...parts.paths, parts.program.routes];
    const timeOf = ({ latency, cache }: Route): number =>
      latency + (cache?.settings.missPenalty ?? 1);
    this.longestStall = ports.reduce((sum, { all }) => sum + Math.max(...all.map(timeOf)), 0);
    this.#requests = ports.map(({ all: [route] }) => ({
      ...{ route, address: 0, kind: FETCH, side: 0, arrives: 0, answered: 0 },
    }));
  }

  /**
   * Counts all but what a fetch costs by itself, and puts what has been loaded into E3. Or it
   * does nothing, and returns false.
   */
  serve(cycle: Cycle): boolean {
    const { words } = this.parts.heap;
    const accesses = this.#gather(cycle);
    if (accesses < 0 || words[Word.now] > words[Word.limit]) return false;
    const { fetch } = cycle;
    const cache = fetch?.route.cache;
    const misses = !!fetch && !!cache && cache.banks.sets[0].find(fetch.address) < 0;
    if (misses && cycle.underWay.some((own) => this.parts.program.isStale(own))) return false;
    let count = accesses;
    if (fetch && (misses || !cache)) this.#ask(count++, fetch.route, fetch.address, FETCH, +misses);
    for (let index = 0; index < count; index++) this.#time(index, count);
    let dataStall = accesses === 2 && this.#collide() ? 1 : 0;
    for (let index = 0; index < accesses; index++) {
      dataStall = Math.max(dataStall, this.#requests[index].answered - 1);
      this.#transfer(this.#requests[index]);
    }
    let fetchStall = count > accesses ? this.#requests[accesses].answered - 1 : 0;
    if (misses) fetchStall += this.#fill(cache, fetch);
    else if (fetch) cache?.banks.sets[0].use(fetch.address);
    const further = Math.max(dataStall, fetchStall) - stallOf(fetch);
    const { bins } = this.parts.core.sequencer.cycles;
    bins[Doing.dataMemory].count += dataStall;
    bins[Doing.programMemory].count += further - dataStall;
    words[Word.now] += further;
    return true;
  }

  /** Returns how many accesses are made, or -1 if one is for the clocked engine. */
  #gather(cycle: Cycle): number {
    const { flights, paths, guard } = this.parts;
    let count = 0;
    for (const { side, access, conditional } of cycle.accesses) {
      const place = Flights.placeOf(side, REQUEST_PHASE, true);
      if (!access || (conditional && !flights.values[place + Value.enabled])) continue;
      const address = flights.values[place + Value.address] & -access.bytes;
      const route = paths[side].to(address);
      if (!route || guard.objectsTo(address >>> 0, access.store)) return -1;
      if (access.store && this.#changesCode(address, cycle)) return -1;
      this.#ask(count++, route, address, access, 0).side = side;
    }
    return count;
  }

  #changesCode(address: number, { fetch, underWay }: Cycle): boolean {
    const lineSize = fetch?.route.cache?.settings.lineSize ?? 0;
    if (fetch && (address ^ fetch.address) >>> 0 < lineSize) return true;
    for (const own of underWay) if (((address ^ own) & -FETCH_PACKET_BYTES) === 0) return true;
    return this.parts.words.has(address >>> 0);
  }

  #ask(index: number, route: Route, address: number, kind: AccessKind, arrives: number): Request {
    const request = this.#requests[index];
    request.route = route;
    request.address = address | 0;
    request.kind = kind;
    request.arrives = arrives;
    request.answered = 0;
    return request;
  }

  /** Finds when a request is answered, and so are all that share its arbiter. */
  #time(index: number, count: number): void {
    const request = this.#requests[index];
    const { gate, latency } = request.route;
    if (!gate) return void (request.answered = request.arrives + latency);
    for (let now = 0; request.answered === 0 || this.#nextAt(gate.arbiter, Infinity, count);) {
      const winner = this.#nextAt(gate.arbiter, now, count);
      if (winner) gate.arbiter.waitCycles.count += now - winner.arrives;
      now += winner ? winner.route.latency : 1;
      if (winner) winner.answered = now;
    }
  }

  /** The lowest master wins, but a store waits for a load of its word. */
  #nextAt(arbiter: Arbiter, now: number, count: number): Request | undefined {
    const [first] = this.#requests;
    let [winner, lowest]: [Request | undefined, number] = [undefined, Infinity];
    for (let index = 0; index < count; index++) {
      const request = this.#requests[index];
      const { gate } = request.route;
      if (gate?.arbiter !== arbiter || request.answered || request.arrives > now) continue;
      const follows = index > 0 && !first.answered && (first.address ^ request.address) >> 2 === 0;
      if (gate.master > lowest || (follows && request.kind.store)) continue;
      winner = request;
      lowest = gate.master;
    }
    return winner;
  }

  #collide(): boolean {
    const [a, b] = this.#requests;
    const { memory } = a.route;
    if (memory !== b.route.memory || !hasRivals(memory)) return false;
    const shared =
      memory.banksOf(a.address, a.kind.bytes) & memory.banksOf(b.address, b.kind.bytes);
    if (!shared || memory.blockOf(a.address) !== memory.blockOf(b.address)) return false;
    memory.bankStalls.count++;
    return true;
  }

  #transfer({ route: { memory, transfers }, address, kind, side }: Request): void {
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
