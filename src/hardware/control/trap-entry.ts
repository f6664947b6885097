import { Cause, isDebugCause } from "../../isa/vex/traps.js";
import { Component, input, inputs, output, outputs } from "../../kernel/index.js";
import { Action, TRAP_ENTRY } from "../signals.js";
import { TAKEN_TRAP } from "./trap-pipeline.js";

/** Decides whether a context may run, and what becomes of a trap that has left its pipeline. */
export class TrapEntry extends Component {
  readonly stall = input(1);
  readonly taken = inputs(TAKEN_TRAP);
  readonly irqId = input(32);
  readonly externalDebug = input(1);
  readonly allowed = inputs({ run: 1, active: 1 });
  readonly held = inputs({ paused: 1, broken: 1, reset: 1 });
  /** The debug bus has set the program counter, which outranks a trap. */
  readonly jump = input(1);

  readonly run = output(1);
  readonly entry = outputs(TRAP_ENTRY);
  readonly irqAck = output(1);

  override evaluate(): void {
    const { allowed, held, taken, entry } = this;
    const stopped = held.paused.value | held.broken.value | held.reset.value;
    this.run.value = allowed.run.value & allowed.active.value & (stopped ^ 1);
    entry.action.value = Action.none;
    this.irqAck.value = 0;
    if (!taken.trap.value) return;

    const cause = taken.trap.value & 0xff;
    const action = this.actionFor(cause);
    const acknowledges = action === Action.enter && cause === Cause.interrupt;
    entry.action.value = action;
    entry.cause.value = cause;
    entry.argument.value = acknowledges ? this.irqId.value : taken.argument.value;
    entry.point.value = taken.point.value;
    entry.target.value = action === Action.enter ? taken.handler.value : taken.point.value;
    this.irqAck.value = acknowledges && !this.stall.value ? 1 : 0;
  }

  private actionFor(cause: number): number {
    if (cause === Cause.stop) return Action.halt;
    // A deferred trap's issue runs again when the context resumes.
    if (!this.run.value || this.jump.value) return Action.defer;
    return isDebugCause(cause) && this.externalDebug.value ? Action.halt : Action.enter;
  }
}
