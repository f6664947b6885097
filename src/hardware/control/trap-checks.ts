import { Flag } from "../../isa/vex/control-registers.js";
import { Cause, isDebugCause } from "../../isa/vex/traps.js";
import { Component, input, inputs, outputs } from "../../kernel/index.js";
import { lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { bytesOf, Control, CONTROL_BITS, controlOf } from "../lanes/lane-control.js";
import { MEMORY_STAGE } from "../lanes/lane.js";
import { ADDRESS } from "../port.js";
import { EMPTY, RAISED, SHARE, TRAP } from "../signals.js";

const Mode = { off: 0, code: 1, write: 2, access: 3 } as const;
const STEP = RAISED | Cause.step;
const INTERRUPT = RAISED | Cause.interrupt;
const MISALIGNED = RAISED | Cause.misalignedAccess;

const isMisaligned = (control: number, address: number): boolean =>
  (control & Control.memory) !== 0 && (address & (bytesOf(control) - 1)) !== 0;

/** Finds the traps of stage 4. The lowest lane's wins, except that a step yields to any other. */
export class TrapChecks extends Component {
  readonly share = inputs(SHARE);
  readonly address = input(ADDRESS);
  readonly needs = input(CONTROL_BITS);
  readonly lane = repeat(this.core.lanes, () => inputs(MEMORY_STAGE));
  /** The flags of CCR. */
  readonly flags = input(5);
  readonly irq = input(1);
  readonly switchRequested = input(1);
  /** Debug traps apply to this issue. */
  readonly debugging = input(1);
  readonly stepping = input(1);
  readonly modes = input(16);
  readonly breakpoint = repeat(this.core.breakpoints, () => input(ADDRESS));

  readonly found = outputs(TRAP);

  constructor(private readonly core: RvexCore) {
    super();
  }

  override evaluate(): void {
    const asynchronous = this.asynchronousTrap();
    const needs = this.needs.value;
    this.found.trap.value = 0;
    const possible = asynchronous | this.debugging.value | (needs & Control.traps);
    if (possible || (needs & Control.memory && this.mayBeMisaligned())) this.search(asynchronous);
  }

  /** Of any context: it only saves the search. */
  private mayBeMisaligned(): boolean {
    const { memoryLanes } = this.core;
    for (let group = 0; group < memoryLanes.length; group++) {
      const { syllable, result } = this.lane[memoryLanes[group]];
      if (isMisaligned(controlOf(syllable.value), result.value)) return true;
    }
    return false;
  }

  private search(asynchronous: number): void {
    const { trap, argument } = this.found;
    const first = this.share.firstLane.value;
    for (let index = first; index < first + this.share.lanes.value; index++) {
      const { syllable, result, data } = this.lane[index];
      if (syllable.value === EMPTY) continue;
      const control = controlOf(syllable.value);
      // The breakpoint unit shares the memory unit's lane, so an issue that ends below it escapes.
      const watches = this.core.memoryLanes.includes(index);
      const own = this.trapOfLane(control, result.value, watches);
      // An interrupt reaches every lane, a context switch only the first of each group.
      const reached = asynchronous === INTERRUPT || index % lanesPerGroup(this.core) === 0;
      const raised = own || (reached ? asynchronous : 0);
      if (raised === 0) continue;
      trap.value = raised;
      if (control & Control.traps && own === (RAISED | (result.value & 0xff)))
        argument.value = data.value;
      else argument.value = own === MISALIGNED ? result.value : 0;
      if (raised !== STEP) return;
    }
  }

  /** `result` is the cause of a `trap`, or the address of a load or store. */
  private trapOfLane(control: number, result: number, watches: boolean): number {
    const requested = control & Control.traps ? RAISED | (result & 0xff) : 0;
    const isSoftBreakpoint = requested !== 0 && isDebugCause(result & 0xff);
    if (this.debugging.value) {
      const debugTrap = isSoftBreakpoint
        ? requested
        : watches
          ? this.debugTrap(control, result)
          : 0;
      if (debugTrap) return debugTrap;
    }
    if (isMisaligned(control, result)) return MISALIGNED;
    return isSoftBreakpoint ? 0 : requested;
  }

  private asynchronousTrap(): number {
    const flags = this.flags.value;
    if (this.irq.value && flags & Flag.interrupts) return INTERRUPT;
    return this.switchRequested.value && flags & Flag.contextSwitch
      ? RAISED | Cause.contextSwitch
      : 0;
  }

  /** The highest breakpoint that matches, or else the step. */
  private debugTrap(control: number, dataAddress: number): number {
    for (let number = this.breakpoint.length - 1; number >= 0; number--) {
      const mode = (this.modes.value >> (4 * number)) & 3;
      const watches =
        control &
        (mode === Mode.write ? Control.stores : mode === Mode.access ? Control.memory : 0);
      const address = mode === Mode.code ? this.address.value : dataAddress;
      if ((mode === Mode.code || watches) && address === this.breakpoint[number].value) {
        return RAISED | (Cause.breakpoint + number);
      }
    }
    return this.stepping.value ? STEP : 0;
  }
}
