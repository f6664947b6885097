import type { Counter } from "../kernel/index.js";
import type { Expression, Statement } from "./code/ir.js";
import { RoutineWriter } from "./code/routine-writer.js";
import { templateOf, type Operand, type Semantics } from "./code/semantics.js";
import { wordCell, type Heap } from "./heap.js";

/** The most instructions of a block. */
export const BLOCK_INSTRUCTIONS = 48;
/** With fewer, it runs on through a join, and so repeats the code behind that. */
const SHORTEST_BLOCK = 6;
/** Paths that have no join in common still come to the same blocks, at multiples of this. */
const SPAN_BYTES = 1024;

/** Counts along a path through a block, latest first. Paths share what they have in common. */
export interface Tally {
  readonly counter: Counter;
  readonly amount: number;
  readonly before: Tally | undefined;
}

/** A way out of a block, with all that is fixed about the path to it. */
export interface Exit<State> {
  readonly cycles: number;
  readonly tally: Tally | undefined;
  /** The instruction that committed last, or -1 if none has in this block. */
  readonly last: number;
  /** The state behind it. Only an indirect jump has a target. */
  readonly next: (target: number) => State;
  readonly kind: "direct" | "indirect" | "declined";
}

/**
 * Writes a block: a run of instructions with one way in and many out. What a path costs and counts
 * is known here, so the code only says which exit it took.
 */
export class BlockWriter<State> extends RoutineWriter {
  /** Along the path that is being written. */
  cycles = 0;
  last = -1;
  /** Written so far. */
  instructions = 0;
  #tally: Tally | undefined;

  /**
   * `joins` are the targets of the branches that have been seen. `register` takes an exit, and
   * returns what the routine answers with to name it.
   */
  constructor(
    private readonly heap: Heap,
    readonly joins: Set<number>,
    private readonly register: (exit: Exit<State>) => number,
  ) {
    super();
  }

  /** Counts the instruction at `from`, and says whether the block should end before that at `to`. */
  endsBetween(from: number, to: number): boolean {
    const joins = ++this.instructions >= SHORTEST_BLOCK && this.joins.has(to);
    const leavesSpan = Math.floor(from / SPAN_BYTES) !== Math.floor(to / SPAN_BYTES);
    return joins || leavesSpan || this.instructions === BLOCK_INSTRUCTIONS;
  }

  /** A number costs nothing at run time. */
  count(counter: Counter, amount: Expression = 1): void {
    if (typeof amount !== "number") this.add(this.heap.meters.cellFor(counter), amount);
    else if (amount !== 0) this.#tally = { counter, amount, before: this.#tally };
  }

  /** Calls a function of ours. */
  call(service: Heap["services"][number], ...operands: Expression[]): Expression {
    const [a = 0, b = 0, c = 0, d = 0] = operands as (Expression | undefined)[];
    const number = this.heap.services.push(service) - 1;
    return this.hold({ kind: "helper", operands: [number, a, b, c, d] });
  }

  /** What a row of the instruction table makes of its operands. */
  compute(semantics: Semantics, operands: readonly Operand[]): Expression {
    const template = templateOf(semantics);
    if (template) return this.hold(template(operands));
    return this.call(semantics, ...operands.slice(0, semantics.length).map((own) => own()));
  }

  goTo(state: State): void {
    this.#exit("direct", () => state);
  }

  jump(target: Expression, next: (target: number) => State): void {
    this.assign(wordCell("target"), target);
    this.#exit("indirect", next);
  }

  /** Leaves what comes next to the clocked engine. */
  decline(state: State): void {
    this.#exit("declined", () => state);
  }

  /** What a branch of the code counts belongs only to the exits inside it. */
  protected override nested(write: () => void): Statement[] {
    const [cycles, last, tally] = [this.cycles, this.last, this.#tally];
    const statements = super.nested(write);
    this.cycles = cycles;
    this.last = last;
    this.#tally = tally;
    return statements;
  }

  #exit(kind: Exit<State>["kind"], next: Exit<State>["next"]): void {
    const { cycles, last } = this;
    this.return(this.register({ cycles, tally: this.#tally, last, next, kind }));
  }
}

/** For code that adds to a block, but writes no exit. */
export type Block = BlockWriter<never>;
