import type { AddressNames } from "../../binary/image.js";
import type { Rvex } from "../../hardware/cores/rvex.js";
import { bytesOf, controlOf } from "../../hardware/lanes/lane-control.js";
import type { MemoryUnit } from "../../hardware/lanes/memory-unit.js";
import { Command } from "../../hardware/port.js";
import { FIRST_ARGUMENT } from "../../isa/vex/calling.js";
import { SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import { BAD_ADDRESSES, describeTrap } from "../../isa/vex/traps.js";
import type { Input } from "../../kernel/index.js";
import { lowBits, lowestOne } from "../../support/numbers.js";
import {
  NO_ACCESSES,
  type CoreView,
  type DataAccess,
  type FatalTrap,
  type SteeringPins,
  type Surroundings,
} from "./core-view.js";
import { occupancyOf, type Occupancy } from "./occupancy.js";
import { RvexContextView } from "./rvex-context.js";
import { findCulprit } from "./rvex-culprit.js";
import { firstLaneAddress } from "./rvex-issue.js";
import { executingInLane, STAGE_NAMES } from "./rvex-pipeline.js";

const OVERVIEW = [
  "core.reconfiguration.configuration",
  "core.reconfiguration.phase",
  "core.context?.sequencer.stage1.address",
  "core.context?.pipeline.stallCause",
  "core.context?.pipeline.stage3.slot",
  "core.context?.traps.oldest.trap",
  "core.lane*.stage3.syllable",
  "core.memoryUnit?.port.request.command",
  "core.memoryUnit?.port.request.address",
  "core.control?.debug.done",
];

class UnitAccess implements DataAccess {
  readonly dismissible = false;
  readonly store: boolean;
  readonly address: number;
  readonly bytes: number;
  readonly value: number;

  constructor(
    private readonly unit: MemoryUnit,
    readonly context: number,
    readonly operation: number,
  ) {
    const { command, address, data } = unit.port.request;
    this.store = command.value === Command.write;
    this.address = address.value >>> 0;
    this.bytes = bytesOf(controlOf(unit.stage4.syllable.value));
    this.value = (data.value & lowBits(8 * this.bytes)) >>> 0;
  }

  reply(): { fault: boolean; value: number } | undefined {
    const { stall, fault, result } = this.unit;
    if (stall.value) return undefined;
    return { fault: fault.value !== 0, value: (result.value & lowBits(8 * this.bytes)) >>> 0 };
  }
}

export class RvexView implements CoreView {
  readonly contexts: readonly RvexContextView[];
  /** A syllable in a lane without its unit traps. */
  readonly resources = [];
  readonly writesLandInOrder = true;
  readonly stageNames = STAGE_NAMES;
  readonly overview = OVERVIEW;
  /** Collected at the first use, which comes after elaboration. */
  #commands: readonly Input[] | undefined;

  constructor(
    private readonly core: Rvex,
    private readonly surroundings: Surroundings,
  ) {
    this.contexts = core.context.map((_, index) => new RvexContextView(core, index, surroundings));
  }

  get over(): Input {
    return this.core.monitor.over;
  }

  get asleep(): boolean {
    const { context, control, reconfiguration } = this.core;
    const stirring = [
      ...context.flatMap(({ pipeline, sequencer }) => [pipeline.busy, sequencer.fetch.enable]),
      ...control.map(({ system }) => system.request.valid),
      ...[reconfiguration.busy, reconfiguration.waking],
    ];
    return stirring.every(({ value }) => value === 0);
  }

  /** That of the lowest context that ran. */
  get result(): number {
    return this.contexts[lowestOne(this.core.monitor.started.value)].register(FIRST_ARGUMENT) ?? 0;
  }

  get executionCycles(): number {
    return this.core.monitor.executionCycles.count;
  }

  get operations(): number {
    return this.core.lane.reduce((sum, { operations }) => sum + operations.count, 0);
  }

  get configuration(): number {
    return this.core.reconfiguration.configuration.value >>> 0;
  }

  get occupancy(): Occupancy {
    return occupancyOf(this.core.design, this.core.monitor.residences());
  }

  get steeringPins(): SteeringPins {
    const { debugPort, reconfiguration, stalls } = this.core;
    const { request, reconfigure } = debugPort;
    const { busy, waking } = reconfiguration;
    return { request, arrived: reconfigure.valid, busy, waking, hold: stalls.hold };
  }

  accesses(): readonly DataAccess[] {
    const commands = (this.#commands ??= this.core.memoryUnit.map(
      ({ port }) => port.request.command,
    ));
    let found: DataAccess[] | undefined;
    for (let group = 0; group < commands.length; group++) {
      if (commands[group].value === Command.none) continue;
      const access = this.#accessOf(group);
      if (!found) found = [access];
      else found.splice(found.findLastIndex((own) => own.context <= access.context) + 1, 0, access);
    }
    return found ?? NO_ACCESSES;
  }

  fatalTrap(): FatalTrap | undefined {
    const unhandled = this.core.monitor.unhandled.value;
    const context = lowestOne(unhandled);
    const view = this.contexts[context];
    const trap = unhandled ? view.enteredTrap() : undefined;
    if (!trap) return undefined;
    const culprit = findCulprit(this.surroundings, view, trap, view.issueAt(trap.address));
    const description = describeTrap(trap.cause, trap.argument);
    return { ...trap, ...culprit, context, description, badAddress: BAD_ADDRESSES[trap.cause] };
  }

  signalLabels(names: AddressNames): ReadonlyMap<Input, () => string> {
    return new Map(
      this.core.lane.map(({ stage3 }, lane) => [
        stage3.syllable,
        () => executingInLane(this.core, lane, names),
      ]),
    );
  }

  #accessOf(group: number): DataAccess {
    const { design, allocation, memoryUnit } = this.core;
    const context = allocation.group[group].context.value;
    const { share, pipeline } = this.core.context[context];
    const first = firstLaneAddress(design, pipeline.stage4.address.value, share.lanes.value);
    const lane = design.memoryLanes[group] - share.firstLane.value;
    return new UnitAccess(memoryUnit[group], context, first + lane * SYLLABLE_BYTES);
  }
}
