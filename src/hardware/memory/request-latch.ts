import {
  Component,
  input,
  inputs,
  output,
  outputs,
  register,
  registers,
} from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { Command, REQUEST } from "../port.js";
import { COUPLING } from "../signals.js";
import { LOOKUP } from "./cache-lines.js";

const { command, address, data, mask } = REQUEST;
export const HELD_REQUEST = { command, address, data, mask };

/**
 * Gives a cache block the request of the lane groups that it is coupled with, and holds it while
 * they stall. The block looks it up anew in every such cycle, so an invalidation can undo a hit.
 */
export class RequestLatch extends Component {
  readonly stall = input(1);
  readonly coupling = inputs(COUPLING);
  readonly request = repeat(this.groups, () => inputs(HELD_REQUEST));

  readonly lookup = outputs(LOOKUP);
  /** The highest requesting group, and how many there are. */
  readonly chosen = output(3);
  readonly requesters = output(4);
  readonly held = registers(HELD_REQUEST);
  /** More than one of the groups made a request. */
  readonly several = register(1);

  constructor(private readonly groups: number) {
    super();
  }

  override evaluate(): void {
    const first = this.coupling.first.value;
    this.requesters.value = 0;
    for (let group = first; group < first + this.coupling.count.value; group++) {
      if (this.request[group].command.value === Command.none) continue;
      this.chosen.value = group;
      this.requesters.value++;
    }
    const { command, address } = this.stall.value ? this.held : this.request[this.chosen.value];
    const asked = this.stall.value ? command.value : this.requesters.value;
    this.lookup.enable.value = asked ? 1 : 0;
    if (asked) this.lookup.address.value = address.value;
  }

  override clockEnabled(): boolean {
    return this.stall.value === 0;
  }

  override tick(): void {
    const { held } = this;
    const request = this.request[this.chosen.value];
    this.several.next = this.requesters.value > 1 ? 1 : 0;
    held.command.next = this.requesters.value ? request.command.value : Command.none;
    if (!this.requesters.value) return;
    held.address.next = request.address.value;
    held.data.next = request.data.value;
    held.mask.next = request.mask.value;
  }
}
