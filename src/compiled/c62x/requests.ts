/** Writes the code for the requests of one cycle: its fetch, and the accesses in E2. */
import { Doing } from "../../hardware/c62x/signals.js";
import type { BankedMemory } from "../../hardware/memory/banked-memory.js";
import type { Counter } from "../../kernel/index.js";
import { FETCH_PACKET_BYTES } from "../../isa/c62x/instruction.js";
import { isPowerOfTwo } from "../../support/numbers.js";
import type { Block } from "../block.js";
import { anyOf, binary, type Expression, type Local } from "../code/ir.js";
import type { AccessKind, FlatMemory, Place } from "../data-path.js";
import { cellOf, wordCell } from "../heap.js";
import { Flights, REPLY_PHASE, Value, type Flight } from "./flights.js";
import { stallOf, type Fetching, type MemorySystem, type Parts } from "./memory-system.js";
import { both } from "./operations.js";
import { hasRivals } from "./routes.js";

interface Access {
  readonly flight: Flight;
  readonly kind: AccessKind;
  /** Aligned. */
  readonly address: Expression;
  readonly place: Place | undefined;
  readonly loaded: Local;
}

/** The memory that translated code reaches by itself, and whether a store there could meet code. */
export interface Home {
  readonly flat: FlatMemory;
  readonly exposed: boolean;
}

export interface RequestParts extends Parts {
  readonly system: MemorySystem;
  readonly home: Home | undefined;
}

export class RequestWriter {
  /** For each set of a cache that the block has used, the latest line. */
  readonly #latest = new Map<object, Map<number, number>>();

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
    const { block, parts } = this;
    const accesses = flights
      .flatMap((flight) => this.#prepare(flight))
      .sort((a, b) => +a.kind.store - +b.kind.store);
    const { conflict, unsure } = this.#banks(accesses);
    const doubts = accesses.map((own) => this.#doubt(own, underWay));
    const doubt = anyOf([...doubts, unsure, this.#misses(fetch)]);
    const slowly = (): void => {
      const pending = parts.flights.put(
        block,
        accesses.map(({ flight }) => flight),
      );
      const cycle = { accesses: pending, fetch, underWay };
      block.when(
        block.call(() => (parts.system.serve(cycle) ? 0 : 1)),
        this.decline,
      );
      for (const { flight, kind, loaded } of accesses) {
        const place = Flights.placeOf(flight.pending.side, REPLY_PHASE, true) + Value.value;
        if (!kind.store) block.assign(loaded, cellOf(parts.flights.values, place));
      }
    };
    block.when(doubt, slowly, () => this.#quickly(accesses, conflict, stallOf(fetch)));
    if (fetch) this.#countFetch(fetch);
    return accesses.map(({ flight, loaded }) => ({ ...flight, value: loaded }));
  }

  #prepare(flight: Flight): Access[] {
    const { block } = this;
    const kind = flight.pending.access;
    if (!kind) return [];
    const address =
      kind.bytes > 1 ? block.hold(binary(flight.address, "&", -kind.bytes)) : flight.address;
    const place = this.parts.home?.flat.locate(block, address);
    return [{ flight, kind, address, place, loaded: block.variable() }];
  }

  /** Not zero where the memory system might do more than the plain access. */
  #doubt({ flight, kind, address, place }: Access, underWay: readonly number[]): Expression {
    const { home, words, guard } = this.parts;
    if (!place || !home) return flight.enabled;
    const doubts = [place.absent];
    if (home.exposed && kind.store) {
      for (const own of underWay) words.watch(own, own + FETCH_PACKET_BYTES);
      doubts.push(words.watchTest(address));
    } else if (home.exposed) doubts.push(binary(address, "<u", guard.nullEnd | 0));
    return both(flight.enabled, anyOf(doubts));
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

  /** Whether two accesses need one bank of one block; `unsure` where that takes a division. */
  #banks([a, b]: readonly (Access | undefined)[]): Record<"conflict" | "unsure", Expression> {
    const memory = this.parts.home?.flat.memory;
    if (!a || !b || !memory || !hasRivals(memory)) return { conflict: 0, unsure: 0 };
    const { blocks, banks, bankWidth } = memory.banking;
    const { base, size } = memory.region;
    const agree = (x: Expression, y: Expression, bits: number): Expression =>
      binary(binary(binary(x, "^", y), "&", bits | 0), "===", 0);
    const bankBits = (banks * bankWidth - 1) & -Math.max(bankWidth, a.kind.bytes, b.kind.bytes);
    const shared = both(
      both(a.flight.enabled, b.flight.enabled),
      agree(a.address, b.address, bankBits),
    );
    if (blocks === 1) return { conflict: shared, unsure: 0 };
    if (!isPowerOfTwo(size / blocks)) return { conflict: 0, unsure: shared };
    const [x, y] = [a, b].map(({ address }) => binary(address, "-", base | 0));
    return { conflict: both(shared, agree(x, y, -size / blocks)), unsure: 0 };
  }

  #quickly(accesses: readonly Access[], conflict: Expression, fetchStall: number): void {
    const { block } = this;
    const memory = this.parts.home?.flat.memory;
    if (!memory) return;
    for (const { flight, kind, place, loaded } of accesses) {
      const make = (): void => {
        if (kind.store) place?.write(kind, flight.value);
        else block.assign(loaded, place?.read(kind) ?? 0);
        this.#meter(kind.store ? memory.writes : memory.reads, 1);
      };
      block.when(flight.enabled, make);
    }
    block.when(conflict, () => {
      const { bins } = this.parts.core.sequencer.cycles;
      this.#meter((memory as BankedMemory).bankStalls, 1);
      this.#meter(bins[Doing.dataMemory], 1);
      if (fetchStall > 0) this.#meter(bins[Doing.programMemory], -1);
      else block.add(wordCell("now"), 1);
    });
  }

  #meter(counter: Counter, amount: number): void {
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
