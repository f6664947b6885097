import {
  DATA_CACHE_COUNTERS,
  INSTRUCTION_CACHE_COUNTERS,
} from "../../isa/vex/control-registers.js";
import {
  Component,
  connect,
  optionalInput,
  syncReset,
  wire,
  type Input,
} from "../../kernel/index.js";
import { groupOfLane, type RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import { ControlBus } from "../control/control-bus.js";
import { CycleCounter } from "../control/cycle-counter.js";
import { DebugPort } from "../control/debug-port.js";
import { GlobalReader } from "../control/global-reader.js";
import { GroupSwitch } from "../control/group-switch.js";
import { LaneAllocation } from "../control/lane-allocation.js";
import { ReconfigurationController } from "../control/reconfiguration.js";
import { RunMonitor } from "../control/run-monitor.js";
import { StallControl } from "../control/stall-control.js";
import { Dispatch } from "../fetch/dispatch.js";
import { InstructionBuffer } from "../fetch/instruction-buffer.js";
import { LongImmediates } from "../fetch/long-immediates.js";
import { Lane } from "../lanes/lane.js";
import { MemoryUnit } from "../lanes/memory-unit.js";
import type { MasterPort } from "../port.js";
import { GeneralRegisters } from "../registers/general-registers.js";
import { Context } from "./rvex-context.js";
import { ContextControl } from "./rvex-control.js";

/** The state that reset gives the core. */
export interface ResetState {
  readonly configuration: number;
  readonly entry: number;
}

/** What a cache block may tell its lane group. A busy one holds a reconfiguration back. */
const cacheStatus = (events: readonly string[]): { busy: Input; event: Input[] } => ({
  busy: optionalInput(1),
  event: events.map(() => optionalInput(1)),
});

/**
 * The ρ-VEX. Lanes carry the data and contexts steer them; the allocation says which lanes belong
 * to which context. This class only holds the parts, and the wires between them.
 */
export class Rvex extends Component {
  readonly reset = syncReset();
  readonly debugReset = syncReset();
  readonly cache = repeat(this.design.laneGroups, () => ({
    instructions: cacheStatus(INSTRUCTION_CACHE_COUNTERS),
    data: cacheStatus(DATA_CACHE_COUNTERS),
    affinity: optionalInput(3, this.design.laneGroups - 1),
  }));

  readonly reconfiguration = new ReconfigurationController(this.design, this.start.configuration);
  readonly allocation = new LaneAllocation(this.design);
  readonly stalls = new StallControl(this.design);
  readonly context = repeat(this.design.contexts, () => new Context(this.design, this.start.entry));
  readonly group = repeat(this.design.laneGroups, (index) => new GroupSwitch(this.design, index));
  readonly buffer = new InstructionBuffer(this.design);
  readonly dispatch = new Dispatch(this.design);
  readonly longImmediates = new LongImmediates(this.design);
  readonly registers = new GeneralRegisters(this.design);
  readonly lane = repeat(this.design.lanes, (index) => new Lane(this.design, index));
  readonly memoryUnit = repeat(
    this.design.laneGroups,
    () => new MemoryUnit(this.design.controlRegisterBase),
  );
  readonly controlBus = new ControlBus(this.design);
  readonly control = repeat(
    this.design.contexts,
    (index) => new ContextControl(this.design, index),
  );
  readonly globals = new GlobalReader(this.design);
  readonly cycleCounter = new CycleCounter();
  readonly debugPort = new DebugPort(this.design, this.start.configuration);
  readonly monitor = new RunMonitor(this.design.contexts);

  constructor(
    readonly design: RvexCore,
    private readonly start: ResetState,
  ) {
    super();
    this.#wireFrontEnd();
    this.#wireDatapath();
    this.#wireGlobalControl();
    for (let index = 0; index < design.contexts; index++) {
      this.#wireContext(index);
      this.#wireContextControl(index);
    }
  }

  instructionPorts(): readonly MasterPort[] {
    return this.group.map(({ port }) => port);
  }

  dataPorts(): readonly MasterPort[] {
    return this.memoryUnit.map(({ port }) => port);
  }

  /** For each context, its lanes and whatever else `more` picks. */
  #shares<T>(more: (context: Context, index: number) => T): (T & Context["share"])[] {
    return this.context.map((context, index) => ({ ...context.share, ...more(context, index) }));
  }

  /** For each lane group, what it is coupled with and whether it stalls. */
  get coupling(): Record<"first" | "count" | "stall", Input>[] {
    return this.allocation.group.map((own, group) => ({ ...own, stall: this.stalls.group[group] }));
  }

  /** What each lane writes in stage 5. */
  get #stage5(): Record<"destination" | "result" | "flags", Input>[] {
    return this.lane.map(({ stage5, written }) => ({ ...stage5, result: written }));
  }

  #wireFrontEnd(): void {
    const { buffer, dispatch, longImmediates, allocation } = this;
    const { contexts } = allocation;
    const decided = this.context.map(({ sequencer, traps }, index) => ({
      ...sequencer.fetch,
      flush: traps.flush,
      next: dispatch.issue[index].next,
    }));
    this.group.forEach((group, index) => {
      const owner = allocation.group[index];
      wire(group, {
        enable: owner.active,
        owner,
        stall: this.stalls.group[index],
        context: decided,
      });
    });
    const arrived = this.group.flatMap(({ port }) => port.reply.words);
    buffer.lane.forEach((lane, index) => {
      connect(lane.arrived, arrived[index]);
      connect(dispatch.lane[index].word, lane.aligned);
    });
    wire(buffer, {
      contexts,
      context: this.#shares(({ sequencer }) => ({ address: sequencer.pc })),
      fetch: this.context.map(({ sequencer, stall }) => ({ ...sequencer.fetch, stall })),
    });
    wire(dispatch, {
      contexts,
      context: this.#shares(({ pipeline, sequencer }) => ({
        ...pipeline.stage2,
        address: sequencer.pc,
      })),
    });
    wire(longImmediates, {
      contexts,
      context: this.#shares((_, index) => dispatch.issue[index]),
      stage2: this.context.map(({ pipeline, stall, traps }) => ({
        ...pipeline.stage2,
        stall,
        flush: traps.flush,
      })),
      word: buffer.lane.map(({ aligned }) => aligned),
    });
  }

  #wireDatapath(): void {
    const { design, registers } = this;
    const stage6 = this.lane.map((lane) => lane.stage6);
    wire(registers, {
      contexts: this.allocation.contexts,
      share: this.#shares(({ linkRegister, branchRegisters }) => ({
        link: linkRegister.forwarded,
        flags: branchRegisters.forwarded,
      })),
      control: this.context.map(({ stall, traps }) => ({ stall, flush: traps.flush })),
      inFlight: [stage6, this.#stage5, this.lane.map(({ stage4 }) => stage4)],
      // The RTL reads in stage 2, so without forwarding a reader sees a result one cycle later.
      write: design.forwarding ? this.#stage5 : stage6,
    });
    this.lane.forEach((lane, index) => {
      const group = groupOfLane(design, index);
      const { enable, stall, flush, returnAddress } = this.group[group];
      const { syllable } = this.dispatch.lane[index];
      const unit = design.memoryLanes[group] === index ? this.memoryUnit[group] : undefined;
      connect(registers.read[index].syllable, lane.stage3.syllable);
      wire(lane, { enable, stall, flush, operands: registers.read[index].operands });
      wire(lane, { stage2: { syllable, limmh: this.longImmediates.limmh[index], returnAddress } });
      wire(lane, { written: unit?.result ?? lane.stage5.result });
      if (!unit) return;
      wire(unit, { enable, stall, flush, stage4: lane.stage4, stage5: lane.stage5 });
      wire(unit, { controlData: this.controlBus.reply[group] });
    });
  }

  #wireGlobalControl(): void {
    const { reconfiguration, allocation, controlBus, debugPort, control } = this;
    const { configuration } = reconfiguration;
    wire<Rvex>(this, { debugReset: debugPort.resetCore });
    wire(reconfiguration, {
      request: control.map(({ system }) => system.request),
      busRequest: debugPort.reconfigure,
      wakeUp: control[0].system.wakeUp,
      irq: control[0].irq,
      contextBusy: this.context.map(({ pipeline }) => pipeline.busy),
      frozen: this.context.map(({ stall, sequencer: { fetched } }) => ({ stall, fetched })),
      memoryBusy: this.cache.map(({ instructions, data }) => [instructions.busy, data.busy]),
    });
    wire(allocation, { enable: reconfiguration.changed, configuration });
    wire(this.stalls, {
      owner: allocation.group.map((owner, group) => ({
        ...owner,
        fetchBusy: this.group[group].port.reply.busy,
        fetchFault: this.group[group].port.reply.fault,
        dataBusy: this.memoryUnit[group].port.reply.busy,
      })),
      debugClaim: debugPort.claim,
    });
    wire(controlBus, {
      request: [
        ...this.memoryUnit.map((unit, group) => ({ ...unit.control, ...allocation.group[group] })),
        debugPort.control,
      ],
      contextData: control.map(({ reader }) => reader.data),
      globalData: this.globals.data,
    });
    const { busy, error, requester } = reconfiguration;
    wire(this.globals, {
      enable: controlBus.used,
      offset: controlBus.globalOffset,
      controller: { busy, error, requester, configuration, busWord: debugPort.reconfigure.word },
      cycles: this.cycleCounter.count,
      affinity: this.cache.map(({ affinity }) => affinity),
    });
    wire(debugPort, {
      generalData: this.registers.debugData,
      controlData: controlBus.reply[this.design.laneGroups],
      reallocated: reconfiguration.changed,
      active: allocation.context.map(({ active }) => active),
    });
    wire(this.registers, { debug: debugPort.general });
    wire(this.monitor, {
      active: allocation.active,
      reconfiguring: busy,
      configuration: { word: configuration, changed: reconfiguration.changed },
      context: this.context.map(({ stall, status, trapEntry, traps, pipeline }, index) => ({
        ...{ stall, flush: traps.flush, stage5: pipeline.stage5.slot },
        ...{ defenceless: status.defenceless, action: trapEntry.entry.action },
        done: control[index].debug.done,
        requesting: control[index].system.request.valid,
      })),
    });
  }

  #wireContext(index: number): void {
    const context = this.context[index];
    const { debug, system, irq, irqId, run, access } = this.control[index];
    const { stall, cause } = this.stalls.context[index];
    const share = this.allocation.context[index];
    const issue = this.dispatch.issue[index];
    const paused = this.reconfiguration.pause[index];
    const stage4 = this.lane.map((lane) => lane.stage4);
    const { extended, faults } = this.longImmediates;
    const reset = debug.contextReset;

    wire(context, { enable: this.debugPort.awake[index], reset, stall, share, access });
    wire(context.sequencer, { paused, following: issue.next });
    wire(context.pipeline, { stallCause: cause });
    wire(context.pipeline, { dispatched: { ...issue, address: context.sequencer.pc } });
    wire(context.decodeChecks, {
      syllable: this.dispatch.lane.map(({ syllable }) => syllable),
      lanes: {
        unfetched: this.stalls.unfetched,
        invalid: issue.invalid,
        extended,
        misrouted: faults,
      },
    });
    wire(context.branch, { stage2: issue });
    wire(context.branchRegisters, {
      stage4: stage4.map(({ flags }) => flags),
      stage5: this.#stage5,
    });
    wire(context.linkRegister, { stage4, stage5: this.#stage5 });
    wire(context.debugWindow, { resuming: debug.resuming, external: debug.external });
    wire(context.checks, { lane: stage4, irq, switchRequested: system.switchRequested });
    wire(context.checks, { stepping: debug.stepping, ...debug.armed });
    wire(context.traps, {
      memory: this.memoryUnit.map(({ fault, stage5 }) => ({ fault, address: stage5.result })),
    });
    wire(context.trapEntry, { irqId, externalDebug: debug.external });
    wire(context.trapEntry, { allowed: { run, active: share.active } });
    wire(context.trapEntry, { held: { paused, broken: debug.broken, reset } });
  }

  #wireContextControl(index: number): void {
    const control = this.control[index];
    const { stall, sequencer, pipeline, trapEntry, status, ...files } = this.context[index];
    const { waking, configuration } = this.reconfiguration;
    const { stalls, issues, syllables, nops } = pipeline.events;
    const master = this.controlBus.access[0];

    wire(control, { access: this.controlBus.access[index] });
    wire(control.debug, { stall, master, entry: trapEntry.entry, slot: sequencer.stage1.slot });
    wire(control.system, { master, waking, configuration });
    wire(control.counters, { counting: pipeline.busy });
    wire(control.counters, { event: [pipeline.busy, stalls, issues, syllables, nops] });
    if (control.cacheCounters) {
      const { instructions, data } = this.cache[index];
      wire(control.cacheCounters, { counting: this.allocation.group[index].active });
      wire(control.cacheCounters, { event: [...instructions.event, ...data.event] });
    }
    wire(control.reader, {
      status,
      pipeline: {
        ...{ pc: sequencer.pc, jump: sequencer.jump },
        ...{ link: files.linkRegister.value, branchFlags: files.branchRegisters.value },
      },
      peer: this.control.map(({ debug: { broken }, system: { requestedTask, currentTask } }) => ({
        ...{ broken, requestedTask, currentTask },
      })),
    });
  }
}
