import {
  branchField,
  IMMEDIATE_BIT,
  longImmediate,
  shortImmediate,
  STOP_BIT,
} from "../../isa/vex/encoding.js";
import { Cause } from "../../isa/vex/traps.js";
import { Component, input, inputs, outputs } from "../../kernel/index.js";
import { laneHas, lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { controlOf, Unit } from "../lanes/lane-control.js";
import { DECODED, linkAliasOf } from "../lanes/lane.js";
import { ADDRESS } from "../port.js";
import { EMPTY, LINK, RAISED, SHARE, SYLLABLE, TRAP } from "../signals.js";
import { stopLanesOf } from "./dispatch.js";

const { immediate, sourceX, sourceY } = DECODED;

function unitsOf(core: RvexCore, lane: number): number {
  const units = (["none", "alu", "multiplier", "float", "memory"] as const).filter((unit) =>
    laneHas(core, lane, unit),
  );
  return units.reduce((mask, unit) => mask | Unit[unit], 0);
}

/** Stage 2 of every lane: finds its operands, and the first reason why the issue cannot run. */
export class Decoder extends Component {
  readonly context = repeat(this.core.contexts, () => inputs({ ...SHARE, next: ADDRESS }));
  readonly syllable = repeat(this.core.lanes, () => input(SYLLABLE));
  readonly fetchFault = repeat(this.core.laneGroups, () => input(1));
  readonly limmh = repeat(this.core.lanes, () => input(32));
  readonly extended = input(this.core.lanes);
  readonly limmhFaults = input(this.core.lanes);

  readonly lane = repeat(this.core.lanes, () => outputs({ immediate, sourceX, sourceY }));
  readonly fault = repeat(this.core.contexts, () => outputs(TRAP));

  readonly #units = Int32Array.from(this.lane, (_, lane) => unitsOf(this.core, lane));
  private readonly stopLanes = stopLanesOf(this.core);
  private readonly groupShift = Math.log2(lanesPerGroup(this.core)) | 0;
  private readonly linkAlias = linkAliasOf(this.core);

  constructor(private readonly core: RvexCore) {
    super();
  }

  override evaluate(): void {
    for (let index = 0; index < this.context.length; index++) {
      const { firstLane, lanes, next } = this.context[index];
      if (lanes.value === 0) continue;
      const { trap, argument } = this.fault[index];
      const first = firstLane.value;
      const last = first + lanes.value - 1;
      trap.value = 0;
      // Downwards, so that the lowest lane's fault is the one that stays.
      for (let lane = last; lane >= first; lane--) {
        const syllable = this.syllable[lane].value;
        if (syllable === EMPTY) continue;
        this.#findOperands(lane, syllable, next.value);
        const cause = this.#faultOf(lane, syllable, lane === last);
        if (cause === 0) continue;
        trap.value = RAISED | cause;
        argument.value = cause === Cause.fetchFault ? 0 : lane - first;
      }
    }
  }

  #findOperands(lane: number, syllable: number, returnAddress: number): void {
    const control = controlOf(syllable);
    const decoded = this.lane[lane];
    const x = control.x.in(syllable);
    const y = control.y.in(syllable);
    decoded.sourceX.value = x === this.linkAlias ? LINK : x;
    decoded.sourceY.value = y === this.linkAlias ? LINK : y;
    if (control.unit === Unit.branch) {
      decoded.immediate.value = control.adjustsStack ? branchField(syllable) : returnAddress;
    } else if ((this.extended.value >> lane) & 1) {
      decoded.immediate.value = longImmediate(syllable, this.limmh[lane].value);
    } else decoded.immediate.value = shortImmediate(syllable);
  }

  #faultOf(lane: number, syllable: number, isLast: boolean): number {
    if (this.fetchFault[lane >> this.groupShift].value) return Cause.fetchFault;
    const units = this.#units[lane] | (isLast ? Unit.branch : 0);
    const badStop = syllable & STOP_BIT && !((this.stopLanes >> lane) & 1);
    if (badStop || !(controlOf(syllable).unit & units)) return Cause.invalidOperation;
    const unwanted = syllable & IMMEDIATE_BIT ? 0 : this.extended.value;
    return ((this.limmhFaults.value | unwanted) >> lane) & 1 ? Cause.longImmediateFault : 0;
  }
}
