import { Bus } from "../../hardware/interconnect/bus.js";
import { Job } from "../../hardware/memory/cache-transfer.js";
import type { Cache } from "../../hardware/memory/cache.js";
import type { Memory } from "../../hardware/memory/memory.js";
import { bitMask, Command } from "../../hardware/port.js";
import type { Region } from "../../hardware/region.js";
import { force } from "../../kernel/signal.js";
import type { Site } from "../target.js";

export function busOf({ machine, components }: Site, cache: string): Bus | undefined {
  const bus = components.get(machine.components[cache].bus as string);
  return bus instanceof Bus ? bus : undefined;
}

/**
 * What a data cache does beside the running core: the penalty of a write, and the buffer that
 * drains. The hardware counts these down; here they are cycles since the hand-over.
 */
export class WriteJobs {
  /** The cycle at whose edge the job ends, and the last in which it holds the bus. */
  end = -1;
  busEnd = -1;
  /** The cycle at whose edge the buffer was filled, and the words that have left it. */
  #sentAt = -Infinity;
  #drained = Infinity;

  constructor(
    private readonly cache: Cache,
    private readonly memory: Memory,
    readonly bus: Bus | undefined,
  ) {}

  /** The cycle at whose edge the buffer is free. */
  get drainEnd(): number {
    return this.#sentAt + this.cache.transfer.buffer.words.value + 1;
  }

  /** Whether the hardware does nothing else. */
  get capturable(): boolean {
    const { queue, transfer } = this.cache;
    const job = transfer.job.value;
    return queue.length.value === 0 && (job === Job.none || job === Job.write);
  }

  /** The addresses of the buffer, while it has not all reached memory. */
  get unwritten(): Region | undefined {
    const { draining, address, words } = this.cache.transfer.buffer;
    const waits = draining.value || this.#drained < words.value;
    return waits ? { base: (address.value & ~3) >>> 0, size: 4 * words.value } : undefined;
  }

  start(cycle: number, penalty: number): void {
    this.end = cycle + Math.max(1, penalty);
    this.busEnd = cycle + penalty;
    this.cache.transferCycles.count += penalty;
    if (this.bus) this.bus.busyCycles.count += penalty;
  }

  /** Sends the first words of the hardware's `outgoing`. */
  send(cycle: number, address: number, words: number, mask: number): void {
    const { buffer } = this.cache.transfer;
    force(buffer.address, address);
    force(buffer.words, words);
    force(buffer.mask, mask);
    this.#sentAt = cycle;
    this.#drained = 0;
  }

  /** Writes what has reached memory by the edge that ends `cycle`. */
  drainTo(cycle: number): void {
    const { buffer, outgoing } = this.cache.transfer;
    const { cells, region, writes } = this.memory;
    const due = Math.min(buffer.words.value, cycle - this.#sentAt);
    for (; this.#drained < due; this.#drained++) {
      const offset = (buffer.address.value + 4 * this.#drained - region.base) | 0;
      cells.write(offset, outgoing.words[this.#drained], bitMask(buffer.mask.value));
      writes.count++;
    }
  }

  enter(): void {
    const { job, remaining, buffer, wordPort } = this.cache.transfer;
    const { command, address } = wordPort.request;
    this.busEnd = job.value === Job.write ? remaining.value - 1 : -1;
    this.end = job.value === Job.write ? Math.max(0, this.busEnd) : -1;
    if (this.bus) this.bus.busyCycles.count += this.busEnd + 1;
    const writing = buffer.draining.value && command.value === Command.write;
    this.#drained = writing ? (address.value - buffer.address.value) >> 2 : buffer.words.value;
    this.#sentAt = buffer.draining.value ? -1 - this.#drained : -Infinity;
    force(buffer.draining, 0);
  }

  leave(now: number): void {
    const { job, remaining, buffer, wordPort, outgoing } = this.cache.transfer;
    const { command, address, data, mask } = wordPort.request;
    this.drainTo(now - 1);
    force(job, this.end >= now ? Job.write : Job.none);
    force(remaining, Math.max(0, this.busEnd + 1 - now));
    if (this.bus && remaining.value > 0) {
      this.bus.busyCycles.count -= remaining.value;
      const own = this.bus.master.findIndex((master) => master.job === job);
      force(this.bus.owner, own);
    }
    const writing = this.#drained < buffer.words.value;
    force(buffer.draining, now <= this.drainEnd ? 1 : 0);
    force(command, writing ? Command.write : Command.none);
    if (writing) {
      force(address, buffer.address.value + 4 * this.#drained);
      force(data, outgoing.words[this.#drained]);
      force(mask, buffer.mask.value);
    }
    this.#drained = Infinity;
  }
}
