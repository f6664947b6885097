/** Keeps the guard informed while translated code runs, and that code away from what it objects to. */
import type { Block } from "./block.js";
import { binary, type Expression } from "./code/ir.js";
import { Word, wordCell, type Heap } from "./heap.js";
import type { Oversight } from "./oversight.js";

export class GuardLiaison {
  readonly nullEnd: number;

  constructor(
    private readonly heap: Heap,
    private readonly guard: Oversight | undefined,
  ) {
    this.nullEnd = guard?.nullEnd ?? 0;
  }

  /** `from`, if the guard has to know that `to` commits behind it. */
  origin(from: number, to: number): number | undefined {
    return this.guard?.crosses(from, to) ? from : undefined;
  }

  /** The same for the next instruction to commit at a hand-over; -1 before the first of all. */
  originNow(context: number, to: number): number | undefined {
    const last = this.guard?.footprints(context).last ?? 0;
    return last < 0 ? -1 : this.origin(last, to);
  }

  /**
   * What writes the code that tells the guard; undefined if the guard would object. `branch` leads
   * to `to`, and lies before `from` where there are delay slots.
   */
  crossing(
    context: number,
    from: number | undefined,
    to: number,
    branch?: number,
  ): ((block: Block) => void) | undefined {
    if (from === undefined || !this.guard?.crosses(from, to)) return () => undefined;
    const tell = this.guard.crossing(context, branch ?? from, to);
    return tell && ((block) => void block.call(() => (tell(), 0)));
  }

  objectsTo(address: number, store: boolean): boolean {
    const { guard } = this;
    if (!guard) return false;
    return address < guard.nullEnd || (store && address < guard.codeEnd && guard.isCode(address));
  }

  /** Whether a stack pointer may lie below its stack. Start-up code has none yet. */
  doubts(context: number, pointer: number): boolean {
    return !!this.guard && pointer !== 0 && ((pointer - this.guard.stackLimit(context)) | 0) < 0;
  }

  /** The same, in translated code. */
  doubtTest(pointer: () => Expression): Expression {
    if (!this.guard) return 0;
    const below = binary(binary(pointer(), "-", wordCell("stackLimit")), "<", 0);
    return binary(below, "&", binary(pointer(), "!==", 0));
  }

  enter(context: number): void {
    if (!this.guard) return;
    this.heap.words[Word.stackLimit] = this.guard.stackLimit(context);
    this.heap.words[Word.last] = this.guard.footprints(context).last;
  }

  leave(context: number): void {
    if (this.guard) this.guard.footprints(context).last = this.heap.words[Word.last] >>> 0;
  }
}
