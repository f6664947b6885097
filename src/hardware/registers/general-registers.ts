import { Component, input, inputs, outputs, Ram, register, sampled } from "../../kernel/index.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { controlOf, sourceX, sourceY } from "../lanes/lane-control.js";
import { linkAliasOf, OPERANDS } from "../lanes/lane.js";
import { Command, REQUEST } from "../port.js";
import { ALL_FLAGS, COUNT, FLUSH, LINK, RESULT, SHARE, SYLLABLE } from "../signals.js";
import { forwarded, newRound, offer } from "./forwarding.js";

export const GENERAL_REGISTERS = 64;

/** The debug bus's way to a general register. */
export const GENERAL_ACCESS = { command: REQUEST.command, context: COUNT, number: 6, data: 32 };

/**
 * Every context's general registers, with their forwarding: gives each lane its operands in
 * stage 3, and takes its result. Of two writes to a register in one issue, forwarding gives the
 * lowest lane's, and the file keeps the highest's.
 */
export class GeneralRegisters extends Component {
  readonly contexts = input(COUNT);
  readonly share = repeat(this.core.contexts, () => inputs({ ...SHARE, link: 32, flags: 8 }));
  readonly control = repeat(this.core.contexts, () => sampled(inputs({ stall: 1, flush: FLUSH })));
  /** The results in stages 6, 5 and 4. */
  readonly inFlight = repeat(3, () => repeat(this.core.lanes, () => inputs(RESULT)));
  readonly read = repeat(this.core.lanes, () => ({
    syllable: input(SYLLABLE),
    operands: outputs(OPERANDS),
  }));
  readonly write = repeat(this.core.lanes, () => sampled(inputs(RESULT)));
  readonly debug = sampled(inputs(GENERAL_ACCESS));
  readonly debugData = register(32);
  readonly context = repeat(this.core.contexts, () => new Ram(GENERAL_REGISTERS, "r"));

  private readonly linkAlias = linkAliasOf(this.core);
  /** The flush that stops a write. Without forwarding, `write` is wired to stage 6, past them all. */
  private readonly cancelledFrom = this.core.forwarding ? 5 : 7;

  constructor(private readonly core: RvexCore) {
    super();
  }

  override evaluate(): void {
    for (let index = 0; index < this.contexts.value; index++) {
      const { firstLane, lanes, link, flags } = this.share[index];
      const first = firstLane.value;
      const end = first + lanes.value;
      if (first === end) continue;
      const round = newRound();
      if (this.core.forwarding) this.offerResults(round, first, end);
      offer(round, 0, 0);
      offer(round, LINK, link.value);
      offer(round, ALL_FLAGS, flags.value);
      if (this.linkAlias > 0) offer(round, this.linkAlias, link.value);

      const file = this.context[index].words;
      for (let lane = first; lane < end; lane++) {
        const { syllable, operands } = this.read[lane];
        const word = syllable.value;
        const control = controlOf(word);
        const x = sourceX(word, control);
        const y = sourceY(word, control);
        operands.x.value = forwarded(round, x, file);
        operands.y.value = forwarded(round, y, file);
        operands.flags.value = flags.value;
      }
    }
  }

  private offerResults(round: number, first: number, end: number): void {
    for (let age = 0; age < this.inFlight.length; age++) {
      for (let lane = end - 1; lane >= first; lane--) {
        const { destination, result } = this.inFlight[age][lane];
        offer(round, destination.value, result.value);
      }
    }
  }

  override tick(): void {
    const { write } = this;
    for (let index = 0; index < this.contexts.value; index++) {
      const { stall, flush } = this.control[index];
      if (stall.value || flush.value >= this.cancelledFrom) continue;
      const { firstLane, lanes } = this.share[index];
      const file = this.context[index].words;
      for (let lane = firstLane.value, end = lane + lanes.value; lane < end; lane++) {
        const { destination, result } = write[lane];
        if (destination.value < GENERAL_REGISTERS) file[destination.value] = result.value;
      }
    }
    if (this.debug.command.value !== Command.none) this.serveDebugBus();
  }

  private serveDebugBus(): void {
    const { command, context, number, data } = this.debug;
    const file = this.context[context.value].words;
    if (command.value === Command.write) file[number.value] = data.value;
    else this.debugData.next = file[number.value];
  }
}
