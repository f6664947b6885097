/** Writes the code for the requests of one cycle: its fetch, and the accesses in E2. */
import { Doing } from "../../hardware/c62x/signals.js";
import type { BankedMemory } from "../../hardware/memory/banked-memory.js";
import type { Cache } from "../../hardware/memory/cache.js";
import type { Counter } from "../../kernel/index.js";
import type { Block } from "../block.js";
import { anyOf, binary, select, type Expression, type Local } from "../code/ir.js";
import type { Place } from "../data-path.js";
import { cellOf, wordCell } from "../heap.js";
import type { Access, DataMemory } from "./data-memory.js";
import { Flights, REPLY_PHASE, Value, type Flight } from "./flights.js";
import { stallOf, type Fetching, type MemorySystem, type Parts } from "./memory-system.js";
import { both } from "./operations.js";
import { Timing } from "./timing.js";

interface Prepared extends Access {
  readonly flight: Flight;
  readonly near: Place | undefined;
  /** 1 if it is made, but not in the near memory. */
  readonly strays: Expression;
  readonly loaded: Local;
}

export interface RequestParts extends Parts {
  readonly system: MemorySystem;
  /** On the C6201, the data RAM and the external memory. */
  readonly near: DataMemory | undefined;
  readonly far: DataMemory | undefined;
}

export class RequestWriter {
  /** For each set of a cache that the block has used, the latest line. */
  readonly #latest = new Map<Cache, Map<number, number>>();

  constructor(
    private readonly parts: RequestParts,
    private readonly block: Block,
    private readonly decline: () => void,
  ) {}

  /** They take effect together, or are declined before any does. Returns the flights as they leave E2. */
  write(
    flights: readonly Flight[],
    fetch: Fetching | undefined,
    underWay: readonly number[],
  ): Flight[] {
    const { block } = this;
    const { near, far } = this.parts;
    const accesses = flights
      .flatMap((flight) => this.#prepare(flight, underWay))
      .sort((a, b) => +a.kind.store - +b.kind.store);
    const { conflict = 0, unsure = 0 } = near?.banks(accesses) ?? {};
    const unusual = block.hold(anyOf([unsure, this.#misses(fetch)]));
    const slowly = (): void => this.#serve(accesses, fetch, underWay);
    const further = (): void => {
      if (!far || accesses.length === 0) return slowly();
      const places = accesses.map((own) => far.locate(block, own, underWay));
      const doubts = accesses.map(({ strays }, at) => both(strays, places[at].absent));
      const late = binary(wordCell("now"), ">", wordCell("limit"));
      block.when(anyOf([unusual, late, ...doubts]), slowly, () =>
        this.#reachOut(accesses, far, places, fetch),
      );
    };
    block.when(anyOf([unusual, ...accesses.map(({ strays }) => strays)]), further, () => {
      for (const own of accesses) this.#makeNear(own);
      block.when(conflict, () => {
        this.#meter((near?.memory as BankedMemory).bankStalls, 1);
        this.#stall(1, stallOf(fetch) > 0 ? 0 : 1);
      });
    });
    if (fetch) this.#countFetch(fetch);
    return accesses.map(({ flight, loaded }) => ({ ...flight, value: loaded }));
  }

  #prepare(flight: Flight, underWay: readonly number[]): Prepared[] {
    const { block } = this;
    const { enabled, pending } = flight;
    const kind = pending.access;
    if (!kind) return [];
    const aligned = kind.bytes > 1 ? binary(flight.address, "&", -kind.bytes) : flight.address;
    const access = { kind, enabled, address: block.hold(aligned) };
    const near = this.parts.near?.locate(block, access, underWay);
    const strays = block.hold(both(enabled, near?.absent ?? 1));
    return [{ ...access, flight, near, strays, loaded: block.variable() }];
  }

  /** Not zero unless the line is the latest of its set. */
  #misses(fetch: Fetching | undefined): Expression {
    const cache = fetch?.route.cache;
    if (!cache) return 0;
    const { sets, ways, lineSize } = cache.settings;
    const line = Math.floor(fetch.address / lineSize);
    const latest = this.#latest.get(cache) ?? new Map<number, number>();
    if (latest.get(line % sets) === line) return 0;
    this.#latest.set(cache, latest.set(line % sets, line));
    return binary(cellOf(cache.banks.sets[0].tags.words, (line % sets) * ways), "^", line);
  }

  #serve(
    accesses: readonly Prepared[],
    fetch: Fetching | undefined,
    underWay: readonly number[],
  ): void {
    const { block } = this;
    const { flights, system } = this.parts;
    const asking = accesses.map(({ flight }) => flight);
    const cycle = { accesses: flights.put(block, asking), fetch, underWay };
    const declined = block.call(() => (system.serve(cycle) ? 0 : 1));
    block.when(declined, this.decline);
    for (const { flight, kind, loaded } of accesses) {
      const place = Flights.placeOf(flight.pending.side, REPLY_PHASE, true) + Value.value;
      if (!kind.store) block.assign(loaded, cellOf(flights.values, place));
    }
  }

  #make({ kind, flight, loaded }: Prepared, { memory }: DataMemory, place: Place): void {
    if (kind.store) place.write(kind, flight.value);
    else this.block.assign(loaded, place.read(kind));
    this.#meter(kind.store ? memory.writes : memory.reads, 1);
  }

