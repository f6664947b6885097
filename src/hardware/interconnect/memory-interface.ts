import { Component, connect, input, sampled, type Input } from "../../kernel/index.js";
import { parameter } from "../../machine/parameters.js";
import { bitsFor } from "../../support/numbers.js";
import { defineComponent } from "../component-type.js";
import { link } from "../port.js";
import { Arbiter } from "./arbiter.js";
import { Delay } from "./delay.js";

/** A delay that depends on whose request it is. */
class BurstDelay extends Delay {
  readonly master: Input;

  constructor(
    words: number,
    readonly latencies: readonly number[],
  ) {
    super(words, Math.max(...latencies));
    this.master = sampled(input(bitsFor(latencies.length - 1)));
  }

  protected override latencyNow(): number {
    return this.latencies[this.master.value];
  }
}

/** One narrow way off the chip: it serves its lowest master first, and a wide request takes longer. */
export class MemoryInterface extends Component {
  readonly arbiter: Arbiter;
  readonly delay: BurstDelay;

  constructor(ports: readonly number[], waitStates: number, cyclesPerWord: number) {
    super();
    const latencies = ports.map((words) => Math.max(1, waitStates + words * cyclesPerWord));
    this.arbiter = new Arbiter(ports, true, false);
    this.delay = new BurstDelay(Math.max(...ports), latencies);
    link(this.arbiter.next, this.delay.port);
    connect(this.delay.master, this.arbiter.grant);
  }
}

export const memoryInterfaceType = defineComponent({
  name: "memory-interface",
  description:
    "The way to external memory. It serves one request at a time, data before fetches, in waitStates + words × cyclesPerWord cycles.",
  // prettier-ignore
  parameters: {
    waitStates: parameter.integer("Cycles before the first word of a request.", [0, 10_000], 4),
    cyclesPerWord: parameter.integer("Cycles for each 32 bits. With 0, any request is one transfer.", [0, 100], 1),
    next: parameter.component("The component behind it."),
  },
  targets: ({ next }) => [next],
  build({ waitStates, cyclesPerWord }, { ports }) {
    const order = [...ports.keys()].sort((a, b) => ports[a] - ports[b]);
    const widths = order.map((port) => ports[port]);
    const component = new MemoryInterface(widths, waitStates, cyclesPerWord);
    const slaves = ports.map((_, port) => component.arbiter.port[order.indexOf(port)]);
    return { component, slaves, masters: [[component.delay.next]] };
  },
});
