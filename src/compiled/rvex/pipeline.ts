/** Moves a context's pipeline and registers between the hardware and the heap. */
import type { Rvex } from "../../hardware/cores/rvex.js";
import { Control, controlOf } from "../../hardware/lanes/lane-control.js";
import { LATE, type Lane } from "../../hardware/lanes/lane.js";
import { EMPTY, LINK, NO_REGISTER, NOT_READY, Slot } from "../../hardware/signals.js";
import { force } from "../../kernel/signal.js";
import type { Heap } from "../heap.js";
import type { Issue, Issues, Operation } from "./issues.js";
import type { Memories } from "./memories.js";
import { windowBytes, windowOf, type Share } from "./share.js";
import { issueIn, placeOf, slotOf, STAGE_WORDS, type RvexState, type Stage } from "./state.js";

/** In the heap, the branch registers follow the link register, a word each. */
export const FLAGS = LINK + 1;
const FLAG_COUNT = 8;

const flagWrite = ({ flag }: Operation, bit: number): number =>
  flag < 0 ? 0 : (0x100 | bit) << flag;

export class PipelineState {
  readonly registers: Int32Array;
  readonly stages: Int32Array;

  constructor(
    private readonly core: Rvex,
    private readonly issues: Issues,
    private readonly memories: Memories,
    heap: Heap,
  ) {
    this.registers = heap.reserve(FLAGS + FLAG_COUNT);
    this.stages = heap.reserve(STAGE_WORDS);
  }

  /** Undefined unless all that the pipeline holds is what memory would give it again. */
  capture(share: Share): Omit<RvexState, "from"> | undefined {
    const { pipeline, sequencer } = this.core.context[share.context];
    const slot = pipeline.stage2.slot.value;
    const [pc, doubleFetch] = [sequencer.pc.value >>> 0, slot === Slot.doubleFetch];
    if (slot !== Slot.issue && !doubleFetch) return undefined;
    const stages = ([3, 4, 5, 6] as const).map((stage) => this.#captureStage(share, stage));
    if (stages.includes(undefined) || !this.#holdsWindows(share, pc, doubleFetch)) return undefined;
    return { share, pc, doubleFetch, stages: stages as unknown as RvexState["stages"] };
  }

  enter({ share, stages: [, ...later] }: RvexState): void {
    const { core, registers, stages } = this;
    const { linkRegister, branchRegisters } = core.context[share.context];
    registers.set(core.registers.context[share.context].words);
    registers[LINK] = linkRegister.value.value;
    for (let flag = 0; flag < FLAG_COUNT; flag++)
      registers[FLAGS + flag] = (branchRegisters.value.value >> flag) & 1;
    later.forEach((own, index) => {
      for (const { lane, flag } of issueIn(own)?.operations ?? []) {
        const { stage4, stage5, stage6, written } = core.lane[lane];
        const flags = (index === 0 ? stage4 : stage5).flags.value;
        stages[placeOf(4 + index, lane, "result")] = [stage4.result, written, stage6.result][
          index
        ].value;
        stages[placeOf(4 + index, lane, "extra")] =
          flag < 0 ? stage4.data.value : (flags >> flag) & 1;
      }
    });
  }

  /** A load in stage 5 has its value as its result, so no reply is awaited. */
  leave(state: RvexState): void {
    const { core, registers } = this;
    const { share, stages } = state;
    const { linkRegister, branchRegisters } = core.context[share.context];
    core.registers.context[share.context].words.set(registers.subarray(0, LINK));
    force(linkRegister.value, registers[LINK]);
    force(
      branchRegisters.value,
      registers.subarray(FLAGS).reduceRight((all, bit) => 2 * all + bit),
    );
    this.#leaveContext(state);
    this.#leaveBuffer(state);
    for (let at = 0; at < share.lanes; at++)
      this.#leaveLane(share.first + at, at, stages.map(issueIn));
    for (const { awaiting } of core.memoryUnit) force(awaiting, 0);
  }

  #captureStage(share: Share, stage: 3 | 4 | 5 | 6): Stage | undefined {
    const { core } = this;
    const { slot, address, syllables, nops } =
      core.context[share.context].pipeline[`stage${stage}`];
    if (slot.value === Slot.branch || slot.value === Slot.doubleFetch) return slot.value;
    const issue =
      slot.value === Slot.issue ? this.issues.at(address.value >>> 0, share) : undefined;
    if (issue?.syllables !== syllables.value || issue.nops !== nops.value) return undefined;
    const inLane = (lane: Lane, word: number, operation: Operation | undefined): boolean => {
      if (stage === 6)
        return !issue.needsStage6
          ? !this.#overrides(lane, share)
          : lane.stage6.destination.value === (operation?.destination ?? NO_REGISTER);
      const extended = stage === 3 && operation && operation.control & Control.usesImmediate;
      return (
        lane[`stage${stage}`].syllable.value === word &&
        (!extended || lane.stage3.immediate.value === operation.immediate)
      );
    };
    const same = issue.words.every((word, at) =>
      inLane(
        core.lane[share.first + at],
        word,
        issue.operations.find(({ lane }) => lane === share.first + at),
      ),
    );
    return same ? issue : undefined;
  }

  /** Whether a lane's stage 6 has another value than the file. */
  #overrides({ stage6: { destination, result } }: Lane, { context }: Share): boolean {
    const { words } = this.core.registers.context[context];
    return destination.value < LINK && words[destination.value] !== result.value;
  }

