import { clockGate, Component, input, inputs, output } from "../../kernel/index.js";
import { repeat } from "../../support/numbers.js";
import { RECEIVE } from "./signals.js";

/** Carries copies from the clusters' senders to their receivers, whose queues add the latency. */
export class CopyBuses extends Component {
  readonly enable = clockGate();
  readonly sent = repeat(this.senders, () => input(32));
  readonly receive = repeat(this.receivers, () => inputs({ enable: 1, sender: RECEIVE.sender }));
  readonly received = repeat(this.receivers, () => output(32));

  constructor(
    private readonly senders: number,
    private readonly receivers: number,
  ) {
    super();
  }

  override evaluate(): void {
    for (let index = 0; index < this.receive.length; index++) {
      const { enable, sender } = this.receive[index];
      if (enable.value) this.received[index].value = this.sent[sender.value].value;
    }
  }
}
