import {
  Component,
  counter,
  input,
  inputs,
  output,
  register,
  sampled,
  type Counter,
} from "../../kernel/index.js";
import { lowestOne, repeat } from "../../support/numbers.js";
import { Action, FLUSH, SLOT, Slot, TRAP_ENTRY } from "../signals.js";
import { ConfigurationLedger } from "./configuration-ledger.js";

const WATCHED = {
  ...{ done: 1, requesting: 1, defenceless: 1, action: TRAP_ENTRY.action },
  ...{ stall: 1, flush: FLUSH, stage5: SLOT },
};

/** What a context can do with a cycle in which it has lanes. The remaining cycles are bubbles. */
const STATES = ["executing", "stalled", "stopped"] as const;
type Tally<T> = Record<(typeof STATES)[number], T>;

/** The cycles that the core has spent in one configuration. */
export interface Residence {
  readonly word: number;
  readonly visits: number;
  readonly cycles: number;
  readonly contexts: readonly Tally<number>[];
}

/** Not in the RTL: tells the simulator when a run is over, and counts where its cycles went. */
export class RunMonitor extends Component {
  readonly context = repeat(this.contexts, () => inputs(WATCHED));
  /** The contexts that have lanes, as a mask. */
  readonly active = input(this.contexts);
  readonly reconfiguring = input(1);
  readonly configuration = sampled(inputs({ word: 32, changed: 1 }));

  /** The contexts that have had lanes, as a mask. */
  readonly started = register(this.contexts);
  /** The contexts that are entering a trap handler which nobody has set. */
  readonly unhandled = output(this.contexts);
  /** Every started context has stopped and none is about to start, or a trap is unhandled. */
  readonly over = output(1);
  /** Cycles in which at least one context commits an issue. */
  readonly executionCycles = counter();
  readonly cycles = counter();
  readonly tally = repeat(this.contexts, (): Tally<Counter> => ({
    executing: counter(),
    stalled: counter(),
    stopped: counter(),
  }));
  readonly ledger = new ConfigurationLedger([
    this.cycles,
    ...this.tally.flatMap((own) => STATES.map((state) => own[state])),
  ]);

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
    if (this.configuration.changed.value) this.ledger.enter(this.configuration.word.value >>> 0);
    let executing = 0;
    for (let rest = this.active.value; rest !== 0; rest &= rest - 1) {
      const index = lowestOne(rest);
      const { done, stall, flush, stage5 } = this.context[index];
      if (stage5.value === Slot.issue && !stall.value && flush.value < 5) {
        this.tally[index].executing.count++;
        executing = 1;
      } else if (done.value) this.tally[index].stopped.count++;
      else this.tally[index].stalled.count += stall.value;
    }
    this.executionCycles.count += executing;
    this.cycles.count++;
  }

  /** In the order in which the configurations first came. */
  residences(): Residence[] {
    return [...this.ledger.gains].map(([word, { visits, counts }]) => {
      const [cycles, ...tallies] = counts;
      const contexts = this.tally.map((_, index) => {
        const [executing, stalled, stopped] = tallies.slice(STATES.length * index);
        return { executing, stalled, stopped };
      });
      return { word, visits, cycles, contexts };
    });
  }
}
