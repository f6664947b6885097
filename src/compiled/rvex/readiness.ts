/** When a ρ-VEX does nothing but run one context's code. */
import type { Rvex } from "../../hardware/cores/rvex.js";
import { Flag } from "../../isa/vex/control-registers.js";
import type { Input } from "../../kernel/index.js";
import { countOnes, lowestOne } from "../../support/numbers.js";
import { isCarried } from "./issues.js";
import type { Share } from "./share.js";

const ALL_EXPOSED = 0b111;

/** The signals that have to be zero for a context to run in translated code. */
function disturbancesOf(core: Rvex, index: number): Input[] {
  const { stall, traps, branch, sequencer, debugWindow, reset } = core.context[index];
  const { debug } = core.control[index];
  const { reconfiguration, debugPort, controlBus, stalls } = core;
  return [
    ...[stall, traps.trapping, traps.stage3.trap, traps.carried.stage, stalls.unfetched],
    ...[branch.returning, branch.stopping, sequencer.jump, debugWindow.sparing, reset],
    ...[debug.stepping, debug.modes, debug.armed.modes, debug.resuming, debug.done],
    ...[reconfiguration.busy, reconfiguration.changed, reconfiguration.waking, controlBus.used],
    ...[debugPort.engaged, debugPort.reconfigure.valid, debugPort.resetCore, core.reset],
    ...core.control.flatMap(({ debug: own, system, counters }, other) => [
      ...[own.settling, own.contextReset, system.settling, system.request.valid],
      ...(other === index ? [] : [counters.counting, counters.settling]),
    ]),
  ];
}

export class Readiness {
  readonly #disturbances: Input[][];

  constructor(private readonly core: Rvex) {
    this.#disturbances = core.context.map((_, index) => disturbancesOf(core, index));
  }

  /** The context that runs undisturbed, if it is the only one with lanes. */
  get share(): Share | undefined {
    const { core } = this;
    const active = core.allocation.active.value;
    if (countOnes(active) !== 1) return undefined;
    const context = lowestOne(active);
    if (this.#disturbances[context].some(({ value }) => value !== 0)) return undefined;
    const { share, status, sequencer, trapEntry, debugWindow } = core.context[context];
    const { irq, system } = core.control[context];
    const flags = status.flags.value;
    const runs =
      trapEntry.run.value &&
      sequencer.fetched.value &&
      debugWindow.exposed.value === ALL_EXPOSED &&
      !(irq.value && flags & Flag.interrupts) &&
      !(system.switchRequested.value && flags & Flag.contextSwitch) &&
      !core.longImmediates.carried.at(context)?.some(({ value }, side) => isCarried(value, side));
    return runs ? { context, first: share.firstLane.value, lanes: share.lanes.value } : undefined;
  }
}
