import { vexIsa } from "../../machine/machine.js";
import { CUSTOM_MEMORY, type Image } from "../../binary/image.js";
import type { HostChannel } from "../../hardware/devices/host-channel.js";
import { HostRegister } from "../../hardware/devices/host-device.js";
import { signatureOf, SystemCalls } from "../../hardware/devices/system-calls.js";
import { CONTROL_SPACE_BYTES } from "../../isa/vex/control-registers.js";
import { PagedMemory } from "../../kernel/index.js";
import { InputError } from "../../support/errors.js";
import { hex, lowBits } from "../../support/numbers.js";
import type { Surroundings } from "../cores/core-view.js";

const { base, size, host } = CUSTOM_MEMORY;
const NULL_BYTES = 128;

const isHostRegister = (address: number): boolean =>
  (address - host) >>> 0 <= HostRegister.statistics;

/** The registers of a host device, with descriptors of its own and a clock that stands still. */
class PrivateHost {
  readonly #operands = [0, 0, 0];
  #request: number[] = [];
  #answer: number[] = [];
  #result = 0;
  #calls: SystemCalls | undefined;

  constructor(private readonly channel: HostChannel) {}

  read(offset: number): number {
    if (offset === HostRegister.data) return this.#answer.pop() ?? -1;
    return offset === HostRegister.result ? this.#result : offset === HostRegister.hertz ? 1 : 0;
  }

  write(offset: number, value: number): void {
    if (offset === HostRegister.data) this.#request.push(value);
    else if (offset < HostRegister.command)
      this.#operands[(offset - HostRegister.argument) >> 2] = value;
    if (offset !== HostRegister.command) return;
    const call = {
      command: value,
      operands: this.#operands,
      request: Uint8Array.from(this.#request),
    };
    const { result, bytes = [] } = this.channel.ask(
      (own) => (this.#calls ??= new SystemCalls(own)).answer(call),
      signatureOf(call),
    );
    this.#request = [];
    this.#result = result;
    this.#answer = [...bytes].reverse();
  }
}

/** What the `sim_asm_op` functions reach: their own memory, the host, and the program's memory to read. */
export class PrivateMemory {
  readonly words = new PagedMemory();
  readonly #host: PrivateHost;

  constructor(
    { segments }: Image,
    private readonly program: Surroundings,
    channel: HostChannel,
  ) {
    this.#host = new PrivateHost(channel);
    for (const { address, bytes } of segments) {
      bytes.forEach((byte, at) => this.store(address + at, byte, 1));
    }
  }

  /** The word that holds a byte, if any does. */
  fetch(address: number): number | undefined {
    const offset = (address - base) >>> 0;
    return offset < size ? this.words.read(offset) : this.program.read((address & ~3) >>> 0);
  }

  /** Likewise, but a device may answer. */
  load(address: number): number {
    const { controlRegisterBase } = vexIsa(this.program.machine.core);
    if (isHostRegister(address)) return this.#host.read((address - host) | 0);
    // `errno` asks for the number of the context.
    if ((address - controlRegisterBase) >>> 0 < CONTROL_SPACE_BYTES) return 0;
    const word = address >>> 0 < NULL_BYTES ? undefined : this.fetch(address);
    if (word === undefined) throw new InputError(`wild pointer: a load from ${hex(address)}`);
    return word;
  }

  store(address: number, value: number, bytes: number): void {
    const offset = (address - base) >>> 0;
    const shift = 8 * (4 - bytes - (address & 3));
    if (offset < size) this.words.write(offset, value << shift, lowBits(8 * bytes) << shift);
    else if (isHostRegister(address)) this.#host.write((address - host) | 0, value);
    else {
      throw new InputError(
        `a store to ${hex(address)}; a custom operation can change only the variables of its own file, so return the value as a result`,
      );
    }
  }
}
