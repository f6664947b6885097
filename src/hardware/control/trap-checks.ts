import { Flag } from "../../isa/vex/control-registers.js";
import { Cause, isDebugCause } from "../../isa/vex/traps.js";
import { Component, input, inputs, outputs } from "../../kernel/index.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { controlOf, type LaneControl } from "../lanes/lane-control.js";
import { MEMORY_STAGE } from "../lanes/lane.js";
import { ADDRESS } from "../port.js";
import { EMPTY, RAISED, SHARE, TRAP } from "../signals.js";

const Mode = { off: 0, code: 1, write: 2, access: 3 } as const;
const STEP = RAISED | Cause.step;

/** Finds the traps of stage 4. The lowest lane's wins, except that a step yields to any other. */
export class TrapChecks extends Component {
  readonly share = inputs(SHARE);
  readonly address = input(ADDRESS);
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
    const { trap, argument } = this.found;
    const first = this.share.firstLane.value;
    const end = first + this.share.lanes.value;
    const asynchronous = this.#asynchronousTrap();
    const debugging = this.debugging.value !== 0;
    trap.value = 0;
    for (let index = first, lowest = true; index < end; index++) {
      const { syllable, result, data } = this.lane[index];
      if (syllable.value === EMPTY) continue;
      const control = controlOf(syllable.value);
      const cause = result.value & 0xff;
      let raised = 0;
      let detail = 0;
      if (control.traps && debugging && isDebugCause(cause)) {
        raised = RAISED | cause;
        detail = data.value;
      } else if (debugging && (lowest || this.core.memoryLanes.includes(index))) {
        raised = this.#debugTrap(control, result.value);
      }
      lowest = false;
      if (raised === 0) {
        if (control.bytes > 1 && result.value & (control.bytes - 1)) {
          raised = RAISED | Cause.misalignedAccess;
          detail = result.value;
        } else if (control.traps && !isDebugCause(cause)) {
          raised = RAISED | cause;
          detail = data.value;
        } else if (asynchronous === (RAISED | Cause.interrupt) || trap.value === 0) {
          raised = asynchronous;
        }
      }
      if (raised === 0) continue;
      trap.value = raised;
      argument.value = detail;
      if (raised !== STEP) return;
    }
  }

  #asynchronousTrap(): number {
    const flags = this.flags.value;
    if (this.irq.value && flags & Flag.interrupts) return RAISED | Cause.interrupt;
    return this.switchRequested.value && flags & Flag.contextSwitch
      ? RAISED | Cause.contextSwitch
      : 0;
  }

  /** The highest breakpoint that matches, or else the step. */
  #debugTrap(control: LaneControl, dataAddress: number): number {
    for (let number = this.breakpoint.length - 1; number >= 0; number--) {
      const mode = (this.modes.value >> (4 * number)) & 3;
      const watches = mode === Mode.write ? control.stores : mode === Mode.access && control.bytes;
      const address = mode === Mode.code ? this.address.value : dataAddress;
      if ((mode === Mode.code || watches) && address === this.breakpoint[number].value) {
        return RAISED | (Cause.breakpoint + number);
      }
    }
    return this.stepping.value ? STEP : 0;
  }
}
