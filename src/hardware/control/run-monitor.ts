import { Component, counter, input, inputs, output, register } from "../../kernel/index.js";
import { lowestOne, repeat } from "../../support/numbers.js";
import { Action, FLUSH, SLOT, Slot, TRAP_ENTRY } from "../signals.js";

const WATCHED = {
  ...{ done: 1, requesting: 1, defenceless: 1, action: TRAP_ENTRY.action },
  ...{ stall: 1, flush: FLUSH, stage5: SLOT },
};

/** Not in the RTL: tells the simulator when a run is over, and counts the cycles that did work. */
export class RunMonitor extends Component {
  readonly context = repeat(this.contexts, () => inputs(WATCHED));
  /** The contexts that have lanes, as a mask. */
  readonly active = input(this.contexts);
  readonly reconfiguring = input(1);

  /** The contexts that have had lanes, as a mask. */
  readonly started = register(this.contexts);
  /** The contexts that are entering a trap handler which nobody has set. */
  readonly unhandled = output(this.contexts);
  /** Every started context has stopped and none is about to start, or a trap is unhandled. */
  readonly over = output(1);
  /** Cycles in which at least one context commits an issue. */
  readonly executionCycles = counter();

  constructor(private readonly contexts: number) {
    super();
  }

  override evaluate(): void {
    const watched = this.started.value | this.active.value;
    let running = watched === 0 ? 1 : this.reconfiguring.value;
    let unhandled = 0;
    for (let rest = watched; rest !== 0; rest &= rest - 1) {
      const index = lowestOne(rest);
      const context = this.context[index];
      running |= (context.done.value ^ 1) | context.requesting.value;
      if (context.action.value === Action.enter && !context.stall.value) {
        unhandled |= context.defenceless.value << index;
      }
    }
    this.unhandled.value = unhandled;
    this.over.value = unhandled || !running ? 1 : 0;
  }

  override tick(): void {
    this.started.next = this.started.value | this.active.value;
    for (let rest = this.active.value; rest !== 0; rest &= rest - 1) {
      const { stall, flush, stage5 } = this.context[lowestOne(rest)];
      if (stage5.value !== Slot.issue || stall.value || flush.value >= 5) continue;
      this.executionCycles.count++;
      return;
    }
  }
}
