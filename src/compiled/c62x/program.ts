/** The code of a C62x: what a fetch brings, and the execute packets in it. */
import { decodedOf, type Decoded } from "../../hardware/c62x/decoded.js";
import { Dispatch } from "../../hardware/c62x/dispatch.js";
import { Slot } from "../../hardware/c62x/signals.js";
import type { C62x } from "../../hardware/cores/c62x.js";
import { decode } from "../../isa/c62x/encoding.js";
import { FETCH_PACKET_BYTES, FETCH_PACKET_WORDS } from "../../isa/c62x/instruction.js";
import { WORD_BYTES, type Instruction } from "../../isa/c62x/instruction.js";
import { force } from "../../kernel/signal.js";
import { repeat } from "../../support/numbers.js";
import type { TranslatedWords } from "../translated-words.js";
import type { Routes } from "./routes.js";

export interface Operation extends Instruction {
  readonly decoded: Decoded;
}

export interface Packet {
  readonly address: number;
  readonly end: number;
  readonly cycles: number;
  /** By unit; 0 where it has none. */
  readonly words: readonly number[];
  /** In the order of their units. */
  readonly operations: readonly Operation[];
}

export const fetchPacketOf = (address: number): number => (address & -FETCH_PACKET_BYTES) >>> 0;

function operationOf(word: number): Operation[] {
  const instruction = word === 0 ? undefined : decode(word);
  return instruction ? [{ ...instruction, decoded: decodedOf(word) }] : [];
}

/**
 * Only words that have been dispatched count as translated, since fetches run ahead into data.
 * Those are the same in a cache as in memory.
 */
export class Program {
  readonly #dispatch: Dispatch;
  readonly #packets: Map<number, Packet>;

  constructor(
    { fetch, design }: C62x,
    readonly routes: Routes,
    private readonly words: TranslatedWords,
  ) {
    this.#dispatch = new Dispatch(fetch.length, design.crossPaths);
    this.#packets = words.memo();
    force(this.#dispatch.state, Slot.packet);
    for (const { memory } of routes.all) words.follow(memory);
  }

  /** What a fetch of the packet that holds `address` would bring; undefined for a fault. */
  fetched(address: number): number[] | undefined {
    const first = fetchPacketOf(address);
    const sets = this.routes.to(first)?.cache?.banks.sets[0];
    const place = sets?.find(first) ?? -1;
    if (!sets || place < 0) return this.#stored(first);
    return repeat(FETCH_PACKET_WORDS, (index) => sets.data.words[place + index]);
  }

  /** Whether a cache has another copy of that fetch packet than memory. */
  isStale(address: number): boolean {
    const stored = this.#stored(fetchPacketOf(address));
    return this.fetched(address)?.some((word, index) => word !== stored?.[index]) ?? false;
  }

  /** Undefined for one that faults, or that only the clocked engine can run. */
  packetAt(address: number): Packet | undefined {
    return this.#packets.get(address) ?? this.#split(address);
  }

  #stored(first: number): number[] | undefined {
    const memory = this.routes.to(first)?.memory;
    const wordAt = (index: number): number =>
      (memory?.peek(first + WORD_BYTES * index, 4) ?? 0) | 0;
    return memory && repeat(FETCH_PACKET_WORDS, wordAt);
  }

  #split(address: number): Packet | undefined {
    const dispatch = this.#dispatch;
    const fetched = this.fetched(address);
    if (!fetched || this.isStale(address)) return undefined;
    force(dispatch.address, address);
    fetched.forEach((word, index) => force(dispatch.words[index], word));
    dispatch.evaluate();
    if (dispatch.slot.value !== Slot.packet) return undefined;
    const end = dispatch.end.value >>> 0;
    const words = dispatch.unit.map(({ value }) => value);
    const operations = words.flatMap(operationOf);
    const packet = { address, end, cycles: dispatch.cycles.value, words, operations };
    const first = (address % FETCH_PACKET_BYTES) / WORD_BYTES;
    this.words.add(address, fetched.slice(first, first + ((end - address) >>> 0) / WORD_BYTES));
    this.#packets.set(address, packet);
    return packet;
  }
}
