/** Translates a block of a ρ-VEX's cycles. Each does the work of all stages, whose contents are known. */
import type { Rvex } from "../../hardware/cores/rvex.js";
import {
  carryOf,
  Control,
  flagRead,
  flowOf,
  resultOf,
  sourceX,
  sourceY,
} from "../../hardware/lanes/lane-control.js";
import type { Memory } from "../../hardware/memory/memory.js";
import { holds } from "../../hardware/region.js";
import { EMPTY, LINK, Slot } from "../../hardware/signals.js";
import { STACK_POINTER } from "../../isa/vex/effects.js";
import { BRANCH_UNIT, branchField, extract } from "../../isa/vex/encoding.js";
import type { Counter } from "../../kernel/index.js";
import type { BlockWriter } from "../block.js";
import { anyOf, binary, select, type Expression } from "../code/ir.js";
import { misalignment, outside } from "../data-path.js";
import type { GuardLiaison } from "../guard-liaison.js";
import { wordCell } from "../heap.js";
import type { TranslatedWords } from "../translated-words.js";
import type { Issue, Issues, Operation } from "./issues.js";
import { kindOf, type Memories } from "./memories.js";
import { Operands, type Carried } from "./operands.js";
import type { PipelineState } from "./pipeline.js";
import { windowBytes, windowOf } from "./share.js";
import { issueIn, oldestOf, slotOf, type RvexState, type Stage } from "./state.js";

export interface Workshop {
  readonly core: Rvex;
  readonly memory: Memory;
  readonly memories: Memories;
  readonly issues: Issues;
  readonly pipeline: PipelineState;
  readonly words: TranslatedWords;
  readonly guard: GuardLiaison;
  /** What leaves stage 6, for the performance counters. */
  readonly retired: Readonly<Record<"issues" | "syllables" | "nops", Counter>>;
}

interface Branch {
  readonly taken: Expression;
  readonly target: Expression;
}

const NO_BRANCH: Branch = { taken: 0, target: 0 };
/** From the start of an issue's window, the windows that may have been fetched by the next edge. */
const WINDOWS_AHEAD = 3;

export class RvexTranslator {
  readonly #operands: Operands;
  #state: RvexState;

  constructor(
    private readonly shop: Workshop,
    private readonly block: BlockWriter<RvexState>,
    start: RvexState,
  ) {
    this.#operands = new Operands(shop.core.design, shop.pipeline, block, start);
    this.#state = start;
  }

