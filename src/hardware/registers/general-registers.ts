import { Component, input, inputs, outputs, Ram, register, sampled } from "../../kernel/index.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { controlOf, sourceX, sourceY } from "../lanes/lane-control.js";
import { linkAliasOf, OPERANDS } from "../lanes/lane.js";
import { Command, REQUEST } from "../port.js";
import { ALL_FLAGS, COUNT, DESTINATION, FLUSH, LINK, RESULT, SHARE, SYLLABLE } from "../signals.js";
import { Forwarding } from "./forwarding.js";

export const GENERAL_REGISTERS = 64;

/** The debug bus's way to a general register. */
export const GENERAL_ACCESS = { command: REQUEST.command, context: COUNT, number: 6, data: 32 };

/** A lane's results in stages 4, 5 and 6. */
const IN_FLIGHT = {
  to4: DESTINATION,
  in4: 32,
  to5: DESTINATION,
  in5: 32,
  to6: DESTINATION,
  in6: 32,
};

/**
 * Every context's general registers, with their forwarding: gives each lane its operands in
 * stage 3, and takes its result. Of two writes to a register in one issue, forwarding gives the
 * lowest lane's, and the file keeps the highest's.
 */
export class GeneralRegisters extends Component {
  readonly contexts = input(COUNT);
  readonly share = repeat(this.core.contexts, () => inputs({ ...SHARE, link: 32, flags: 8 }));
  readonly control = repeat(this.core.contexts, () => sampled(inputs({ stall: 1, flush: FLUSH })));
  readonly inFlight = repeat(this.core.lanes, () => inputs(IN_FLIGHT));
  readonly read = repeat(this.core.lanes, () => ({
    syllable: input(SYLLABLE),
    operands: outputs(OPERANDS),
  }));
  readonly write = repeat(this.core.lanes, () => sampled(inputs(RESULT)));
  readonly debug = sampled(inputs(GENERAL_ACCESS));
  readonly debugData = register(32);
  readonly context = repeat(this.core.contexts, () => new Ram(GENERAL_REGISTERS, "r"));

  readonly #forwarding = new Forwarding();
  private readonly linkAlias = linkAliasOf(this.core);
  /** The flush that stops a write. Without forwarding, `write` is wired to stage 6, past them all. */
  private readonly cancelledFrom = this.core.forwarding ? 5 : 7;

  constructor(private readonly core: RvexCore) {
    super();
  }

  override evaluate(): void {
    const forwarding = this.#forwarding;
    for (let index = 0; index < this.contexts.value; index++) {
      const { firstLane, lanes, link, flags } = this.share[index];
      const first = firstLane.value;
      const end = first + lanes.value;
      if (first === end) continue;
      forwarding.begin();
      if (this.core.forwarding) this.#offerResults(first, end);
      forwarding.pin(0, 0);
      forwarding.pin(LINK, link.value);
      forwarding.pin(ALL_FLAGS, flags.value);
      if (this.linkAlias > 0) forwarding.pin(this.linkAlias, link.value);
      this.#readOperands(first, end, this.context[index].words, flags.value);
    }
  }

  #offerResults(first: number, end: number): void {
    const { inFlight } = this;
    const forwarding = this.#forwarding;
    for (let lane = first; lane < end; lane++) {
      const { to4, in4, to5, in5, to6, in6 } = inFlight[lane];
      forwarding.offer(to4.value, in4.value, 3);
      forwarding.offer(to5.value, in5.value, 2);
      forwarding.offer(to6.value, in6.value, 1);
    }
  }

  #readOperands(first: number, end: number, file: Int32Array, flags: number): void {
    const { read } = this;
    const forwarding = this.#forwarding;
    for (let lane = first; lane < end; lane++) {
      const { syllable, operands } = read[lane];
      const word = syllable.value;
      const control = controlOf(word);
      operands.x.value = forwarding.read(sourceX(word, control), file);
      operands.y.value = forwarding.read(sourceY(word, control), file);
      operands.flags.value = flags;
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
    if (this.debug.command.value !== Command.none) this.#serveDebugBus();
  }

  #serveDebugBus(): void {
    const { command, context, number, data } = this.debug;
    const file = this.context[context.value].words;
    if (command.value === Command.write) file[number.value] = data.value;
    else this.debugData.next = file[number.value];
  }
}
