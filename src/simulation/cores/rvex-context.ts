import type { AddressNames } from "../../binary/image.js";
import type { Context } from "../../hardware/cores/rvex-context.js";
import type { Rvex } from "../../hardware/cores/rvex.js";
import { Action, Slot, Stall } from "../../hardware/signals.js";
import { CONTEXT_REGISTERS } from "../../isa/vex/control-registers.js";
import { STACK_POINTER } from "../../isa/vex/effects.js";
import type { RegisterFile } from "../../machine/resources.js";
import {
  Activity,
  type ContextView,
  type Instruction,
  type InterruptPins,
  type Surroundings,
  type Trap,
} from "./core-view.js";
import { Footprints } from "./footprints.js";
import { decodeIssue, readIssue, type Issue } from "./rvex-issue.js";
import { executingInContext, stageCells } from "./rvex-pipeline.js";

/** A context of the ρ-VEX. An issue commits as it leaves stage 5. */
export class RvexContextView implements ContextView {
  readonly footprints = new Footprints();
  readonly #context: Context;

  constructor(
    private readonly core: Rvex,
    private readonly index: number,
    private readonly surroundings: Surroundings,
  ) {
    this.#context = core.context[index];
  }

  get activity(): Activity {
    const { share, stall, pipeline, traps } = this.#context;
    if (share.lanes.value === 0) return Activity.off;
    if (stall.value) return Activity.stall;
    const commits = pipeline.stage5.slot.value === Slot.issue && traps.flush.value < 5;
    return commits ? Activity.commit : Activity.bubble;
  }

  get address(): number {
    const { pipeline, sequencer } = this.#context;
    const cause = pipeline.stallCause.value;
    const inStage5 = cause === Stall.none || cause === Stall.dataMemory;
    return (inStage5 ? pipeline.stage5.address : sequencer.pc).value >>> 0;
  }

  /** A bubble counts as distance, but a stall freezes every stage. */
  get latencySteps(): number {
    return this.activity === Activity.stall ? 0 : 1;
  }

  get decodingMode(): number {
    return this.#context.share.lanes.value;
  }

  get done(): boolean {
    return this.core.control[this.index].debug.done.value !== 0;
  }

  /** Accesses leave from stage 4, when the issue before has yet to write the register file. */
  get stackPointer(): number {
    const { firstLane, lanes } = this.#context.share;
    for (let lane = firstLane.value, end = lane + lanes.value; lane < end; lane++) {
      const { stage5, written } = this.core.lane[lane];
      if (stage5.destination.value === STACK_POINTER) return written.value >>> 0;
    }
    return this.core.registers.context[this.index].words[STACK_POINTER] >>> 0;
  }

  get interruptPins(): InterruptPins {
    const { irq, irqId } = this.core.control[this.index];
    return { request: irq, id: irqId, acknowledge: this.#context.trapEntry.irqAck };
  }

  get pc(): number {
    const { pipeline, sequencer, share } = this.#context;
    if (share.lanes.value === 0) return sequencer.pc.value >>> 0;
    const stage2 = { slot: pipeline.stage2.slot, address: sequencer.pc };
    const stages = [pipeline.stage5, pipeline.stage4, pipeline.stage3, stage2];
    const oldest = stages.find(({ slot }) => slot.value === Slot.issue) ?? sequencer.stage1;
    return oldest.address.value >>> 0;
  }

  register(number: number, file: RegisterFile = "general", cluster = 0): number | undefined {
    const { branchRegisters, linkRegister } = this.#context;
    if (cluster !== 0) return undefined;
    if (file === "link") return number === 0 ? linkRegister.value.value >>> 0 : undefined;
    if (file === "branch")
      return number < 8 ? (branchRegisters.value.value >> number) & 1 : undefined;
    if (number === 63 && this.core.design.reg63IsLink) return this.register(0, "link");
    const value = this.core.registers.context[this.index].words.at(number);
    return value === undefined ? undefined : value >>> 0;
  }

  controlRegister(offset: number): number {
    const { globals, control } = this.core;
    return (offset < CONTEXT_REGISTERS ? globals : control[this.index].reader).read(offset) >>> 0;
  }

  enteredTrap(): Trap | undefined {
    const { share, stall, trapEntry } = this.#context;
    const { action, cause, argument, point, target } = trapEntry.entry;
    if (share.lanes.value === 0 || stall.value || action.value !== Action.enter) return undefined;
    return {
      cause: cause.value,
      argument: argument.value >>> 0,
      address: point.value >>> 0,
      handler: target.value >>> 0,
      interrupt: trapEntry.irqAck.value !== 0,
    };
  }

  issueAt(address: number): Issue {
    return readIssue(this.core.design, this.surroundings, address, this.decodingMode);
  }

  decode(address: number): Instruction {
    return decodeIssue(this.core.design, this.issueAt(address));
  }

  pipelineRow(names: AddressNames): { stages: string[]; executing: string } | undefined {
    const context = this.#context;
    if (context.share.lanes.value === 0 || (this.done && !context.pipeline.busy.value))
      return undefined;
    return {
      stages: stageCells(context),
      executing: executingInContext(this.core, context, names),
    };
  }
}
