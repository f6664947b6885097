import { register } from "../../kernel/index.js";
import { parameter } from "../../machine/parameters.js";
import type { Endian } from "../../support/numbers.js";
import { defineComponent } from "../component-type.js";
import { anyRequest } from "../port.js";
import type { Region } from "../region.js";
import { Device } from "./device.js";
import type { HostChannel } from "./host-channel.js";

const DATA = 0;
const STATUS = 4;
const READY_TO_SEND = 1 << 1;
const REGISTER_BYTES = 16;

/** The console: a transmitter that is always ready. Each register is the first byte of a word. */
export class Uart extends Device {
  readonly sent = register({ width: 8, display: "character" });
  /** Of a word's first byte. */
  private readonly lane: number;

  constructor(
    ports: readonly number[],
    regions: readonly Region[],
    readonly channel: HostChannel,
    endian: Endian = "big",
  ) {
    super(ports, regions);
    this.lane = endian === "big" ? 3 : 0;
  }

  override clockEnabled(): boolean {
    return anyRequest(this.port);
  }

  protected read(offset: number): number {
    return (offset & ~3) === STATUS ? READY_TO_SEND << (8 * this.lane) : 0;
  }

  protected write(offset: number, data: number, mask: number): void {
    if (offset !== DATA || (mask & (1 << this.lane)) === 0) return;
    this.sent.next = (data >>> (8 * this.lane)) & 0xff;
    this.channel.write(this.sent.next);
  }
}

const regionsAt = (bases: readonly number[]): Region[] =>
  bases.map((base) => ({ base, size: REGISTER_BYTES }));

export const uartType = defineComponent({
  name: "uart",
  description:
    "The console. A byte stored at its base is printed; bit 1 of the byte at base + 4 (ready to send) is always set.",
  parameters: { bases: parameter.addresses("The addresses at which its 16 bytes appear.") },
  regions: ({ bases }) => regionsAt(bases),
  build({ bases }, { ports, host, endian }) {
    const component = new Uart(ports, regionsAt(bases), host, endian);
    return { component, slaves: component.port };
  },
});
