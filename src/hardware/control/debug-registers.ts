import { CR, Debug } from "../../isa/vex/control-registers.js";
import { Cause, isDebugCause } from "../../isa/vex/traps.js";
import { Component, input, inputs, output, register, sampled } from "../../kernel/index.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { lowBits, repeat } from "../../support/numbers.js";
import { ADDRESS, Command } from "../port.js";
import { Action, CONTROL_ACCESS, SLOT, Slot, TRAP_ENTRY } from "../signals.js";
import { updated, writes, writtenOnes } from "./control-access.js";

/** In revision 2018, DCR's cause after a break from the debug bus. */
const MANUAL_BREAK = 1;

/** DCR, DCR2 and the breakpoints of a context: whether it runs, steps, is done or is reset. */
export class DebugRegisters extends Component {
  readonly stall = sampled(input(1));
  readonly access = sampled(inputs(CONTROL_ACCESS));
  /** Context 0's accesses: its SAWC restarts the others. */
  readonly master = sampled(inputs(CONTROL_ACCESS));
  readonly entry = sampled(inputs({ action: TRAP_ENTRY.action, cause: TRAP_ENTRY.cause }));
  readonly slot = sampled(input(SLOT));
  readonly resetInput = input(1);
  readonly contextReset = output(1);

  readonly done = register(1);
  readonly external = register(1);
  readonly resuming = register(1);
  readonly stepping = register(1);
  readonly broken = register(1);
  readonly resetRequested = register(1);
  readonly cause = register(8);
  readonly result = register({ width: 8, initial: 0xff });
  readonly modes = register(16);
  readonly breakpoint = repeat(this.core.breakpoints, () => register(ADDRESS));
  /** The pipeline sees the breakpoints one cycle late. */
  readonly armed = {
    modes: register(16),
    breakpoint: this.breakpoint.map(() => register(ADDRESS)),
  };
  readonly settling = register(1);

  constructor(
    private readonly core: RvexCore,
    private readonly index: number,
  ) {
    super();
  }

  override evaluate(): void {
    this.contextReset.value = this.resetInput.value | this.resetRequested.value;
  }

  override clockEnabled(): boolean {
    const accessed = this.access.command.value | this.master.command.value;
    const changing = this.settling.value | this.resuming.value | this.contextReset.value;
    return (accessed | changing | this.entry.action.value) !== 0;
  }

  override tick(): void {
    const writing = this.access.command.value === Command.write;
    this.armed.modes.next = this.modes.value;
    for (let number = 0; number < this.breakpoint.length; number++) {
      this.armed.breakpoint[number].next = this.breakpoint[number].value;
    }
    this.settling.next = writing ? 1 : this.contextReset.value;
    if (this.contextReset.value) return this.reset();
    if (this.index > 0 && writes(this.master, CR.SAWC)) {
      if ((writtenOnes(this.master) >> this.index) & 1) this.resume();
    }
    if (writing) this.write();
    if (!this.stall.value) this.followPipeline();
  }

  /** A debugger's hold on the context outlasts it: `external`, `stepping` and `broken` stay. */
  private reset(): void {
    const { done, resuming, resetRequested, cause, modes } = this;
    for (const cleared of [done, resuming, resetRequested, cause, modes, ...this.breakpoint]) {
      cleared.next = 0;
    }
    this.result.next = 0xff;
  }

  private resume(): void {
    this.resuming.next = 1;
    this.done.next = 0;
    this.broken.next = 0;
  }

  private write(): void {
    const { access } = this;
    const offset = access.offset.value;
    if (offset === CR.DCR2) this.result.next = updated(this.result.value << 24, access) >>> 24;
    if (this.external.value && !access.external.value) return;
    const breakpoint = offset >= CR.BR0 ? this.breakpoint.at((offset - CR.BR0) >> 2) : undefined;
    if (breakpoint) breakpoint.next = updated(breakpoint.value, access);
    if (offset !== CR.DCR) return;
    this.modes.next =
      updated(this.modes.value, access) & 0x3333 & lowBits(4 * this.core.breakpoints);
    if (access.external.value) this.obey(writtenOnes(access));
    else if (writtenOnes(access) & Debug.step) this.stepping.next = 1;
  }

  private obey(commands: number): void {
    const resumes = commands & (Debug.resume | Debug.step);
    if (commands & Debug.done) this.resetRequested.next = 1;
    if (commands & Debug.internal) this.external.next = 0;
    if (commands & Debug.external) this.external.next = 1;
    if (commands & Debug.step) this.stepping.next = 1;
    if (resumes) this.resume();
    if (commands & Debug.break) {
      this.broken.next = 1;
      this.stepping.next = 0;
    }
    if (this.core.revision === 2016) {
      this.cause.next = (updated(this.cause.value << 16, this.access) >> 16) & 0xff;
    } else if (commands & Debug.break) this.cause.next = MANUAL_BREAK;
    else if (resumes) this.cause.next = 0;
  }

  private followPipeline(): void {
    const action = this.entry.action.value;
    const cause = this.entry.cause.value;
    if (this.slot.value === Slot.issue) this.resuming.next = 0;
    if (action === Action.enter && isDebugCause(cause)) this.stepping.next = 0;
    if (action !== Action.halt) return;
    this.stepping.next = 0;
    this.broken.next = 1;
    this.cause.next = cause;
    if (cause === Cause.stop) this.done.next = 1;
  }
}
