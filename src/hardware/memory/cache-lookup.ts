import { Component, counter, type Counter, type Register } from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { Hint, mergeBytes, registeredSlavePort, type SlavePort } from "../port.js";
import { CacheBanks } from "./cache-banks.js";
import { Mark } from "./cache-sets.js";
import type { CacheSettings } from "./cache-settings.js";

export interface Traffic {
  readonly accesses: Counter;
  readonly misses: Counter;
  readonly writeBacks: Counter;
}

export const traffic = (): Traffic => ({
  accesses: counter(),
  misses: counter(),
  writeBacks: counter(),
});

/** The half of a cache that serves hits, and counts them. */
export abstract class CacheLookup extends Component {
  readonly port: SlavePort<Register>[];
  readonly banks: CacheBanks;

  /** One for each line that a request touches, or else that an instruction does. */
  readonly accesses = counter();
  readonly misses = counter();
  readonly writeBacks = counter();
  readonly stream: Traffic | undefined;

  protected readonly bankOfPort: readonly number[];
  protected readonly fetchPorts: number;

  constructor(
    ports: readonly number[],
    readonly settings: CacheSettings,
  ) {
    super();
    const { stream, bankOfPort = ports.map(() => 0), fetchPorts = 0 } = settings;
    const banks = repeat(Math.max(0, ...bankOfPort) + 1, () => settings);
    this.port = ports.map((words) => registeredSlavePort(words));
    this.banks = new CacheBanks(banks, stream);
    this.stream = stream && traffic();
    this.bankOfPort = bankOfPort;
    this.fetchPorts = fetchPorts;
  }

  /** Copies a reply's words, from number `done` on, as far as they hit. Returns how far that is. */
  protected load(index: number, address: number, hint: number, done: number): number {
    const { length } = this.port[index].reply.words;
    if (done === length) return done;
    const reached = this.loadLine(index, address, hint, done);
    if (length === 1 || reached === done || reached === length) return reached;
    return this.loadFurther(index, address, hint, reached);
  }

  /** Few reads cross a line, and the specialiser leaves a `while` out of the cycle's code. */
  private loadFurther(index: number, address: number, hint: number, done: number): number {
    let before = -1;
    let reached = done;
    while (reached > before && reached < this.port[index].reply.words.length) {
      before = reached;
      reached = this.loadLine(index, address, hint, reached);
    }
    return reached;
  }

  private loadLine(index: number, address: number, hint: number, first: number): number {
    const { words } = this.port[index].reply;
    const at = (address + 4 * first) | 0;
    const source = this.banks.sourceOf(this.bankOfPort[index], at);
    const sets = this.banks.sets[source];
    const fetching = index < this.fetchPorts;
    const place = fetching ? sets.find(at) : sets.use(at);
    if (place < 0) return first;
    if (!fetching) this.count(source, place, hint);
    // A line starts at a multiple of its length in `data`, too.
    const end = Math.min(words.length, first + sets.lineWords - (place & (sets.lineWords - 1)));
    for (let word = 0; word < words.length; word++) {
      if (word >= first && word < end) words[word].next = sets.data.words[place + word - first];
    }
    return end;
  }

  /** Writes to the line, if it is here. Returns whether that is all there is to do. */
  protected store(
    index: number,
    address: number,
    hint: number,
    data: number,
    mask: number,
  ): boolean {
    const { banks } = this;
    const source = banks.sourceOf(this.bankOfPort[index], address);
    const sets = banks.sets[source];
    const place = sets.use(address);
    if (this.settings.writeThrough) banks.updateCopies(address, data, mask);
    if (place < 0 || this.settings.writeThrough) return false;
    if (banks.sets.length > 1) banks.updateCopies(address, data, mask);
    else sets.data.words[place] = mergeBytes(sets.data.words[place], data, mask);
    sets.mark(place, Mark.dirty);
    this.count(source, place, hint);
    return true;
  }

  /** What a prefetch does to a line that is here. Returns whether it is. */
  protected touch(bank: number, address: number, hint: number): boolean {
    const source = this.banks.sourceOf(bank, address);
    const place = this.banks.sets[source].use(address);
    if (place >= 0) this.lock(source, place, hint);
    return place >= 0;
  }

  private count(source: number, place: number, hint: number): void {
    this.trafficOf(source).accesses.count++;
    this.lock(source, place, hint);
  }

  private lock(source: number, place: number, hint: number): void {
    if (this.settings.locking && hint === Hint.lock)
      this.banks.sets[source].mark(place, Mark.locked);
  }

  protected trafficOf(source: number): Traffic {
    return this.stream !== undefined && source === this.banks.stream ? this.stream : this;
  }
}
