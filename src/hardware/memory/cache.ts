import { Component, counter, type Register } from "../../kernel/index.js";
import {
  ALL_BYTES,
  anyRequest,
  Command,
  mergeBytes,
  registeredSlavePort,
  type SlavePort,
} from "../port.js";
import { RegionDecoder, type Region } from "../region.js";
import { CacheQueue } from "./cache-queue.js";
import { CacheSets, type Geometry } from "./cache-sets.js";
import { CacheTransfer, Job, type Penalties } from "./cache-transfer.js";

export interface CacheSettings extends Geometry, Penalties {
  readonly writeThrough: boolean;
}

/**
 * A set-associative cache with any number of ports, each of any width.
 *
 * A request that hits is served as it arrives, also during another port's miss. Any other joins a
 * queue, whose head gets the next job. When a job ends, all that wait try again in order before
 * anything can replace a line. So the head always gains, and the accesses to a word take effect in
 * the order of their arrival: within a cycle, as in a memory, reads and then writes by port number.
 */
export class Cache extends Component {
  readonly port: SlavePort<Register>[];
  readonly sets: CacheSets;
  readonly queue: CacheQueue;
  readonly transfer: CacheTransfer;

  /** One for each line that a request touches. */
  readonly accesses = counter();
  readonly misses = counter();
  readonly writeBacks = counter();
  /** Cycles in which a request waited for a write to the next level. */
  readonly conflictCycles = counter();
  private readonly cacheable: RegionDecoder;

  /** `cacheable` must consist of whole lines. */
  constructor(
    ports: readonly number[],
    private readonly settings: CacheSettings,
    cacheable: readonly Region[],
  ) {
    super();
    this.port = ports.map((words) => registeredSlavePort(words));
    this.sets = new CacheSets(settings);
    this.queue = new CacheQueue(ports.length);
    this.transfer = new CacheTransfer(this.sets.lineWords, settings);
    this.cacheable = new RegionDecoder(cacheable);
  }

  /** From outside the simulation: the word at `address`, given what the next level has there. */
  peek(address: number, below: number): number {
    return this.sets.dirtyWord(address) ?? this.transfer.peek(address, below);
  }

  override clockEnabled(): boolean {
    return this.transfer.job.value !== Job.none || anyRequest(this.port);
  }

  // Within one tick, `next` of a register is its present state, since several steps change it.
  override tick(): void {
    const { job } = this.transfer;
    if (job.value !== Job.none) this.work(job.value);
    this.takeAll(Command.read);
    this.takeAll(Command.write);
    if (this.queue.length.next !== 0 && job.next === Job.none) this.startJob();
  }

  private takeAll(command: number): void {
    for (let index = 0; index < this.port.length; index++) {
      const { request, reply } = this.port[index];
      if (request.command.value !== command || reply.busy.value) continue;
      reply.fault.next = 0;
      if (command === Command.read) {
        const done = this.load(reply.words, request.address.value, 0);
        if (done < reply.words.length) this.hold(index, done);
      } else if (!this.store(request.address.value, request.data.value, request.mask.value)) {
        this.hold(index, 0);
      }
    }
  }

  /** Copies a reply's words, from number `done` on, as far as they hit. Returns how far that is. */
  private load(words: readonly Register[], address: number, done: number): number {
    const { sets } = this;
    let place = 0;
    for (let word = done; word < words.length; word++) {
      // A line starts at a multiple of its length in `data`, too.
      if ((place & (sets.lineWords - 1)) === 0) {
        place = sets.use((address + 4 * word) | 0);
        if (place < 0) return word;
        this.accesses.count++;
      }
      words[word].next = sets.data.words[place++];
    }
    return words.length;
  }

  /** Writes to the line, if it is here. Returns whether that is all there is to do. */
  private store(address: number, data: number, mask: number): boolean {
    const { sets } = this;
    const place = sets.use(address);
    if (place < 0) return false;
    sets.data.words[place] = mergeBytes(sets.data.words[place], data, mask);
    if (this.settings.writeThrough) return false;
    sets.markDirty(place);
    this.accesses.count++;
    return true;
  }

  private hold(index: number, done: number): void {
    const { request, reply } = this.port[index];
    reply.busy.next = 1;
    this.queue.add(index, request, done);
  }

  private release(position: number): void {
    this.port[this.queue.remove(position)].reply.busy.next = 0;
  }

  private retryAll(): void {
    const { command, address, data, mask, done } = this.queue.held;
    for (let position = 0; position < this.queue.length.next;) {
      const index = this.queue.order.words[position];
      const { words } = this.port[index].reply;
      const reading = command.words[index] === Command.read;
      if (reading) done.words[index] = this.load(words, address.words[index], done.words[index]);
      const served = reading
        ? done.words[index] === words.length
        : this.store(address.words[index], data.words[index], mask.words[index]);
      if (served) this.release(position);
      else position++;
    }
  }

  /** Starts what the head of the queue waits for. */
  private startJob(): void {
    const { transfer } = this;
    const { held } = this.queue;
    const index = this.queue.head();
    const command = held.command.words[index];
    const address = (held.address.words[index] + 4 * held.done.words[index]) | 0;
    if (this.cacheable.find(address) < 0) {
      transfer.startPass(command, address, held.data.words[index], held.mask.words[index]);
    } else if (command === Command.write && this.settings.writeThrough) {
      this.accesses.count++;
      if (this.sets.use(address) < 0) this.misses.count++;
      transfer.outgoing.words[0] = held.data.words[index];
      transfer.startWrite(address, 1, held.mask.words[index]);
      this.release(0);
    } else {
      this.misses.count++;
      transfer.startFill(address);
    }
  }

  private work(job: number): void {
    if (job === Job.write && this.queue.length.value !== 0) this.conflictCycles.count++;
    if (!this.transfer.advance()) return;
    if (job === Job.fill) this.finishFill();
    else if (job === Job.pass) this.finishPass();
    this.retryAll();
  }

  private finishFill(): void {
    const { sets, transfer } = this;
    const { request, reply } = transfer.linePort;
    if (reply.fault.value) return this.answerHead(1);
    const victim = sets.replace(request.address.value);
    const place = sets.use(request.address.value);
    for (let word = 0; word < sets.lineWords; word++) {
      transfer.outgoing.words[word] = sets.data.words[place + word];
      sets.data.words[place + word] = reply.words[word].value;
    }
    if (victim === -1) return;
    this.writeBacks.count++;
    transfer.startWrite(victim, sets.lineWords, ALL_BYTES);
  }

  /** As in a memory, a wide read faults only for its first word. */
  private finishPass(): void {
    const { reply } = this.transfer.wordPort;
    const { held } = this.queue;
    const index = this.queue.head();
    const word = held.done.words[index]++;
    const isRead = held.command.words[index] === Command.read;
    if (!isRead || (reply.fault.value && word === 0)) return this.answerHead(reply.fault.value);
    this.port[index].reply.words[word].next = reply.fault.value ? 0 : reply.words[0].value;
  }

  private answerHead(fault: number): void {
    this.port[this.queue.head()].reply.fault.next = fault;
    this.release(0);
  }
}
