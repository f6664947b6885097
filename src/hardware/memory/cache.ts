import { counter, register, type Counter } from "../../kernel/index.js";
import { Tap } from "../../kernel/tap.js";
import { anyRequest, Command, Hint } from "../port.js";
import { RegionDecoder, type Region } from "../region.js";
import { CacheLookup, traffic, type Traffic } from "./cache-lookup.js";
import { CacheQueue } from "./cache-queue.js";
import { Mark } from "./cache-sets.js";
import type { CacheSettings, Penalties } from "./cache-settings.js";
import { CacheTransfer, Job } from "./cache-transfer.js";
import { RunWatch } from "./run-watch.js";

/** Bounds the wait for an endless instruction, which a jump into zeroed memory finds. */
export const MOST_LINES_AGAIN = 7;

/**
 * A set-associative cache with any number of ports, each of any width.
 *
 * A request that hits is served as it arrives, also during another port's miss. Any other joins a
 * queue, whose head gets the next job. When a job ends, all that wait try again in order before
 * anything can replace a line. So the head always gains, and the accesses to a word take effect in
 * the order of their arrival: within a cycle, as in a memory, reads and then writes by port number.
 * With several banks a word can hit in one and miss in another, so there nothing overtakes.
 */
export class Cache extends CacheLookup {
  readonly core: RunWatch | undefined;
  readonly queue: CacheQueue;
  readonly transfer: CacheTransfer;
  /** The lines that have been fetched for the instruction that the core waits for. */
  readonly linesFetched = register({ width: 3, display: "decimal" });

  readonly prefetch: (Traffic & Record<"usedTooEarly" | "dropped", Counter>) | undefined;
  /** Cycles in which a request waited for a write to the next level, or for the bus. */
  readonly conflictCycles = counter();
  /** The penalties of the misses of reads and writes, of a `vex` core's fetches, and of all jobs. */
  readonly missCycles = counter();
  readonly fetchMissCycles = counter();
  readonly transferCycles = counter();
  /** Tells an address in each line that has come in. */
  readonly fills = new Tap();

  private readonly cacheable: RegionDecoder;
  private readonly inOrder: boolean;

  /** `cacheable` must consist of whole lines. */
  constructor(ports: readonly number[], settings: CacheSettings, cacheable: readonly Region[]) {
    super(ports, settings);
    const { prefetches = 0 } = settings;
    const count = (lines: number): void => void (this.accesses.count += lines);
    this.core =
      this.fetchPorts > 0 ? new RunWatch(Math.log2(settings.lineSize) | 0, count) : undefined;
    this.queue = new CacheQueue(ports.length, prefetches);
    this.transfer = new CacheTransfer(this.banks.longestLine);
    this.prefetch =
      prefetches > 0 ? { ...traffic(), usedTooEarly: counter(), dropped: counter() } : undefined;
    this.cacheable = new RegionDecoder(cacheable);
    this.inOrder = this.bankOfPort.some((bank) => bank > 0);
  }

  /** From outside the simulation: the word at `address`, given what the next level has there. */
  peek(address: number, below: number): number {
    return this.banks.dirtyWord(address) ?? this.transfer.peek(address, below);
  }

  override clockEnabled(): boolean {
    const follows = this.settings.ways > 1 || this.linesFetched.value !== 0;
    if (this.core !== undefined && follows && this.core.runs()) return true;
    const { job, buffer } = this.transfer;
    const working = job.value | buffer.draining.value | this.queue.length.value;
    return working !== 0 || anyRequest(this.port);
  }

  // Within one tick, `next` of a register is its present state, since several steps change it.
  override tick(): void {
    const { core, transfer } = this;
    if (core !== undefined && core.runs()) this.follow(core);
    if (transfer.buffer.draining.value) transfer.drain();
    if (transfer.job.value !== Job.none) this.work(transfer.job.value);
    let prefetching = false;
    for (let index = 0; index < this.port.length; index++) {
      const { request, reply } = this.port[index];
      if (request.command.value === Command.prefetch) prefetching = true;
      else if (request.command.value === Command.read && !reply.busy.value) this.takeRead(index);
    }
    for (let index = 0; index < this.port.length; index++) {
      const { request, reply } = this.port[index];
      if (request.command.value === Command.write && !reply.busy.value) this.takeWrite(index);
    }
    if (prefetching) this.takePrefetches();
    if (this.queue.length.next !== 0 && transfer.job.next === Job.none) this.startJob();
  }