  #makeNear(access: Prepared): void {
    const [memory, place] = [this.parts.near, access.near];
    if (memory && place) this.block.when(access.enabled, () => this.#make(access, memory, place));
  }

  /** One access or both go to the far memory, so no banks collide, and a fetch does not miss. */
  #reachOut(
    accesses: readonly Prepared[],
    far: DataMemory,
    places: readonly Place[],
    fetch: Fetching | undefined,
  ): void {
    const { block } = this;
    const { transfers, gate } = far.routes[0];
    const alone = accesses.length === 1;
    accesses.forEach((own, at) => {
      const make = (): void => this.#make(own, far, places[at]);
      block.when(alone ? 1 : own.strays, make, () => this.#makeNear(own));
    });
    const pair = alone ? 0 : block.hold(both(accesses[0].strays, accesses[1].strays));
    const [one, two] = [1, 2].map((count) => costOf(accesses.slice(0, count), far, fetch));
    const cost = (name: keyof typeof one): Expression =>
      block.hold(one[name] === two[name] ? one[name] : select(pair, two[name], one[name]));
    for (const own of transfers) this.#meter(own, cost("transfers"));
    if (gate) this.#meter(gate.arbiter.waitCycles, cost("waited"));
    this.#stall(cost("dataStall"), cost("further"));
  }

  /** `further` are the cycles beyond those that the fetch stalls by itself. */
  #stall(forData: Expression, further: Expression): void {
    const { bins } = this.parts.core.sequencer.cycles;
    this.#meter(bins[Doing.dataMemory], forData);
    this.#meter(bins[Doing.programMemory], binary(further, "-", forData));
    this.block.add(wordCell("now"), further);
  }

  /** Counts on this branch of the code alone. */
  #meter(counter: Counter, amount: Expression): void {
    this.block.add(this.parts.heap.meters.cellFor(counter), amount);
  }

  #countFetch(fetch: Fetching): void {
    const { block } = this;
    const { cache, memory, transfers } = fetch.route;
    for (const own of cache ? [cache.accesses] : [memory.reads, ...transfers]) block.count(own);
    block.count(this.parts.core.sequencer.cycles.bins[Doing.programMemory], stallOf(fetch));
    block.cycles += stallOf(fetch);
  }
}

/** Both paths are equally fast, so it depends neither on the addresses nor on who goes first. */
function costOf(
  accesses: readonly Prepared[],
  { routes }: DataMemory,
  fetch: Fetching | undefined,
): Record<"transfers" | "waited" | "dataStall" | "further", number> {
  const timing = new Timing();
  for (const { kind, flight } of accesses) timing.add(routes[flight.pending.side], 0, kind);
  if (fetch && !fetch.route.cache) timing.add(fetch.route, fetch.address);
  timing.settle();
  const { dataStall, fetchStall, requests } = timing;
  const waited = requests.reduce((sum, own) => sum + own.waited, 0);
  const further = Math.max(dataStall, fetchStall) - stallOf(fetch);
  return { transfers: accesses.length, waited, dataStall, further };
}
