/** Translates a block of `vex` instructions: the work of `Cluster` and `Sequencer`, done ahead. */
import { Outcome } from "../../hardware/clustered/branch-resolver.js";
import type { Part, Plan, Step } from "../../hardware/clustered/plan.js";
import { CONDITION_CODE, FLAG_CODE } from "../../hardware/clustered/register-file.js";
import { Doing, NO_FLAG } from "../../hardware/clustered/signals.js";
import type { Vex } from "../../hardware/cores/vex.js";
import {
  carryOf,
  Control,
  controlOf,
  flagRead,
  flowOf,
  resultOf,
} from "../../hardware/lanes/lane-control.js";
import type { Memory } from "../../hardware/memory/memory.js";
import { STACK_POINTER } from "../../isa/vex/effects.js";
import { SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import type { BlockWriter } from "../block.js";
import { binary, type Expression } from "../code/ir.js";
import type { GuardLiaison } from "../guard-liaison.js";
import { inTurn, type AccessWriter } from "./accesses.js";
import type { Data } from "./data.js";
import type { Fetch } from "./fetch.js";
import type { Plans } from "./plans.js";
import { BlockRegisters, type HeapRegisters, type Result } from "./registers.js";
import { CODES, MAX_PENDING, type VexState } from "./state.js";

/** A block ends with the instruction that takes it to so many cycles. */
export const BLOCK_CYCLES = 128;
/** The most results of one operation: a sum, and its carry for each of two readers. */
const MOST_RESULTS = 3;

export interface Workshop {
  readonly core: Vex;
  readonly memory: Memory;
  readonly plans: Plans;
  readonly registers: HeapRegisters;
  readonly guard: GuardLiaison;
  readonly fetch: Fetch;
  readonly data: Data;
  readonly accesses: AccessWriter;
}

const numberOf = (cluster: number, code: number): number => cluster * CODES + code;

export class VexTranslator {
  readonly #registers: BlockRegisters;
  readonly #fetch: ReturnType<Fetch["fetcher"]>;
  #state: VexState;
  #results: Result[];
  /** The last value of the stack pointer that the guard would accept. */
  #stackPointer: Expression | undefined;

  constructor(
    private readonly shop: Workshop,
    private readonly block: BlockWriter<VexState>,
    start: VexState,
  ) {
    this.#registers = new BlockRegisters(shop.registers, block);
    this.#fetch = shop.fetch.fetcher(block);
    this.#state = start;
    this.#results = this.#registers.advance(this.#registers.take(start.pending), 0, "main");
  }

  translate(): void {
    const { block } = this;
    for (let { pc } = this.#state; this.#instruction(); { pc } = this.#state) {
      if (block.endsBetween(pc, this.#state.pc) || block.cycles >= BLOCK_CYCLES)
        return block.goTo(this.#saved());
    }
  }

  #saved(): VexState {
    const { pc, from, reads } = this.#state;
    return { pc, from, reads, pending: this.#registers.put(this.#results) };
  }

  readonly #decline = (): void => this.block.decline(this.#saved());

  /** Returns whether the block can go on behind it. */
  #instruction(): boolean {
    const { shop, block } = this;
    const { pc, from, reads } = this.#state;
    const plan = this.#plan(pc);
    const crossing = shop.guard.crossing(0, from, pc);
    if (!plan || !crossing) return (this.#decline(), false);
    const [part] = plan.parts;
    const end = pc + plan.words.length * SYLLABLE_BYTES;
    this.#fetch(pc, end, this.#decline);
    const target = part.branch ? this.#targetOf(part.branch) : end;
    block.when(binary(target, "&", SYLLABLE_BYTES - 1), this.#decline);
    if (typeof target !== "number" && shop.fetch.racesWrites)
      block.when(
        block.call((to) => +!shop.fetch.claim(to >>> 0), target),
        this.#decline,
      );
    const loaded = this.#access(part, end, target);
    const results = [...this.#results, ...this.#compute(part), ...loaded];
    crossing(block);
    block.count(shop.memory.reads, reads);
    this.#count(plan, end);
    return this.#moveOn(plan, results, end, target);
  }

  /** Undefined for an instruction that is left to the clocked engine. */
  #plan(pc: number): Plan | undefined {
    const plan = this.shop.plans.at(pc);
    if (!plan) return undefined;
    const crowded = this.#results.length + MOST_RESULTS * plan.operations > MAX_PENDING;
    return crowded || this.#races(plan.parts[0]) ? undefined : plan;
  }

  /** Whether a load and another write go to one register, and a miss could change their order. */
  #races({ accesses, lanes, copies }: Part): boolean {
    const written = (step: Step): number => numberOf(step.cluster, step.destination);
    const others = (): number[] => [
      ...[...lanes, ...copies.map(({ step }) => step)].map(written),
      ...this.#results.map(({ register }) => register),
    ];
    return accesses.some(
      (load) =>
        load.destination !== 0 &&
        (accesses.some((other) => other !== load && written(other) === written(load)) ||
          (load.latency <= 1 && others().includes(written(load)))),
    );
  }

  #read(cluster: number, code: number): Expression {
    return this.#registers.read(numberOf(cluster, code));
  }

  #targetOf({ syllable, y, operation }: Step): Expression {
    return flowOf(syllable) === "toLink" ? this.#read(0, y) : operation.immediate | 0;
  }

  #access(part: Part, end: number, target: Expression): Result[] {
    const { block, shop } = this;
    const steps = part.accesses
      .filter((own) => !own.prefetch || shop.data.takesPrefetches)
      .sort(inTurn);
    if (steps.length === 0) return [];
    if (steps.some(({ dismissible }) => !dismissible)) this.#checkStack();
    const accesses = steps.map((step) => ({
      step,
      address: block.hold(binary(this.#read(step.cluster, step.x), "+", step.immediate)),
      value: this.#read(step.cluster, step.y),
    }));
    const values = shop.accesses.write(block, accesses, { end, target }, this.#decline);
    const results: Result[] = [];
    steps.forEach(({ cluster, destination, latency }, at) => {
      if (destination)
        results.push({
          register: numberOf(cluster, destination),
          steps: latency,
          value: values[at],
        });
    });
    return results;
  }

  #checkStack(): void {
    const doubt = this.shop.guard.doubtTest(() => this.#read(0, STACK_POINTER));
    if (doubt === 0 || this.#read(0, STACK_POINTER) === this.#stackPointer) return;
    this.#stackPointer = this.#read(0, STACK_POINTER);
    this.block.when(doubt, this.#decline);
  }

  #compute({ lanes, copies }: Part): Result[] {
    const { block } = this;
    const results: Result[] = [];
    const deliver = (cluster: number, code: number, steps: number, value: Expression): void =>
      void results.push({ register: numberOf(cluster, code), steps, value });
    for (const step of lanes) {
      const { cluster, syllable, destination, latency, flag } = step;
      const { toSelect, toBranch } = this.shop.core.cluster[cluster].registers;
      const control = controlOf(syllable);
      const operands = [
        () => this.#read(cluster, step.x),
        () => (control & Control.usesImmediate ? step.immediate | 0 : this.#read(cluster, step.y)),
        () => this.#read(cluster, FLAG_CODE + 8 * step.flags + flagRead(syllable)),
      ];
      if (!destination && flag === NO_FLAG) continue;
      const result = block.compute(resultOf(syllable), operands);
      if (destination) deliver(cluster, destination, latency, result);
      if (flag === NO_FLAG) continue;
      const carries = control & Control.writesCarry;
      const bit = carries ? block.compute(carryOf(syllable), operands) : result;
      deliver(cluster, FLAG_CODE + flag, toSelect, bit);
      deliver(cluster, CONDITION_CODE + flag, carries ? toBranch : latency, bit);
    }
    for (const { step, from } of copies) {
      const { copyLatency } = this.shop.core.cluster[step.cluster].registers;
      if (step.destination)
        deliver(step.cluster, step.destination, copyLatency, this.#read(from, step.x));
    }
    return results;
  }

  #count({ parts: [part], idle, operations }: Plan, end: number): void {
    const { block } = this;
    const { sequencer, cluster } = this.shop.core;
    const { bins } = sequencer.widths;
    for (const step of [...part.lanes, ...part.accesses, ...part.copies.map((copy) => copy.step)])
      block.count(cluster[step.cluster].registers.operations);
    for (const step of part.accesses)
      if (!step.prefetch) block.count(cluster[step.cluster].memoryUnit[step.unit].accesses);
    block.count(bins[Math.min(operations, bins.length - 1)]);
    block.count(sequencer.nops, idle);
    this.shop.fetch.countIssue(block, this.#state.pc, end);
    this.#spend(Doing.issue, 1);
    block.last = this.#state.pc;
  }

  #spend(doing: number, cycles: number): void {
    this.block.count(this.shop.core.sequencer.cycles.bins[doing], cycles);
    this.block.cycles += cycles;
  }

  #moveOn(plan: Plan, results: Result[], end: number, target: Expression): boolean {
    const { block, shop } = this;
    const { branch, tested } = plan.parts[0];
    const { pc } = this.#state;
    const { branches, conditional } = shop.core.sequencer;
    if (branch && tested === NO_FLAG) return (this.#jump(results, target), false);
    if (branch) {
      const condition = this.#read(branch.operation.sourceCluster, CONDITION_CODE + tested);
      const taken = flowOf(branch.syllable) === "ifTrue" ? condition : binary(condition, "===", 0);
      block.when(taken, () => {
        block.count(conditional);
        this.#jump(results, target);
      });
      block.count(branches.bins[Outcome.notTaken]);
    }
    this.#spend(Doing.xnop, plan.idle);
    block.count(shop.memory.reads, shop.fetch.readsBetween(pc, end));
    this.#results = this.#registers.advance(results, 1 + plan.idle, "main");
    this.#state = { pc: end, from: shop.guard.origin(pc, end), reads: 0, pending: [] };
    return true;
  }

  /** Latencies stand still during the penalty, and the instruction's `xnop` is left behind. */
  #jump(results: Result[], target: Expression): void {
    const { block } = this;
    const { core, guard, fetch, memory } = this.shop;
    const { pc } = this.#state;
    const pending = this.#registers.put(this.#registers.advance(results, 1, "leaving"));
    const stateAt = (next: number, reads: number): VexState => ({
      pc: next,
      pending,
      from: guard.origin(pc, next),
      reads,
    });
    block.count(core.sequencer.branches.bins[Outcome.taken]);
    this.#spend(Doing.branch, core.design.branchPenalty);
    if (typeof target !== "number")
      return block.jump(target, (next) => stateAt(next, fetch.readsBetween(pc, next)));
    block.count(memory.reads, fetch.readsBetween(pc, target >>> 0));
    block.joins.add(target >>> 0);
    block.goTo(stateAt(target >>> 0, 0));
  }
}
