import { SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import { clockGate, Component, input, inputs, output, sampled } from "../../kernel/index.js";
import { lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { FETCH } from "../fetch/sequencer.js";
import { ADDRESS, Command, masterPort, type MasterPort } from "../port.js";
import { COUNT, COUPLING, FLUSH } from "../signals.js";

/** Hands a lane group what its context decides, and fetches the group's part of the window. */
export class GroupSwitch extends Component {
  readonly enable = clockGate();
  readonly owner = inputs({ context: COUNT, first: COUPLING.first });
  readonly stall = input(1);
  readonly context = repeat(this.core.contexts, () =>
    inputs({ ...FETCH, flush: FLUSH, next: ADDRESS }),
  );
  readonly flush = output(FLUSH);
  readonly returnAddress = output(ADDRESS);
  readonly port: MasterPort = masterPort(lanesPerGroup(this.core));
  private readonly bytes = (lanesPerGroup(this.core) * SYLLABLE_BYTES) | 0;

  constructor(
    private readonly core: RvexCore,
    private readonly index: number,
  ) {
    super();
    sampled(this.port.reply);
  }

  override evaluate(): void {
    const { enable, window, flush, next } = this.context[this.owner.context.value];
    const { command, address } = this.port.request;
    this.flush.value = flush.value;
    this.returnAddress.value = next.value;
    if (enable.value && !this.stall.value) {
      command.value = Command.read;
      address.value = window.value | Math.imul(this.index - this.owner.first.value, this.bytes);
    } else command.value = Command.none;
  }
}
