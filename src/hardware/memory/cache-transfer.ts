import {
  Component,
  input,
  optionalInput,
  Ram,
  register,
  registers,
  sampled,
  type Input,
  type Registers,
} from "../../kernel/index.js";
import { Command, mergeBytes, replyOf, REQUEST, type Reply } from "../port.js";

export const Job = { none: 0, fill: 1, write: 2, pass: 3 } as const;
export const JOB = { width: 2, display: Object.keys(Job) } as const;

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
 * What a cache is doing with the component behind it: one job at a time, which lasts its penalty.
 * What is written leaves a buffer word by word beside the jobs, so its size changes no penalty.
 */
export class CacheTransfer extends Component {
  /** Lines come in whole. Everything else goes by words, so a device sees only what was asked. */
  readonly linePort: BackPort;
  readonly wordPort = backPort(1);
  /** The cache has its turn on the bus. */
  readonly granted = sampled(optionalInput(1, 1));

  readonly job = register(JOB);
  /** The cycles of the job's penalty that are left. */
  readonly remaining = register({ width: 32, display: "decimal" });
  /** The buffer: a replaced line, or one store. */
  readonly outgoing: Ram;
  readonly buffer = registers({ address: REQUEST.address, words: 9, mask: 4, draining: 1 });
  /** The line was asked for before the buffer had drained. */
  readonly overtaking = register(1);

  constructor(lineWords: number) {
    super();
    this.linePort = backPort(lineWords);
    this.outgoing = new Ram(lineWords);
  }

  /** The word at `address` once the buffer has drained, given what the next level has there now. */
  peek(address: number, below: number): number {
    return this.buffer.draining.value ? this.buffered(address, below) : below;
  }

  /** A word of the line that has come. */
  fetched(address: number): number {
    const { words } = this.linePort.reply;
    const { value } = words[(address >> 2) & (words.length - 1)];
    return this.overtaking.value ? this.buffered(address, value) : value;
  }

  /** Fetches the line that holds `address`. */
  startFill(address: number, penalty: number): void {
    const { request, reply } = this.linePort;
    this.start(Job.fill, penalty);
    this.overtaking.next = this.buffer.draining.next;
    request.command.next = Command.read;
    request.address.next = address & (-4 * reply.words.length);
  }

  /** Takes the time of a write. */
  startWrite(penalty: number): void {
    this.start(Job.write, penalty);
  }

  /** Hands on an access to what is not memory. */
  startPass(command: number, address: number, data: number, mask: number): void {
    this.start(Job.pass, 0);
    this.askForWord(command, address, data, mask);
  }

  /** Sends the first `words` of `outgoing`. */
  send(address: number, words: number, mask: number): void {
    const { buffer } = this;
    buffer.address.next = address;
    buffer.words.next = words;
    buffer.mask.next = mask;
    buffer.draining.next = 1;
    this.askForWord(Command.write, address, this.outgoing.words[0], mask);
  }

  /** One cycle of the buffer. */
  drain(): void {
    const { request, reply } = this.wordPort;
    if (reply.busy.value) return;
    const word = ((request.address.value - this.buffer.address.value) >> 2) + 1;
    if (request.command.value === Command.none) this.buffer.draining.next = 0;
    else if (word === this.buffer.words.value) request.command.next = Command.none;
    else {
      request.address.next = (request.address.value + 4) | 0;
      request.data.next = this.outgoing.words[word];
    }
  }

  /**
   * One cycle of the job, whose penalty runs only while the next level is not busy and the bus is
   * granted. Returns whether it has ended, with its reply on its port.
   */
  advance(): boolean {
    const job = this.job.value;
    const { request, reply } = job === Job.fill ? this.linePort : this.wordPort;
    if (reply.busy.value) return false;
    const asking = job !== Job.write && request.command.value !== Command.none;
    if (asking) request.command.next = Command.none;
    if (this.remaining.value !== 0) this.remaining.next = this.remaining.value - this.granted.value;
    // A new line may need the buffer for the one that it replaces.
    const held = asking || (job === Job.fill && this.buffer.draining.next !== 0);
    if (held || this.remaining.next !== 0) return false;
    this.job.next = Job.none;
    return true;
  }

  private start(job: number, penalty: number): void {
    this.job.next = job;
    this.remaining.next = penalty;
  }

  private buffered(address: number, below: number): number {
    const { buffer } = this;
    const word = (address >>> 2) - (buffer.address.value >>> 2);
    const here = word >= 0 && word < buffer.words.value;
    return here ? mergeBytes(below, this.outgoing.words[word], buffer.mask.value) : below;
  }

  private askForWord(command: number, address: number, data: number, mask: number): void {
    const { request } = this.wordPort;
    request.command.next = command;
    request.address.next = address;
    request.data.next = data;
    request.mask.next = mask;
  }
}
