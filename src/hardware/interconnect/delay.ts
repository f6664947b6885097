import { Component, counter, register, type LogicBlock, type Output } from "../../kernel/index.js";
import { parameter } from "../../machine/parameters.js";
import { bitsFor } from "../../support/numbers.js";
import { defineComponent } from "../component-type.js";
import {
  Command,
  masterPort,
  passReply,
  passRequest,
  slavePort,
  type MasterPort,
  type SlavePort,
} from "../port.js";
import { Parallel } from "./parallel.js";

/**
 * Passes a request on at once, and holds back its reply until `latency` cycles have passed. Nobody
 * waits for a prefetch.
 */
export class Delay extends Component {
  readonly port: SlavePort<Output> = slavePort(this.words);
  readonly next: MasterPort = masterPort(this.words);
  readonly remaining = register(bitsFor(this.latency));
  readonly transfers = counter();

  constructor(
    private readonly words: number,
    private readonly latency: number,
  ) {
    super();
  }

  override logic(): LogicBlock[] {
    const { port, next } = this;
    return [
      { reads: [next.reply], drives: [port.reply], run: "answer" },
      { reads: [port], drives: [next.request], run: "forward" },
    ];
  }

  answer(): void {
    passReply(this.next.reply, this.port.reply);
    if (this.remaining.value > 0) this.port.reply.busy.value = 1;
  }

  forward(): void {
    if (this.port.reply.busy.value) this.next.request.command.value = Command.none;
    else passRequest(this.port.request, this.next.request);
  }

  override tick(): void {
    const command = this.next.request.command.value;
    if (command !== Command.none && command !== Command.prefetch) {
      this.remaining.next = this.latencyNow() - 1;
      this.transfers.count++;
    } else if (this.remaining.value > 0) this.remaining.next = this.remaining.value - 1;
  }

  /** Of the request that it takes. */
  protected latencyNow(): number {
    return this.latency;
  }
}

export const delayType = defineComponent({
  name: "delay",
  description: "A bus or slow memory: a request taken in cycle c is answered in c + latency.",
  parameters: {
    latency: parameter.integer("Cycles from a request to its reply.", [1, 100_000]),
    next: parameter.component("The component behind it."),
  },
  targets: ({ next }) => [next],
  build({ latency }, { ports }) {
    const delays = ports.map((words) => new Delay(words, latency));
    return {
      component: Parallel.of(delays),
      slaves: delays.map(({ port }) => port),
      masters: [delays.map(({ next }) => next)],
    };
  },
});
