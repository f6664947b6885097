import { register, Storage } from "../../kernel/index.js";
import { parameter } from "../../machine/parameters.js";
import { repeat } from "../../support/numbers.js";
import { MAX_HERTZ } from "../../machine/cache-limits.js";
import { defineComponent } from "../component-type.js";
import { anyRequest } from "../port.js";
import type { Region } from "../region.js";
import { CycleClock } from "./cycle-clock.js";
import { Device } from "./device.js";
import type { HostChannel } from "./host-channel.js";
import { MAX_BYTES, signatureOf, SystemCalls } from "./system-calls.js";

/** The offsets in `struct host` of programs/runtime/system/host.h. */
export const HostRegister = {
  data: 0,
  argument: 4,
  command: 16,
  result: 20,
  cyclesLow: 24,
  cyclesHigh: 28,
  hertz: 32,
  statistics: 36,
} as const;
const REGISTER_BYTES = 40;

/** What the program has last asked of the statistics. Nothing follows `finished`. */
export const Statistics = { counting: 0, paused: 1, finished: 2 } as const;

/** Bytes in the order of their arrival. Those beyond `MAX_BYTES` are lost. */
class ByteQueue extends Storage<Uint8Array> {
  readonly #bytes = new Uint8Array(MAX_BYTES);
  #start = 0;
  #end = 0;

  add(byte: number): void {
    if (this.#end < MAX_BYTES) this.#bytes[this.#end++] = byte;
  }

  /** The oldest byte, or -1. */
  take(): number {
    return this.#start < this.#end ? this.#bytes[this.#start++] : -1;
  }

  /** Changes the contents, and returns what they were. */
  exchange(bytes: Uint8Array = new Uint8Array()): Uint8Array {
    const before = this.save();
    this.restore(bytes);
    return before;
  }

  save(): Uint8Array {
    return this.#bytes.slice(this.#start, this.#end);
  }

  restore(bytes: Uint8Array): void {
    this.#bytes.set(bytes);
    this.#start = 0;
    this.#end = bytes.length;
  }
}

/** A program's way to its arguments, its standard streams, files and the time. */
export class HostDevice extends Device {
  readonly argument = repeat(3, () => register(32));
  readonly command = register(32);
  readonly result = register(32);
  readonly cyclesHigh = register(32);
  readonly statistics = register({ width: 2, display: Object.keys(Statistics) });
  readonly clock = new CycleClock();
  readonly request = new ByteQueue();
  readonly answer = new ByteQueue();
  #calls: SystemCalls | undefined;
  #statisticsListener: (() => void) | undefined;

  constructor(
    ports: readonly number[],
    regions: readonly Region[],
    private readonly hertz: number,
    readonly channel: HostChannel,
  ) {
    super(ports, regions);
  }

  /** Lets whoever keeps the statistics rest until a program first uses their register. */
  onFirstStatisticsCommand(listener: () => void): void {
    this.#statisticsListener = listener;
  }

  /** What carries out its commands, on the host's side of the channel. */
  get calls(): SystemCalls {
    return (this.#calls ??= new SystemCalls(this.channel.host));
  }

  override clockEnabled(): boolean {
    return anyRequest(this.port);
  }

  protected read(offset: number): number {
    switch (offset & ~3) {
      case HostRegister.data:
        return this.answer.take();
      case HostRegister.command:
        return this.command.value;
      case HostRegister.result:
        return this.result.value;
      case HostRegister.cyclesLow:
        this.cyclesHigh.next = (this.clock.now() / 2 ** 32) | 0;
        return this.clock.now() | 0;
      case HostRegister.cyclesHigh:
        return this.cyclesHigh.value;
      case HostRegister.hertz:
        return Math.min(this.hertz, 0xffff_ffff);
      case HostRegister.statistics:
        return this.statistics.value;
      default:
        return this.argument.at((offset - HostRegister.argument) >> 2)?.value ?? 0;
    }
  }

  protected write(offset: number, data: number): void {
    if (offset < HostRegister.argument) this.request.add(data);
    else if (offset < HostRegister.command) {
      this.argument[(offset - HostRegister.argument) >> 2].next = data;
    } else if (offset < HostRegister.result) this.carryOut(data);
    else if (offset >= HostRegister.statistics) this.steerStatistics(data);
  }

  private steerStatistics(state: number): void {
    if (state >>> 0 > Statistics.finished || this.statistics.next === Statistics.finished) return;
    this.statistics.next = state;
    this.#statisticsListener?.();
    this.#statisticsListener = undefined;
  }

  private carryOut(command: number): void {
    // `next` includes what a lower port has stored in this same cycle.
    const operands = this.argument.map(({ next }) => next);
    const call = { command, operands, request: this.request.exchange() };
    const { result, bytes } = this.channel.ask(() => this.calls.answer(call), signatureOf(call));
    this.command.next = command;
    this.result.next = result;
    this.answer.exchange(bytes);
  }
}

const regionsAt = (base: number): Region[] => [{ base, size: REGISTER_BYTES }];

export const hostType = defineComponent({
  name: "host",
  description:
    "Gives a program its arguments, its standard streams, the files of the granted folder and the time.",
  parameters: {
    base: parameter.address("The address of its 40 bytes.", 0xd200_0000),
    hertz: parameter.integer("The clock rate that it reports.", [1, MAX_HERTZ]),
  },
  regions: ({ base }) => regionsAt(base),
  build({ base, hertz }, { ports, host }) {
    const component = new HostDevice(ports, regionsAt(base), hertz, host);
    return { component, slaves: component.port };
  },
});
