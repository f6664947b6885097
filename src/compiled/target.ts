/** What the engine needs of a core family, and what it gives one. */
import type { Board } from "../hardware/board.js";
import type { Memory } from "../hardware/memory/memory.js";
import type { Machine } from "../machine/machine.js";
import type { BlockWriter } from "./block.js";
import type { Heap, Language } from "./heap.js";
import type { Oversight } from "./oversight.js";
import type { TranslatedWords } from "./translated-words.js";

export interface Site extends Board {
  readonly machine: Machine;
  /** The one that programs for VEX are linked for. Their translated code reaches no other. */
  readonly memory: Memory;
  readonly memories: readonly Memory[];
  readonly oversight: Oversight | undefined;
  readonly language: Language | undefined;
}

/** A machine that the compiled engine has no model of. The message completes "since …". */
export class Unsupported extends Error {}

/**
 * A core and its caches in the compiled engine. A `State` is what translation can know of a cycle:
 * where the core is, and which results are under way. Their values are in the heap.
 */
export interface Target<State> {
  readonly heap: Heap;
  readonly words: TranslatedWords;
  /** The most cycles that can pass behind `Word.limit`. */
  readonly margin: number;
  /** Where the hardware stands now, if translated code could go on from there. It changes nothing. */
  capture(): State | undefined;
  /** Copies the hardware's values into the heap. */
  enter(state: State): void;
  /** Sets the hardware to what it would be after so many cycles. */
  leave(state: State, cycles: number): void;
  keyOf(state: State): string;
  translate(state: State, block: BlockWriter<State>): void;
}
