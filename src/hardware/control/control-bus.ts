import { CONTEXT_REGISTERS, CONTROL_SPACE_BYTES } from "../../isa/vex/control-registers.js";
import {
  Component,
  input,
  inputs,
  output,
  outputs,
  register,
  sampled,
} from "../../kernel/index.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { Command, REQUEST } from "../port.js";
import { CONTROL_ACCESS, COUNT } from "../signals.js";

const { command, address, data, mask } = REQUEST;
export const CONTROL_REQUEST = { command, address, data, mask, context: COUNT };

/**
 * Takes accesses to the control registers from each lane group and, last, from the debug bus.
 * A context's registers serve one access in a cycle: that of the highest requester.
 */
export class ControlBus extends Component {
  readonly request = repeat(this.core.laneGroups + 1, () => inputs(CONTROL_REQUEST));
  readonly reply = this.request.map(() => register(32));

  readonly access = repeat(this.core.contexts, () => outputs({ ...CONTROL_ACCESS, reading: 1 }));
  readonly contextData = this.access.map(() => sampled(input(32)));
  readonly globalOffset = this.request.map(() => output(8));
  readonly globalData = this.request.map(() => sampled(input(32)));
  /** There is an access in this cycle. */
  readonly used = output(1);

  constructor(private readonly core: RvexCore) {
    super();
  }

  override evaluate(): void {
    const { request } = this;
    for (let context = 0; this.used.value && context < this.access.length; context++) {
      this.access[context].command.value = Command.none;
      this.access[context].reading.value = 0;
    }
    this.used.value = 0;
    for (let port = 0; port < request.length; port++) {
      if (request[port].command.value !== Command.none) this.route(port);
    }
  }

  private route(port: number): void {
    const request = this.request[port];
    const offset = request.address.value & (CONTROL_SPACE_BYTES - 4);
    this.used.value = 1;
    if (offset < CONTEXT_REGISTERS) {
      this.globalOffset[port].value = offset & 0xff;
      return;
    }
    const access = this.access[request.context.value];
    access.command.value = request.command.value;
    access.reading.value = request.command.value === Command.read ? 1 : 0;
    access.offset.value = offset;
    access.data.value = request.data.value;
    access.mask.value = request.mask.value;
    access.external.value = port === this.core.laneGroups ? 1 : 0;
  }

  override clockEnabled(): boolean {
    return this.used.value !== 0;
  }

  override tick(): void {
    for (let port = 0; port < this.request.length; port++) {
      const { command, address, context } = this.request[port];
      if (command.value !== Command.read) continue;
      const global = (address.value & CONTEXT_REGISTERS) === 0;
      const served = this.access[context.value].reading.value;
      if (global) this.reply[port].next = this.globalData[port].value;
      else this.reply[port].next = served ? this.contextData[context.value].value : 0;
    }
  }
}
