import { Component, counter, input, output, outputs, register } from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { ADDRESS, ALL_BYTES, Command, masterPort } from "../port.js";

/** Reads an instruction line from the bus, word by word, keeping the bus locked throughout. */
export class LineFill extends Component {
  readonly stall = input(1);
  readonly start = input(1);
  readonly address = input(ADDRESS);
  readonly bus = masterPort();

  readonly write = outputs({ enable: 1, mask: { width: 4, initial: ALL_BYTES } });
  readonly lastWord = output(32);
  readonly busy = output(1);
  /** The words that have been asked for; 0 when idle. */
  readonly asked = register({ width: 5, display: "decimal" });
  readonly word = repeat(this.size - 1, () => register(32));
  readonly fault = register(1);
  readonly fills = counter();

  constructor(private readonly size: number) {
    super();
  }

  override evaluate(): void {
    const { request, reply } = this.bus;
    const asked = this.asked.value;
    const arrived = asked > 0 && !reply.busy.value && !reply.fault.value;
    const asks = asked === 0 ? this.start.value : arrived && asked < this.size;
    request.command.value = asks ? Command.read : Command.none;
    request.lock.value = asks ? 1 : 0;
    if (asks) request.address.value = (this.address.value & (-4 * this.size)) | (4 * asked);
    this.write.enable.value = arrived && asked === this.size ? 1 : 0;
    this.lastWord.value = reply.words[0].value;
    this.busy.value = asked > 0 ? 1 : this.start.value;
  }

  override clockEnabled(): boolean {
    return (this.busy.value | this.fault.value) !== 0;
  }

  override tick(): void {
    const { request, reply } = this.bus;
    const asked = this.asked.value;
    if (!this.stall.value) this.fault.next = 0;
    if (asked > 0 && reply.busy.value) return;
    if (asked > 0 && asked < this.size) this.word[asked - 1].next = reply.words[0].value;
    if (asked > 0 && reply.fault.value) this.fault.next = 1;
    this.asked.next = request.command.value ? asked + 1 : 0;
    this.fills.count += this.write.enable.value;
  }
}
