import type { DataCache } from "../../hardware/memory/data-cache.js";
import { BusState } from "../../hardware/memory/data-controller.js";
import { blockFor } from "../../hardware/memory/reconfigurable-cache.js";
import { ALL_BYTES, Command } from "../../hardware/port.js";
import { DATA_CACHE_COUNTERS } from "../../isa/vex/control-registers.js";
import { counter, type Counter } from "../../kernel/index.js";
import { force } from "../../kernel/signal.js";
import { CacheBlocks } from "./cache-blocks.js";
import { NOBODY, type SharedBus } from "./shared-bus.js";

const highestOf = (mask: number): number => 31 - Math.clz32(mask);

/** A ρ-VEX's data cache: its router and its controllers, whose flags are masks by block. */
export class DataBlocks {
  /** By block, for the performance counters. */
  readonly events: Counter[][];
  readonly #lines: CacheBlocks;
  readonly #incoming = new Int32Array(1);
  #first = 0;
  #end = 0;
  #coupled = 0;
  #command: number = Command.none;
  #address = 0;
  #data = 0;
  #mask = 0;
  /** The controllers' states, and their progress with the request that is held. */
  #writing = 0;
  #filling = 0;
  #accepted = 0;
  #done = 0;
  #missed = 0;
  #wasWriting = 0;
  /** The block that writes its line at this edge, and the bytes. */
  #updated = NOBODY;
  #updatedBytes = 0;

  constructor(
    private readonly cache: DataCache,
    private readonly bus: SharedBus,
  ) {
    this.#lines = new CacheBlocks(cache);
    this.events = cache.block.map(() => DATA_CACHE_COUNTERS.map(() => counter()));
  }

  get busy(): boolean {
    if (this.#command === Command.none) return false;
    return (this.#command === Command.read ? this.#lines.hits : this.#done) === 0;
  }

  /** Of a read that is no longer busy. */
  get word(): number {
    return this.#lines.wordIn(highestOf(this.#lines.hits), this.#address);
  }

  /** A cycle in which the core moves on: counts the request that is over, and takes the next. */
  moveOn(answered: number, command: number, address: number, data: number, mask: number): void {
    if (this.#command !== Command.none) this.#count();
    this.#accepted = this.#done = this.#missed = 0;
    this.#wasWriting = this.#writing;
    if (answered !== NOBODY) this.#writing &= ~(1 << (answered >> 1));
    this.#command = command;
    if (command === Command.none) return;
    this.#address = address;
    this.#data = data;
    this.#mask = mask;
  }

  /** A cycle in which it stalls. */
  work(answered: number): void {
    const { hits } = this.#lines;
    const replied = answered >= 0 && (answered & 1) === 0 ? 1 << (answered >> 1) : 0;
    if (this.#command === Command.write) this.#startWrite(this.#writer());
    else if (this.#command === Command.read && hits === 0) {
      const block = blockFor(
        this.#address,
        this.#lines.tagShift,
        this.#first,
        this.#end - this.#first,
      );
      this.#accepted |= 1 << block;
      if (this.#isIdle(block)) this.#startFill(block);
    }
    if (replied & this.#filling) this.#update(answered >> 1, this.bus.word, ALL_BYTES);
    this.#missed |= this.#coupled & ~hits;
    this.#writing &= ~replied;
    this.#filling &= ~replied;
  }

  /** The edge of the blocks themselves, behind that of the bus. */
  tick(): void {
    const lines = this.#lines;
    const { writer, address } = this.bus;
    const taken =
      writer === NOBODY ? lines.snoop(0, 0) : lines.snoop(address[writer], ~(1 << (writer >> 1)));
    if (this.#command !== Command.none) lines.lookUp(this.#address, this.#first, this.#end);
    if (this.#updated === NOBODY) return;
    lines.write(this.#updated, this.#address, this.#incoming, this.#updatedBytes, taken);
    this.#updated = NOBODY;
  }

  enter(first: number, end: number): void {
    const { controller, latch } = this.cache;
    const { command, address, data, mask } = latch[first].held;
    const maskOf = (flag: (own: (typeof controller)[number]) => number): number =>
      controller.reduce((all, own, block) => all | (flag(own) << block), 0);
    [this.#first, this.#end, this.#coupled] = [first, end, (1 << end) - (1 << first)];
    [this.#command, this.#address] = [command.value, address.value];
    [this.#data, this.#mask] = [data.value, mask.value];
    this.#writing = maskOf(({ state }) => +(state.value === BusState.writing));
    this.#accepted = maskOf(({ progress }) => progress.accepted.value);
    this.#done = maskOf(({ progress }) => progress.done.value);
    this.#missed = maskOf(({ missed }) => missed.value);
    this.#wasWriting = maskOf(({ wasWriting }) => wasWriting.value);
    this.#lines.enter(first, end);
  }

  leave(): void {
    this.cache.controller.forEach((controller, block) => {
      const bit = (mask: number): number => (mask >> block) & 1;
      force(controller.state, bit(this.#writing) ? BusState.writing : BusState.idle);
      force(controller.progress.accepted, bit(this.#accepted));
      force(controller.progress.done, bit(this.#done));
      force(controller.missed, bit(this.#missed));
      force(controller.wasWriting, bit(this.#wasWriting));
      const [reads, readMisses, writes, writeMisses] = this.events[block];
      controller.reads.count += reads.count;
      controller.readMisses.count += readMisses.count;
      controller.writes.count += writes.count;
      controller.writeMisses.count += writeMisses.count;
      if (!bit(this.#coupled)) return;
      const { command, address, data, mask } = this.cache.latch[block].held;
      force(command, this.#command);
      force(address, this.#address);
      force(data, this.#data);
      force(mask, this.#mask);
    });
    this.#lines.leave(this.#address, this.#first, this.#end);
  }

  #count(): void {
    const reading = this.#command === Command.read;
    for (
      let rest = this.#accepted | (reading ? this.#lines.hits : 0);
      rest !== 0;
      rest &= rest - 1
    ) {
      const block = highestOf(rest & -rest);
      const events = this.events[block];
      const missed = (this.#missed >> block) & 1;
      events[reading ? 0 : 2].count++;
      events[reading ? 1 : 3].count += missed;
      events[5].count += (this.#wasWriting >> block) & (reading ? missed : 1);
    }
  }

  #isIdle(block: number): boolean {
    return (((this.#writing | this.#filling | this.#done) >> block) & 1) === 0;
  }

  #writer(): number {
    const idle = this.#coupled & ~(this.#writing | this.#filling);
    return highestOf(this.#accepted || this.#lines.hits || idle || this.#coupled);
  }

  #startWrite(block: number): void {
    if (!this.#isIdle(block)) return;
    this.#accepted |= 1 << block;
    if (this.#mask !== ALL_BYTES && !((this.#lines.hits >> block) & 1))
      return this.#startFill(block);
    this.#writing |= 1 << block;
    this.#done |= 1 << block;
    this.bus.write(2 * block, this.#address, this.#data, this.#mask);
    this.#update(block, this.#data, this.#mask);
  }

  #startFill(block: number): void {
    this.#filling |= 1 << block;
    this.bus.read(2 * block, this.#address);
  }

  #update(block: number, word: number, bytes: number): void {
    this.#updated = block;
    this.#updatedBytes = bytes;
    this.#incoming[0] = word;
  }
}
