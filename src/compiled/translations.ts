import { BlockWriter, type Exit } from "./block.js";
import type { Routine } from "./code/ir.js";
import { dispatcher, Field, Jump, JUMPS, jumpSlot, Link, RECORD_WORDS } from "./dispatcher.js";
import { Word } from "./heap.js";
import type { Target } from "./target.js";

const MAX_EXITS = 1 << 18;
/** More than one batch can have. With fewer left, all is translated anew. */
const SPARE_EXITS = 1 << 14;
/** A module costs as much as several blocks, so it takes those that may follow as well. */
const BATCH = 3;
/** In instructions. */
const COST_OF_BLOCK = 3;

/** The blocks that have been translated, and the links between them. */
export class Translations<State> {
  /** The instructions that it may still translate. */
  allowance = 0;
  /** `Link.none` for a block that would decline its first instruction, whatever the data. */
  readonly #blocks = new Map<string, number>();
  readonly #joins = new Set<number>();
  readonly #exits: Exit<State>[] = [];
  readonly #records: Int32Array;
  readonly #jumps: Int32Array;
  readonly #taken: Int32Array;
  readonly #dispatch: () => number;
  #routines = 1;

  constructor(private readonly target: Target<State>) {
    const { heap } = target;
    this.#records = heap.reserve(MAX_EXITS * RECORD_WORDS);
    this.#jumps = heap.reserve(JUMPS * RECORD_WORDS);
    this.#taken = heap.reserve(MAX_EXITS);
    this.#dispatch = heap.backEnd.install([dispatcher(this.#jumps, this.#taken)], 0);
  }

  /** Whether `clear` is due. */
  get spent(): boolean {
    return this.target.words.stale || this.#exits.length > MAX_EXITS - SPARE_EXITS;
  }

  clear(): void {
    this.#blocks.clear();
    this.#joins.clear();
    this.#exits.length = 0;
    this.#jumps.fill(0);
    this.#routines = 1;
    this.target.heap.services.length = 0;
    this.target.words.clear();
  }

  /** Runs up to `Word.limit`, or to what only the clocked engine can do, and returns that state. */
  run(start: State, first: number): State {
    const { words } = this.target.heap;
    let state = start;
    let routine = first;
    while (routine !== Link.none && words[Word.now] <= words[Word.limit]) {
      words[Word.block] = routine;
      const record = this.#dispatch();
      const { kind, next } = this.#exitAt(record);
      const target = words[Word.target];
      state = next(target >>> 0);
      if (kind === "declined" || this.spent) break;
      routine = this.routineAt(state);
      if (kind === "direct") words[(record >> 2) + Field.link] = routine;
      else this.#rememberJump(record, target, routine);
    }
    this.#count();
    return state;
  }

  #rememberJump(record: number, target: number, routine: number): void {
    const slot = jumpSlot(record, target);
    this.#jumps[slot + Jump.exit] = record;
    this.#jumps[slot + Jump.target] = target;
    this.#jumps[slot + Jump.link] = routine;
  }

  #exitAt(record: number): Exit<State> {
    return this.#exits[(record - this.#records.byteOffset) / (4 * RECORD_WORDS)];
  }

  /** Adds what the exits that were taken stand for to the hardware's counters. */
  #count(): void {
    const { words } = this.target.heap;
    for (let index = 0; index < words[Word.taken] >> 2; index++) {
      const record = this.#taken[index];
      const times = words[(record >> 2) + Field.taken];
      words[(record >> 2) + Field.taken] = 0;
      for (let entry = this.#exitAt(record).tally; entry; entry = entry.before)
        entry.counter.count += times * entry.amount;
    }
    words[Word.taken] = 0;
    this.target.heap.meters.settle();
  }

  /** `Link.none` if it cannot run from there. */
  routineAt(state: State): number {
    const key = this.target.keyOf(state);
    if (!this.#blocks.has(key) && this.allowance > 0) this.#translateFrom(state);
    return this.#blocks.get(key) ?? Link.none;
  }

  #translateFrom(first: State): void {
    const { target } = this;
    const routines: Routine[] = [];
    const wanted = [first];
    for (const state of wanted) {
      const key = target.keyOf(state);
      if (routines.length === BATCH) break;
      if (this.#blocks.has(key)) continue;
      const known = this.#exits.length;
      const writer = new BlockWriter<State>(target.heap, this.#joins, (exit) =>
        this.#register(exit),
      );
      target.translate(state, writer);
      const exits = this.#exits.slice(known);
      const barren = exits.every(({ kind, cycles }) => kind === "declined" && cycles === 0);
      const routine = barren ? Link.none : this.#routines + routines.push(writer.finish()) - 1;
      this.#blocks.set(key, routine);
      this.allowance -= writer.instructions + COST_OF_BLOCK;
      for (const { kind, next } of exits.reverse()) if (kind === "direct") wanted.push(next(0));
    }
    if (routines.length > 0) target.heap.backEnd.install(routines, this.#routines);
    this.#routines += routines.length;
  }

  #register(exit: Exit<State>): number {
    const at = (this.#exits.push(exit) - 1) * RECORD_WORDS;
    this.#records[at + Field.cycles] = exit.cycles;
    this.#records[at + Field.link] = exit.kind === "indirect" ? Link.indirect : Link.none;
    this.#records[at + Field.last] = exit.last;
    return this.#records.byteOffset + 4 * at;
  }
}