  #holdsWindows(share: Share, pc: number, doubleFetch: boolean): boolean {
    const { buffer } = this.core;
    const window = windowOf(share, pc, doubleFetch);
    if (
      pc % this.issues.granule(share) !== 0 ||
      buffer.window[share.context].value !== (window | 0)
    )
      return false;
    return buffer.lane
      .slice(share.first, share.first + share.lanes)
      .every(({ arrived, kept }, at) => {
        const before = window - windowBytes(share) + 4 * at;
        return (
          arrived.value === this.memories.wordAt(window + 4 * at) &&
          (before < pc || kept.value === this.memories.wordAt(before))
        );
      });
  }

  #leaveContext({ share, pc, doubleFetch, stages }: RvexState): void {
    const { sequencer, pipeline, branch } = this.core.context[share.context];
    const { stage2, stage3, stage4, stage5, stage6 } = pipeline;
    force(sequencer.pc, pc);
    force(sequencer.advancing, +!doubleFetch);
    force(stage2.slot, doubleFetch ? Slot.doubleFetch : Slot.issue);
    let occupied = +!doubleFetch;
    [stage3, stage4, stage5, stage6].forEach((registers, index) => {
      const { address = pc, syllables = 0, nops = 0, needs = 0 } = issueIn(stages[index]) ?? {};
      force(registers.slot, slotOf(stages[index]));
      force(registers.address, address);
      force(registers.syllables, syllables);
      force(registers.nops, nops);
      force(registers.needs, needs);
      if (stages[index] !== Slot.doubleFetch) occupied |= 2 << index;
    });
    force(pipeline.occupied, occupied);
    force(branch.stage3.branch, issueIn(stages[0])?.branch ?? EMPTY);
    force(branch.stage3.next, issueIn(stages[0])?.next ?? pc);
  }

  #leaveBuffer({ share, pc, doubleFetch }: RvexState): void {
    const { buffer, longImmediates } = this.core;
    const window = windowOf(share, pc, doubleFetch);
    force(buffer.window[share.context], window);
    for (let at = 0; at < share.lanes; at++) {
      const word = this.memories.keptAt((window - windowBytes(share) + 4 * at) >>> 0);
      force(buffer.lane[share.first + at].kept, word);
    }
    for (const carried of longImmediates.carried.at(share.context) ?? []) force(carried, 0);
    this.memories.leave(share, window);
  }

  #leaveLane(lane: number, at: number, issues: readonly (Issue | undefined)[]): void {
    const { stage3, use, stage4, stage5, stage6 } = this.core.lane[lane];
    const words = issues.map((issue) => issue?.words[at] ?? EMPTY);
    const [third, fourth, fifth, sixth] = issues.map((issue) =>
      issue?.operations.find((own) => own.lane === lane),
    );
    const valueOf = (stage: number, name: "result" | "extra"): number =>
      this.stages[placeOf(stage, lane, name)];
    const control = controlOf(words[0]);
    force(stage3.syllable, words[0]);
    if (third) force(stage3.immediate, third.immediate);
    force(use.alu, control & Control.usesAlu ? 1 : 0);
    force(use.multiplier, control & Control.multiplier ? 1 : 0);
    force(use.float, control & Control.float ? 1 : 0);
    force(stage4.syllable, words[1]);
    force(
      stage4.destination,
      fourth ? fourth.destination | (fourth.control & LATE ? NOT_READY : 0) : NO_REGISTER,
    );
    force(stage4.result, valueOf(4, "result"));
    force(stage4.data, valueOf(4, "extra"));
    force(stage4.flags, fourth ? flagWrite(fourth, valueOf(4, "extra")) : 0);
    force(stage5.syllable, words[2]);
    force(stage5.destination, fifth?.destination ?? NO_REGISTER);
    force(stage5.result, valueOf(5, "result"));
    force(stage5.flags, fifth ? flagWrite(fifth, valueOf(5, "extra")) : 0);
    force(stage6.destination, sixth && issues[3]?.needsStage6 ? sixth.destination : NO_REGISTER);
    force(stage6.result, valueOf(6, "result"));
  }
}
