import { Component, input, inputs, outputs, registers, sampled } from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { ADDRESS, byteMask, Command, laneOf, masterPort, pickBytes, spread } from "../port.js";
import { ACCESS, Code, CODE, RESULT } from "./signals.js";

const UNDER_WAY = { ...ACCESS, destination: CODE, packet: ADDRESS } as const;
const SIDE_BIT = 4;

/**
 * T1 or T2: the way between one register file and memory, with an address from either .D unit. The
 * request leaves in E2, and its reply is there in E3. The low bits of an address are dropped.
 */
export class LoadStorePath extends Component {
  readonly advance = input(1);
  readonly unit = repeat(2, () => sampled(inputs({ ...ACCESS, data: CODE })));
  readonly stored = sampled(input(32));
  readonly packet = sampled(input(ADDRESS));

  readonly port = masterPort();
  readonly loaded = outputs(RESULT);

  readonly e2 = registers({ ...UNDER_WAY, data: 32 });
  readonly e3 = registers(UNDER_WAY);

  /** `flip` is that of the byte order. */
  constructor(
    private readonly side: number,
    readonly flip: number,
  ) {
    super();
  }

  override evaluate(): void {
    const { e2, e3, loaded } = this;
    const { request, reply } = this.port;
    request.command.value = this.advance.value ? e2.command.value : Command.none;
    if (request.command.value !== Command.none) {
      const bytes = e2.bytes.value;
      request.address.value = e2.address.value & -bytes;
      request.mask.value = byteMask(laneOf(request.address.value, bytes, this.flip), bytes);
      if (e2.command.value === Command.write) request.data.value = spread(e2.data.value, bytes);
    }
    loaded.destination.value = e3.destination.value;
    if (e3.destination.value === Code.none) return;
    const bytes = e3.bytes.value;
    const lane = laneOf(e3.address.value & -bytes, bytes, this.flip);
    loaded.value.value = pickBytes(reply.words[0].value, lane, bytes, e3.signed.value !== 0);
    loaded.packet.value = e3.packet.value;
  }

  override clockEnabled(): boolean {
    const starting = this.unit[0].command.value | this.unit[1].command.value;
    const any = starting | this.e2.command.value | this.e3.command.value;
    return any !== 0 && this.advance.value !== 0;
  }

  override tick(): void {
    const { e2, e3 } = this;
    e3.command.next = e2.command.value;
    e3.bytes.next = e2.bytes.value;
    e3.signed.next = e2.signed.value;
    e3.address.next = e2.address.value;
    e3.destination.next = e2.destination.value;
    e3.packet.next = e2.packet.value;
    e2.command.next = Command.none;
    e2.destination.next = Code.none;
    for (let index = 0; index < this.unit.length; index++) {
      const { command, bytes, signed, address, data } = this.unit[index];
      if (command.value === Command.none || ((data.value >> SIDE_BIT) & 1) !== this.side) continue;
      e2.command.next = command.value;
      e2.bytes.next = bytes.value;
      e2.signed.next = signed.value;
      e2.address.next = address.value;
      e2.packet.next = this.packet.value;
      if (command.value === Command.read) e2.destination.next = data.value;
      else e2.data.next = this.stored.value;
    }
  }
}
