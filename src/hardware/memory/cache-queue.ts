import { Component, Ram, register, type Inputs, type Register } from "../../kernel/index.js";
import { bitsFor } from "../../support/numbers.js";
import type { REQUEST } from "../port.js";

/** The requests that wait in a cache, at most one for each port. */
export class CacheQueue extends Component {
  readonly length: Register;
  /** The numbers of the ports that wait, oldest first. */
  readonly order: Ram;
  /** By port, the request that waits, and how many words of its reply are done. */
  readonly held: Readonly<Record<"command" | "address" | "data" | "mask" | "done", Ram>>;

  constructor(ports: number) {
    super();
    const perPort = (): Ram => new Ram(ports);
    this.length = register({ width: bitsFor(ports), display: "decimal" });
    this.order = perPort();
    this.held = {
      command: perPort(),
      address: perPort(),
      data: perPort(),
      mask: perPort(),
      done: perPort(),
    };
  }

  /** The port that has waited longest. */
  head(): number {
    return this.order.words[0];
  }

  add(port: number, request: Inputs<typeof REQUEST>, done: number): void {
    const { held } = this;
    held.command.words[port] = request.command.value;
    held.address.words[port] = request.address.value;
    held.data.words[port] = request.data.value;
    held.mask.words[port] = request.mask.value;
    held.done.words[port] = done;
    this.order.words[this.length.next++] = port;
  }

  /** Returns the port that was at `position`. */
  remove(position: number): number {
    const port = this.order.words[position];
    this.order.words.copyWithin(position, position + 1, this.length.next--);
    return port;
  }
}
