import type { Expression } from "./code/ir.js";
import type { RoutineWriter } from "./code/routine-writer.js";
import { cellOf } from "./heap.js";

/** An area of the heap along the main path of a block, which reads no word of it twice. */
export class KnownWords {
  readonly #known = new Map<number, Expression>();

  constructor(
    private readonly area: Int32Array,
    private readonly code: RoutineWriter,
  ) {}

  read(index: number): Expression {
    const value = this.#known.get(index) ?? this.code.hold(cellOf(this.area, index));
    this.#known.set(index, value);
    return value;
  }

  write(index: number, value: Expression): void {
    const held = this.code.hold(value);
    this.code.assign(cellOf(this.area, index), held);
    this.#known.set(index, held);
  }
}
