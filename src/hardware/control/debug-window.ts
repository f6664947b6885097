import { Flag } from "../../isa/vex/control-registers.js";
import { isDebugCause } from "../../isa/vex/traps.js";
import { Component, input, output, register, sampled } from "../../kernel/index.js";
import { SLOT, Slot } from "../signals.js";

/**
 * Decides which issues debug traps apply to. The first one after a resume is spared, so that it
 * gets past its breakpoint. After `rfi` the sparing starts one fetch late, as on the RTL.
 */
export class DebugWindow extends Component {
  readonly stall = sampled(input(1));
  readonly slot = sampled(input(SLOT));
  readonly returnsFromTrap = sampled(input(1));
  readonly cause = sampled(input(8));
  readonly resuming = sampled(input(1));
  readonly flags = input(5);
  readonly external = input(1);

  /** Debug traps apply to the issue in stage 4. */
  readonly debugging = output(1);
  readonly sparing = register(1);
  /** Bit n: the issue in stage n + 2 is not spared. */
  readonly exposed = register(3);

  override evaluate(): void {
    const enabled = this.external.value || this.flags.value & Flag.breakpoints;
    this.debugging.value = enabled ? this.exposed.value >> 2 : 0;
  }

  override clockEnabled(): boolean {
    return this.stall.value === 0;
  }

  override tick(): void {
    const spared = this.sparing.value | this.resuming.value;
    this.exposed.next = ((this.exposed.value << 1) | (spared ^ 1)) & 0b111;
    if (this.returnsFromTrap.value && isDebugCause(this.cause.value)) this.sparing.next = 1;
    else if (this.slot.value === Slot.issue) this.sparing.next = 0;
  }
}
