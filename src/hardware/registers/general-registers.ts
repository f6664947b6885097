import { Component, inputs, Ram, register, registers } from "../../kernel/index.js";
import { lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { Command, REQUEST } from "../port.js";
import { COUNT, GROUP_CONTROL, RESULT, SOURCE } from "../signals.js";

export const GENERAL_REGISTERS = 64;

/** The debug bus's way to a general register. */
export const GENERAL_ACCESS = { command: REQUEST.command, context: COUNT, number: 6, data: 32 };

/**
 * Every context's general registers, with two read ports (stage 2) and a write port (stage 5)
 * for each lane. A read sees the value from before the cycle's writes; the highest lane's stays.
 */
export class GeneralRegisters extends Component {
  readonly group = repeat(this.core.laneGroups, () =>
    inputs({ active: 1, context: COUNT, ...GROUP_CONTROL }),
  );
  readonly read = repeat(this.core.lanes, () => inputs({ sourceX: SOURCE, sourceY: SOURCE }));
  readonly write = repeat(this.core.lanes, () => inputs(RESULT));
  readonly data = repeat(this.core.lanes, () => registers({ x: 32, y: 32 }));
  readonly debug = inputs(GENERAL_ACCESS);
  readonly debugData = register(32);
  readonly context = repeat(this.core.contexts, () => new Ram(GENERAL_REGISTERS, "r"));
  private readonly groupSize = lanesPerGroup(this.core);

  constructor(private readonly core: RvexCore) {
    super();
  }

  override tick(): void {
    const { groupSize } = this;
    for (let index = 0; index < this.group.length; index++) {
      const { active, context, stall } = this.group[index];
      if (!active.value || stall.value) continue;
      const file = this.context[context.value].words;
      for (let lane = index * groupSize; lane < (index + 1) * groupSize; lane++) {
        this.data[lane].x.next = file[this.read[lane].sourceX.value & 63];
        this.data[lane].y.next = file[this.read[lane].sourceY.value & 63];
      }
    }
    for (let index = 0; index < this.group.length; index++) {
      const { active, context, stall, flush } = this.group[index];
      if (!active.value || stall.value || flush.value >= 5) continue;
      const file = this.context[context.value].words;
      for (let lane = index * groupSize; lane < (index + 1) * groupSize; lane++) {
        const { destination, result } = this.write[lane];
        if (destination.value < GENERAL_REGISTERS) file[destination.value] = result.value;
      }
    }
    if (this.debug.command.value !== Command.none) this.#serveDebugBus();
  }

  #serveDebugBus(): void {
    const { command, context, number, data } = this.debug;
    const file = this.context[context.value].words;
    if (command.value === Command.write) file[number.value] = data.value;
    else this.debugData.next = file[number.value];
  }
}
