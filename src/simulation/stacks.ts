import { valueOfSymbol, CONTEXT_STACK_BYTES, type Image } from "../binary/image.js";
import type { ContextView } from "./cores/core-view.js";

/** It grows down from `top`, and may reach `limit`. */
export interface Stack {
  readonly limit: number;
  readonly top: number;
}

/**
 * Where the library's start-up code puts the stack of each context: those of 1, 2 and so on at the
 * bottom of the whole, and that of 0 in all that lies above the ones which have started.
 */
export class Stacks {
  /** 0 with start-up code of the user's own, where any context may use any part. */
  readonly #contextBytes: number;
  /** For each context, a limit that holds whichever others start. */
  readonly #sureLimits: readonly number[];

  constructor(
    private readonly contexts: readonly ContextView[],
    image: Image,
    private readonly whole: Stack,
  ) {
    this.#contextBytes = valueOfSymbol(image, CONTEXT_STACK_BYTES) ?? 0;
    this.#sureLimits = contexts.map((_, context) =>
      this.#topOf(context > 0 ? context - 1 : contexts.length - 1),
    );
  }

  /** Whether its stack is one of those at the bottom. */
  isFurther(context: number): boolean {
    return context > 0 && this.#contextBytes > 0;
  }

  of(context: number): Stack {
    if (this.isFurther(context))
      return { limit: this.#topOf(context - 1), top: this.#topOf(context) };
    const highest = this.contexts.findLastIndex(({ stackPointer }) => stackPointer !== 0);
    return { limit: this.#topOf(Math.max(0, highest)), top: this.whole.top };
  }

  /** Start-up code has no stack yet. The differences are signed, as a vast frame wraps below zero. */
  isOverflow(context: number, stackPointer: number): boolean {
    if (stackPointer === 0 || ((stackPointer - this.#sureLimits[context]) | 0) >= 0) return false;
    return ((stackPointer - this.of(context).limit) | 0) < 0;
  }

  /** Of the stacks of contexts 1 to `last`. */
  #topOf(last: number): number {
    return this.whole.limit + last * this.#contextBytes;
  }
}
