import {
  Component,
  input,
  Ram,
  register,
  registers,
  sampled,
  type Input,
  type Registers,
} from "../../kernel/index.js";
import { Command, mergeBytes, replyOf, REQUEST, type Reply } from "../port.js";

export interface Penalties {
  readonly missPenalty: number;
  readonly writeBackPenalty: number;
}

export const Job = { none: 0, fill: 1, write: 2, pass: 3 } as const;

/** A master port that asks from registers, and looks at the reply only at the clock edge. */
interface BackPort {
  readonly request: Registers<typeof REQUEST>;
  readonly reply: Reply<Input>;
}

const backPort = (words: number): BackPort => ({
  request: registers(REQUEST),
  reply: sampled(replyOf(input, words)),
});

/** What a cache is doing with the component behind it, one job at a time. */
export class CacheTransfer extends Component {
  /** Lines come in whole. Everything else goes by words, so a device sees only what was asked. */
  readonly linePort: BackPort;
  readonly wordPort = backPort(1);

  readonly job = register({ width: 2, display: Object.keys(Job) });
  /** The cycles of the job's penalty that are left. */
  readonly remaining = register({ width: 17, display: "decimal" });
  /** What is being written: a replaced line, or one store. */
  readonly outgoing: Ram;
  readonly outgoingWords = register({ width: 9, display: "decimal" });

  constructor(
    private readonly lineWords: number,
    private readonly penalties: Penalties,
  ) {
    super();
    this.linePort = backPort(lineWords);
    this.outgoing = new Ram(lineWords);
  }

  /** The word at `address` once the write is done, given what the next level has there now. */
  peek(address: number, below: number): number {
    const { address: current, mask } = this.wordPort.request;
    const last = current.value >>> 2;
    const first = this.outgoingWords.value > 1 ? last & -this.lineWords : last;
    const word = (address >>> 2) - first;
    const onItsWay = this.job.value === Job.write && word >= 0 && word < this.outgoingWords.value;
    return onItsWay ? mergeBytes(below, this.outgoing.words[word], mask.value) : below;
  }

  /** Fetches the line that holds `address`. */
  startFill(address: number): void {
    const { request } = this.linePort;
    this.job.next = Job.fill;
    this.remaining.next = this.penalties.missPenalty;
    request.command.next = Command.read;
    request.address.next = address & -(4 * this.lineWords);
  }

  /** Writes the first `words` of `outgoing`. */
  startWrite(address: number, words: number, mask: number): void {
    this.job.next = Job.write;
    this.remaining.next = this.penalties.writeBackPenalty;
    this.outgoingWords.next = words;
    this.askForWord(Command.write, address, this.outgoing.words[0], mask);
  }

  /** Hands on an access to what is not memory. */
  startPass(command: number, address: number, data: number, mask: number): void {
    this.job.next = Job.pass;
    this.remaining.next = 0;
    this.askForWord(command, address, data, mask);
  }

  /**
   * One cycle of the job, whose penalty runs only while the next level is not busy. Returns whether
   * it has ended, with its reply on its port.
   */
  advance(): boolean {
    const { request, reply } = this.job.value === Job.fill ? this.linePort : this.wordPort;
    if (reply.busy.value) return false;
    this.remaining.next = Math.max(0, this.remaining.value - 1);
    if (request.command.value !== Command.none) this.moveOn(request);
    else if (this.remaining.next === 0) this.job.next = Job.none;
    return this.job.next === Job.none;
  }

  private askForWord(command: number, address: number, data: number, mask: number): void {
    const { request } = this.wordPort;
    request.command.next = command;
    request.address.next = address;
    request.data.next = data;
    request.mask.next = mask;
  }

  /** The request has been taken. Only a line that is written back has more words to follow. */
  private moveOn(request: BackPort["request"]): void {
    const word = ((request.address.value >> 2) & (this.lineWords - 1)) + 1;
    if (this.job.value === Job.write && word < this.outgoingWords.value) {
      request.address.next = (request.address.value + 4) | 0;
      request.data.next = this.outgoing.words[word];
    } else request.command.next = Command.none;
  }
}
