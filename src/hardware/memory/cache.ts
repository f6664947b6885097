import {
  Component,
  counter,
  input,
  Ram,
  register,
  registers,
  sampled,
  type Input,
  type Register,
  type Registers,
} from "../../kernel/index.js";
import { bitsFor } from "../../support/numbers.js";
import {
  ALL_BYTES,
  anyRequest,
  Command,
  mergeBytes,
  registeredSlavePort,
  replyOf,
  REQUEST,
  type Reply,
  type SlavePort,
} from "../port.js";
import { RegionDecoder, type Region } from "../region.js";
import { CacheSets, type Geometry } from "./cache-sets.js";

export interface CacheSettings extends Geometry {
  readonly missPenalty: number;
  readonly writeBackPenalty: number;
  readonly writeThrough: boolean;
}

/** What the cache is doing with the component behind it. */
const Job = { none: 0, fill: 1, write: 2, pass: 3 } as const;

/** A master port that asks from registers, and looks at the reply only at the clock edge. */
interface BackPort {
  readonly request: Registers<typeof REQUEST>;
  readonly reply: Reply<Input>;
}

const backPort = (words: number): BackPort => ({
  request: registers(REQUEST),
  reply: sampled(replyOf(input, words)),
});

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
  /** Lines come in whole. Everything else goes by words, so a device sees only what was asked. */
  readonly linePort: BackPort;
  readonly wordPort = backPort(1);
  readonly sets: CacheSets;

  readonly job = register({ width: 2, display: Object.keys(Job) });
  /** The cycles of the job's penalty that are left. */
  readonly remaining = register({ width: 17, display: "decimal" });
  /** The numbers of the ports that wait, oldest first. */
  readonly queue: Ram;
  readonly waiting: Register;
  /** By port, the request that waits, and how many words of its reply are done. */
  readonly held: Readonly<Record<"command" | "address" | "data" | "mask" | "done", Ram>>;
  /** What is being written to the next level: a replaced line, or one store. */
  readonly outgoing: Ram;
  readonly outgoingWords = register({ width: 9, display: "decimal" });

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
    const perPort = (): Ram => new Ram(ports.length);
    this.port = ports.map((words) => registeredSlavePort(words));
    this.sets = new CacheSets(settings);
    this.linePort = backPort(this.sets.lineWords);
    this.queue = perPort();
    this.waiting = register({ width: bitsFor(ports.length), display: "decimal" });
    this.held = {
      command: perPort(),
      address: perPort(),
      data: perPort(),
      mask: perPort(),
      done: perPort(),
    };
    this.outgoing = new Ram(this.sets.lineWords);
    this.cacheable = new RegionDecoder(cacheable);
  }

  /** From outside the simulation: the word at `address`, given what the next level has there. */
  peek(address: number, below: number): number {
    const { address: current, mask } = this.wordPort.request;
    const last = current.value >>> 2;
    const first = this.outgoingWords.value > 1 ? last & -this.sets.lineWords : last;
    const word = (address >>> 2) - first;
    const onItsWay = this.job.value === Job.write && word >= 0 && word < this.outgoingWords.value;
    const older = onItsWay ? mergeBytes(below, this.outgoing.words[word], mask.value) : below;
    return this.sets.dirtyWord(address) ?? older;
  }

  override clockEnabled(): boolean {
    return this.job.value !== Job.none || anyRequest(this.port);
  }

  // Within one tick, `next` of a register is its present state, since several steps change it.
  override tick(): void {
    if (this.job.value !== Job.none) this.work();
    this.takeAll(Command.read);
    this.takeAll(Command.write);
    if (this.waiting.next !== 0 && this.job.next === Job.none) this.startJob();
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
    const { held } = this;
    const { request, reply } = this.port[index];
    held.command.words[index] = request.command.value;
    held.address.words[index] = request.address.value;
    held.data.words[index] = request.data.value;
    held.mask.words[index] = request.mask.value;
    held.done.words[index] = done;
    reply.busy.next = 1;
    this.queue.words[this.waiting.next++] = index;
  }

  private release(position: number): void {
    const { words: queue } = this.queue;
    this.port[queue[position]].reply.busy.next = 0;
    queue.copyWithin(position, position + 1, this.waiting.next--);
  }

  private retryAll(): void {
    const { command, address, data, mask, done } = this.held;
    for (let position = 0; position < this.waiting.next;) {
      const index = this.queue.words[position];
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
    const { held, settings } = this;
    const index = this.queue.words[0];
    const command = held.command.words[index];
    const address = (held.address.words[index] + 4 * held.done.words[index]) | 0;
    const { request } = this.wordPort;
    if (this.cacheable.find(address) < 0) {
      this.begin(Job.pass, 0, this.wordPort, command, address);
      request.data.next = held.data.words[index];
      request.mask.next = held.mask.words[index];
    } else if (command === Command.write && settings.writeThrough) {
      this.accesses.count++;
      if (this.sets.use(address) < 0) this.misses.count++;
      this.outgoing.words[0] = held.data.words[index];
      this.startWrite(address, 1, held.mask.words[index]);
      this.release(0);
    } else {
      const line = address & -settings.lineSize;
      this.misses.count++;
      this.begin(Job.fill, settings.missPenalty, this.linePort, Command.read, line);
    }
  }

  private startWrite(address: number, words: number, mask: number): void {
    this.begin(Job.write, this.settings.writeBackPenalty, this.wordPort, Command.write, address);
    this.wordPort.request.data.next = this.outgoing.words[0];
    this.wordPort.request.mask.next = mask;
    this.outgoingWords.next = words;
  }

  private begin(
    job: number,
    cycles: number,
    port: BackPort,
    command: number,
    address: number,
  ): void {
    this.job.next = job;
    this.remaining.next = cycles;
    port.request.command.next = command;
    port.request.address.next = address;
  }

  /** One cycle of the job. Its penalty runs only while the next level is not busy. */
  private work(): void {
    const job = this.job.value;
    const { request, reply } = job === Job.fill ? this.linePort : this.wordPort;
    if (job === Job.write && this.waiting.value !== 0) this.conflictCycles.count++;
    if (reply.busy.value) return;
    this.remaining.next = Math.max(0, this.remaining.value - 1);
    if (request.command.value !== Command.none) return this.moveOn(request);
    if (this.remaining.next > 0) return;
    this.job.next = Job.none;
    if (job === Job.fill) this.finishFill();
    else if (job === Job.pass) this.finishPass();
    this.retryAll();
  }

  /** The request has been taken. Only a line that is written back has more words to follow. */
  private moveOn(request: BackPort["request"]): void {
    const word = ((request.address.value >> 2) & (this.sets.lineWords - 1)) + 1;
    if (this.job.value === Job.write && word < this.outgoingWords.value) {
      request.address.next = (request.address.value + 4) | 0;
      request.data.next = this.outgoing.words[word];
    } else request.command.next = Command.none;
  }

  private finishFill(): void {
    const { sets } = this;
    const { request, reply } = this.linePort;
    if (reply.fault.value) return this.answerHead(1);
    const victim = sets.replace(request.address.value);
    const place = sets.use(request.address.value);
    for (let word = 0; word < sets.lineWords; word++) {
      this.outgoing.words[word] = sets.data.words[place + word];
      sets.data.words[place + word] = reply.words[word].value;
    }
    if (victim === -1) return;
    this.writeBacks.count++;
    this.startWrite(victim, sets.lineWords, ALL_BYTES);
  }

  /** As in a memory, a wide read faults only for its first word. */
  private finishPass(): void {
    const { reply } = this.wordPort;
    const index = this.queue.words[0];
    const word = this.held.done.words[index]++;
    const isRead = this.held.command.words[index] === Command.read;
    if (!isRead || (reply.fault.value && word === 0)) return this.answerHead(reply.fault.value);
    this.port[index].reply.words[word].next = reply.fault.value ? 0 : reply.words[0].value;
  }

  private answerHead(fault: number): void {
    this.port[this.queue.words[0]].reply.fault.next = fault;
    this.release(0);
  }
}
