import { SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import { Component, inputs, sampled } from "../../kernel/index.js";
import { lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { Command, masterPort, type MasterPort } from "../port.js";
import { COUNT, COUPLING } from "../signals.js";
import { FETCH } from "./sequencer.js";

/** Asks instruction memory, through one port for each lane group, for its part of a window. */
export class FetchPorts extends Component {
  readonly context = repeat(this.core.contexts, () => inputs(FETCH));
  readonly group = repeat(this.core.laneGroups, () =>
    inputs({ active: 1, context: COUNT, first: COUPLING.first, stall: 1 }),
  );
  readonly port: MasterPort[];
  private readonly groupBytes = lanesPerGroup(this.core) * SYLLABLE_BYTES;

  constructor(private readonly core: RvexCore) {
    super();
    this.port = repeat(core.laneGroups, () => masterPort(lanesPerGroup(core)));
    sampled(this.port.map(({ reply }) => reply));
  }

  override evaluate(): void {
    for (let index = 0; index < this.port.length; index++) {
      const { active, context, first, stall } = this.group[index];
      const { command, address } = this.port[index].request;
      const { enable, window } = this.context[context.value];
      const fetches = active.value && enable.value && !stall.value;
      command.value = fetches ? Command.read : Command.none;
      if (fetches) address.value = window.value | ((index - first.value) * this.groupBytes);
    }
  }
}