  translate(): void {
    // Two paths to one issue come to the same state only once that issue is in the last stage.
    const last = (): number | undefined => issueIn(this.#state.stages[3])?.address;
    for (let before = last(); this.#cycle(); before = last()) {
      const now = last() ?? -1;
      if (!this.block.endsBetween(now < 0 ? now : (before ?? now), now)) continue;
      this.#operands.put(this.#state);
      return this.block.goTo(this.#state);
    }
  }

  readonly #decline = (): void => {
    this.#operands.put(this.#state);
    this.block.decline(this.#state);
  };

  /** Returns whether the block can go on behind it. */
  #cycle(): boolean {
    const { shop, block } = this;
    const { share, pc, doubleFetch, stages, from } = this.#state;
    const [third, fourth, fifth] = stages.map(issueIn);
    const { taken, target } = this.#branch(third);
    const decoded =
      taken === 1 ? Slot.branch : doubleFetch ? Slot.doubleFetch : shop.issues.at(pc, share);
    const crossing = shop.guard.crossing(share.context, fifth && from, fifth?.address ?? 0);
    const next = (decoded === undefined ? undefined : issueIn(decoded)?.next) ?? pc;
    const window = windowOf(share, next, false);
    if (decoded === undefined || !crossing || !holds(shop.memory.region, window))
      return (this.#decline(), false);
    const computed = third?.operations.map((operation) => this.#compute(operation)) ?? [];
    const doubts = anyOf([
      ...computed.map((own) => this.#doubt(own)),
      taken === 0 ? 0 : binary(target, "&", shop.issues.granule(share) - 1),
      taken === 0 ? 0 : outside(shop.memory.region, target),
      shop.memories.longestStall > 0 && block.cycles > 0
        ? binary(wordCell("now"), ">", wordCell("limit"))
        : 0,
    ]);
    if (typeof doubts === "number" && doubts !== 0) return (this.#decline(), false);
    block.when(doubts, this.#decline);
    for (const own of this.#operands.inFlight[0])
      if (own.operation.control & Control.stores)
        this.#checkStore(own.result, taken === 0 ? pc : target);
    crossing(block);
    const fetched = select(taken, binary(target, "&", -windowBytes(share)), window | 0);
    this.#operands.shift(computed, this.#access(fourth, fetched), fifth?.needsStage6 ?? false);
    this.#count();
    if (taken === 1) return (this.#jump(target), false);
    block.when(taken, () => this.#jump(target));
    this.#state = this.#after(decoded, next, false);
    return true;
  }

  #branch(issue: Issue | undefined): Branch {
    if (!issue || issue.branch === EMPTY) return NO_BRANCH;
    const flow = flowOf(issue.branch);
    if (flow === "toLink") return { taken: 1, target: this.#operands.read(LINK) };
    const target = (issue.next + branchField(issue.branch) * BRANCH_UNIT) | 0;
    if (flow === "relative") return { taken: 1, target };
    const flag = this.#operands.flag(extract(issue.branch, "bs"));
    return { taken: flow === "ifTrue" ? flag : this.block.hold(binary(flag, "^", 1)), target };
  }

  #compute(operation: Operation): Carried {
    const { block } = this;
    const { syllable, control, immediate, flag } = operation;
    const y = (): Expression => this.#operands.read(sourceY(syllable, control));
    const operands = [
      () => this.#operands.read(sourceX(syllable, control)),
      () => (control & Control.usesImmediate ? immediate : y()),
      () => this.#operands.flag(flagRead(syllable)),
    ];
    const result = block.compute(resultOf(syllable), operands);
    if (control & Control.writesCarry)
      return { operation, result, extra: block.compute(carryOf(syllable), operands) };
    return { operation, result, extra: flag >= 0 ? result : control & Control.stores ? y() : 0 };
  }

  /** Not zero if what stage 3 has computed is for the clocked engine. */
  #doubt({ operation: { control, destination }, result }: Carried): Expression {
    const { guard, memory } = this.shop;
    if (destination === STACK_POINTER) return guard.doubtTest(() => result);
    if (!(control & Control.memory)) return 0;
    const below = Math.max(0, guard.nullEnd - memory.region.base);
    const allowed = { base: memory.region.base + below, size: memory.region.size - below };
    return anyOf([misalignment(result, kindOf(control)), outside(allowed, result)]);
  }

  /** A store may not change code, nor words that the core has fetched or is fetching. */
  #checkStore(address: Expression, target: Expression): void {
    const { block } = this;
    const { words, guard } = this.shop;
    const { share, pc } = this.#state;
    const size = windowBytes(share);
    const around = (start: Expression): Expression =>
      binary(binary(address, "-", binary(start, "&", -size)), "<u", WINDOWS_AHEAD * size);
    const windows = (start: number): [number, number] => [
      start - (start % size),
      start - (start % size) + WINDOWS_AHEAD * size,
    ];
    words.watch(...windows(pc));
    if (typeof target === "number") words.watch(...windows(target >>> 0));
    const objects = (at: number, near: number): number =>
      +(near || words.has(at >>> 0) || guard.objectsTo(at >>> 0, true));
    block.when(
      anyOf([words.watchTest(address), typeof target === "number" ? 0 : around(target)]),
      () => {
        block.when(
          block.call(objects, address, anyOf([around(pc | 0), around(target)])),
          this.#decline,
        );
      },
    );
  }

  /** Makes the requests of stages 1 and 4, and returns stage 4 with what its loads have read. */
  #access(issue: Issue | undefined, window: Expression): Carried[] {
    const [stage] = this.#operands.inFlight;
    const accessing = stage.filter(({ operation }) => issue?.accesses.includes(operation));
    const accesses = accessing.map(({ operation, result, extra }) => ({
      kind: kindOf(operation.control),
      address: result,
      value: extra,
    }));
    const read = this.shop.memories.request(this.block, this.#state.share, window, accesses);
    return stage.map((own) =>
      accessing.includes(own)
        ? { operation: own.operation, result: read[accessing.indexOf(own)], extra: 0 }
        : own,
    );
  }

  #count(): void {
    const { block } = this;
    const { core, retired } = this.shop;
    const { share, stages } = this.#state;
    const [committing, retiring] = [issueIn(stages[2]), issueIn(stages[3])];
    block.cycles++;
    block.count(core.context[share.context].pipeline.cycles.bins[slotOf(stages[2])]);
    if (retiring) {
      block.count(retired.issues);
      block.count(retired.syllables, retiring.syllables);
      block.count(retired.nops, retiring.nops);
    }
    if (!committing) return;
    block.last = committing.address;
    block.count(core.monitor.executionCycles);
    block.count(core.monitor.tally[share.context].executing);
    for (const { lane } of committing.operations) block.count(core.lane[lane].operations);
  }

  #after(entering: Stage, pc: number, doubleFetch: boolean, before = this.#state): RvexState {
    const [third, fourth, fifth] = before.stages;
    const stages = [entering, third, fourth, fifth] as const;
    const committed = issueIn(fifth);
    const from = committed
      ? this.shop.guard.origin(committed.address, oldestOf({ pc, stages }))
      : before.from;
    return { share: before.share, pc, doubleFetch, stages, from };
  }

  #jump(target: Expression): void {
    const before = this.#state;
    const stateAt = (address: number): RvexState =>
      this.#after(Slot.branch, address, address % windowBytes(before.share) !== 0, before);
    this.#operands.put(stateAt(0));
    if (typeof target !== "number") return this.block.jump(target, stateAt);
    this.block.joins.add(target >>> 0);
    this.block.goTo(stateAt(target >>> 0));
  }
}