  private follow(core: RunWatch): void {
    const { ways, lineSize } = this.settings;
    this.linesFetched.next = 0;
    if (ways === 1) return;
    for (let line = 0; line < core.lines(); line++) {
      this.banks.sets[0].use((core.instruction.pc.value + line * lineSize) | 0);
    }
  }

  private takeRead(index: number): void {
    const { request, reply } = this.port[index];
    const guess = request.hint.value === Hint.guess;
    const blocked = this.inOrder && this.queue.accessBefore(this.queue.length.next);
    const done = blocked ? 0 : this.load(index, request.address.value, request.hint.value, 0);
    const served = done === reply.words.length;
    reply.fault.next = guess && !served ? 1 : 0;
    if (!served && !guess) this.hold(index, done);
  }

  private takeWrite(index: number): void {
    const { address, data, mask, hint } = this.port[index].request;
    this.port[index].reply.fault.next = 0;
    const blocked = this.inOrder && this.queue.accessBefore(this.queue.length.next);
    if (blocked || !this.store(index, address.value, hint.value, data.value, mask.value)) {
      this.hold(index, 0);
    }
  }

  private takePrefetches(): void {
    const { prefetch, queue } = this;
    for (let index = 0; index < this.port.length; index++) {
      const { request, reply } = this.port[index];
      if (request.command.value !== Command.prefetch || reply.busy.value) continue;
      reply.fault.next = 0;
      if (prefetch === undefined) continue;
      const address = request.address.value;
      const bank = this.bankOfPort[index];
      prefetch.accesses.count++;
      if (this.cacheable.find(address) < 0 || this.touch(bank, address, request.hint.value))
        continue;
      if (this.awaited(bank, address)) continue;
      if (queue.freeSlot() < 0) prefetch.dropped.count++;
      else queue.add(queue.freeSlot(), request, bank, 0);
    }
  }

  private penaltiesOf(home: number): Penalties {
    const { stream } = this.settings;
    return stream !== undefined && home === this.banks.stream ? stream : this.settings;
  }

  /** Whether a prefetch that waits, or is under way, will bring the word at `address`. */
  private awaited(bank: number, address: number): boolean {
    const { banks, queue } = this;
    for (let position = 0; position < queue.length.next; position++) {
      const slot = queue.order.words[position];
      if (slot < this.port.length) continue;
      const home = banks.homeOf(queue.held.bank.words[slot], queue.held.hint.words[slot]);
      const apart = (queue.held.address.words[slot] ^ address) & (-4 * banks.sets[home].lineWords);
      if (!apart && (home === bank || home === banks.stream)) return true;
    }
    return false;
  }

  private hold(index: number, done: number): void {
    const { request, reply } = this.port[index];
    const bank = this.bankOfPort[index];
    if (this.prefetch !== undefined && this.awaited(bank, request.address.value + 4 * done)) {
      this.prefetch.usedTooEarly.count++;
    }
    reply.busy.next = 1;
    this.queue.add(index, request, bank, done);
  }

  private release(position: number, fault: number): void {
    const slot = this.queue.remove(position);
    if (slot >= this.port.length) return;
    this.port[slot].reply.busy.next = 0;
    this.port[slot].reply.fault.next = fault;
  }

  private retry(position: number): boolean {
    const { command, address, data, mask, hint, bank, done } = this.queue.held;
    const slot = this.queue.order.words[position];
    const at = address.words[slot];
    if (slot >= this.port.length) return this.touch(bank.words[slot], at, hint.words[slot]);
    if (this.inOrder && this.queue.accessBefore(position)) return false;
    if (command.words[slot] === Command.write) {
      return this.store(slot, at, hint.words[slot], data.words[slot], mask.words[slot]);
    }
    done.words[slot] = this.load(slot, at, hint.words[slot], done.words[slot]);
    return done.words[slot] === this.port[slot].reply.words.length;
  }

