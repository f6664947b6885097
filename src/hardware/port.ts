/**
 * The one protocol between cores, caches, buses, memories and devices.
 *
 * A slave takes a request in any cycle in which it is not busy, and ignores the request lines
 * otherwise. From the next cycle it is busy until it has the reply, which it holds until it takes
 * another request. A slave that is never busy therefore answers in the next cycle.
 */
import {
  connect,
  input,
  inputs,
  output,
  outputs,
  register,
  sampled,
  type Declaration,
  type Input,
  type Inputs,
  type Output,
  type Outputs,
  type Register,
} from "../kernel/index.js";
import { repeat, type Endian } from "../support/numbers.js";

/**
 * A `prefetch` asks a cache to fetch a line in the background. Its reply has no words, never faults
 * and does not wait for the line. Every other slave takes it and does nothing.
 */
export const Command = { none: 0, read: 1, write: 2, prefetch: 3 } as const;

/**
 * `stream` and `lock` say how long a cache should keep the line, and never change a result. A
 * `guess` reads what may not be needed: a cache that lacks it fetches nothing, and replies `fault`.
 */
export const Hint = { none: 0, stream: 1, lock: 2, guess: 3 } as const;
/** Optional, so that a master which knows no hints can be wired signal by signal. */
export const HINT = { width: 2, tiedTo: Hint.none, display: Object.keys(Hint) } as const;

export const ADDRESS = { width: 32, display: "address" } as const;

export const REQUEST = {
  command: { width: 2, display: Object.keys(Command) },
  /** A byte address. Words are addressed by all but its lowest two bits. */
  address: ADDRESS,
  data: 32,
  /** Bit n enables bits 8n to 8n + 7 of `data`. */
  mask: 4,
  /** Keeps the bus for this master's next request. */
  lock: 1,
  hint: HINT,
} as const;

export interface Reply<S> {
  readonly busy: S;
  readonly fault: S;
  /** The words from the address up: one, or those that a fetch port takes in a cycle. */
  readonly words: readonly S[];
}

export interface MasterPort {
  readonly request: Outputs<typeof REQUEST>;
  readonly reply: Reply<Input>;
}

export interface SlavePort<S extends Input = Input> {
  readonly request: Inputs<typeof REQUEST>;
  readonly reply: Reply<S>;
}

export function replyOf<S>(signal: (declaration: Declaration) => S, words: number): Reply<S> {
  return { busy: signal(1), fault: signal(1), words: repeat(words, () => signal(32)) };
}

export function masterPort(words = 1): MasterPort {
  return { request: outputs(REQUEST), reply: replyOf(input, words) };
}

/** A port whose reply is combinational. */
export function slavePort(words = 1): SlavePort<Output> {
  return { request: inputs(REQUEST), reply: replyOf(output, words) };
}

/** A port that takes requests at the clock edge and replies from registers. */
export function registeredSlavePort(words = 1): SlavePort<Register> {
  return { request: sampled(inputs(REQUEST)), reply: replyOf(register, words) };
}

export function link(master: MasterPort, slave: SlavePort): void {
  connect(slave.request, master.request);
  connect(master.reply, slave.reply);
}

/** Whether any port shows a request. A slave with nothing else to do can gate its clock with it. */
export function anyRequest(ports: readonly SlavePort[]): boolean {
  let commands = 0;
  for (let index = 0; index < ports.length; index++) commands |= ports[index].request.command.value;
  return commands !== Command.none;
}

export function passRequest(from: Inputs<typeof REQUEST>, to: Outputs<typeof REQUEST>): void {
  to.command.value = from.command.value;
  to.address.value = from.address.value;
  to.data.value = from.data.value;
  to.mask.value = from.mask.value;
  to.lock.value = from.lock.value;
  to.hint.value = from.hint.value;
}

export function passReply(from: Reply<Input>, to: Reply<Output>): void {
  to.busy.value = from.busy.value;
  to.fault.value = from.fault.value;
  for (let word = 0; word < to.words.length; word++) to.words[word].value = from.words[word].value;
}

export const ALL_BYTES = 0xf;

const BIT_MASKS = Int32Array.from({ length: 16 }, (_, mask) =>
  [0, 1, 2, 3].reduce((bits, byte) => bits | ((mask >> byte) & 1 ? 0xff << (8 * byte) : 0), 0),
);

/** The bits of a word that a byte mask enables. */
export const bitMask = (mask: number): number => BIT_MASKS[mask];

/** `word` with the bytes that `mask` enables taken from `data`. */
export function mergeBytes(word: number, data: number, mask: number): number {
  return (word & ~BIT_MASKS[mask]) | (data & BIT_MASKS[mask]);
}

/** Words are the same numbers in either byte order, which only flips the place of their parts. */
export const flipOf = (endian: Endian): number => (endian === "little" ? 3 : 0);

/** The address that 1, 2 or 4 aligned bytes would have in a big-endian word. */
export const laneOf = (address: number, bytes: number, flip: number): number =>
  address ^ (flip & (4 - bytes));

/** The mask of a big-endian access of 1, 2 or 4 bytes. */
export function byteMask(address: number, bytes: number): number {
  return ((1 << bytes) - 1) << (4 - bytes - (address & 3));
}

/** The low `bytes` bytes of `value`, repeated to fill a word, so that any mask finds them. */
export function spread(value: number, bytes: number): number {
  if (bytes === 4) return value;
  return bytes === 2
    ? Math.imul(value & 0xffff, 0x0001_0001)
    : Math.imul(value & 0xff, 0x0101_0101);
}

/** The `bytes` bytes at `address` in a big-endian word, extended to 32 bits. */
export function pickBytes(word: number, address: number, bytes: number, signed = false): number {
  const top = word << (8 * (address & 3));
  return signed ? top >> (32 - 8 * bytes) : (top >>> (32 - 8 * bytes)) | 0;
}