  private work(job: number): void {
    const waits = job === Job.write || (job === Job.fill && !this.transfer.granted.value);
    if (waits && this.queue.accessBefore(this.queue.length.value)) this.conflictCycles.count++;
    if (!this.transfer.advance()) return;
    if (job === Job.fill) this.finishFill();
    else if (job === Job.pass) this.finishPass();
    for (let position = 0; position < this.queue.length.next;) {
      if (this.retry(position)) this.release(position, 0);
      else position++;
    }
  }

  /** Starts what the head of the queue waits for. */
  private startJob(): void {
    const { transfer } = this;
    const { held } = this.queue;
    const slot = this.queue.head();
    const command = held.command.words[slot];
    const address = this.headsAddress();
    const passes = this.cacheable.find(address) < 0;
    if (!passes && !(command === Command.write && this.settings.writeThrough)) {
      return this.startFill(slot, address);
    }
    if (transfer.buffer.draining.next) return;
    const mask = held.mask.words[slot];
    if (passes) return transfer.startPass(command, address, held.data.words[slot], mask);
    this.accesses.count++;
    if (!this.banks.holds(held.bank.words[slot], address)) this.misses.count++;
    transfer.outgoing.words[0] = held.data.words[slot];
    transfer.send(address, 1, mask);
    this.startWrite(this.settings.writeBackPenalty);
    this.release(0, 0);
  }

  private headsAddress(): number {
    const { address, done } = this.queue.held;
    return (address.words[this.queue.head()] + 4 * done.words[this.queue.head()]) | 0;
  }

  private headsHome(): number {
    const { bank, hint } = this.queue.held;
    return this.banks.homeOf(bank.words[this.queue.head()], hint.words[this.queue.head()]);
  }

  /** Whose miss the head of the queue is. */
  private headsTraffic(): Traffic {
    const prefetching = this.queue.head() >= this.port.length;
    return this.prefetch !== undefined && prefetching
      ? this.prefetch
      : this.trafficOf(this.headsHome());
  }

  private startFill(slot: number, address: number): void {
    const { missPenalty } = this.penaltiesOf(this.headsHome());
    this.headsTraffic().misses.count++;
    this.transferCycles.count += missPenalty;
    let cycles = missPenalty;
    if (slot < this.fetchPorts) {
      this.fetchMissCycles.count += missPenalty;
      const again = this.settings.hpTiming ? this.linesFetched.next * missPenalty : 0;
      this.conflictCycles.count += again;
      this.linesFetched.next = Math.min(MOST_LINES_AGAIN, this.linesFetched.next + 1);
      // The core spent the first cycle of the penalty on finding that it needs the line.
      cycles += again - 1;
    } else if (slot < this.port.length) this.missCycles.count += missPenalty;
    this.transfer.startFill(address, cycles);
  }

  private startWrite(penalty: number): void {
    this.transferCycles.count += penalty;
    this.transfer.startWrite(penalty);
  }

  private finishFill(): void {
    if (this.transfer.linePort.reply.fault.value) return this.release(0, 1);
    const address = this.headsAddress();
    const home = this.headsHome();
    const sets = this.banks.sets[home];
    const charged = sets.has(sets.firstWay(address), Mark.forStore);
    const storing = this.queue.held.command.words[this.queue.head()] === Command.write;
    const dirty = this.banks.install(home, address, this.transfer, storing ? Mark.forStore : 0);
    this.fills.tell(address);
    if (!(this.settings.hpTiming ? charged : dirty)) return;
    const { writeBackPenalty } = this.penaltiesOf(home);
    this.headsTraffic().writeBacks.count++;
    if (writeBackPenalty > 0) this.startWrite(writeBackPenalty);
  }

  /** As in a memory, a wide read faults only for its first word. */
  private finishPass(): void {
    const { reply } = this.transfer.wordPort;
    const { held } = this.queue;
    const index = this.queue.head();
    const word = held.done.words[index]++;
    const isRead = held.command.words[index] === Command.read;
    if (!isRead || (reply.fault.value && word === 0)) return this.release(0, reply.fault.value);
    this.port[index].reply.words[word].next = reply.fault.value ? 0 : reply.words[0].value;
  }
}
