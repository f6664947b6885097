/** Dominators, after Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm". */
import type { Predecessors } from "./flow.js";
import type { Block, IrFunction } from "./ir.js";

export class Dominators {
  readonly #blocks: readonly Block[];
  readonly #positions: ReadonlyMap<Block, number>;
  readonly #parents: number[] = [0];
  /** A block's descendants have the numbers from its own, in a walk of the tree, up to its `size`. */
  readonly #numbers: number[] = [0];
  readonly #sizes: number[];

  /** The blocks must be in reverse postorder. */
  constructor(
    { blocks }: IrFunction,
    private readonly predecessors: Predecessors,
  ) {
    this.#blocks = blocks;
    this.#positions = new Map(blocks.map((block, position) => [block, position]));
    const parents = this.#parents;
    for (let changed = true; changed;) {
      changed = false;
      for (let at = 1; at < blocks.length; at++) {
        const parent = predecessors
          .of(blocks[at])
          .map((source) => this.#positionOf(source))
          .filter((source) => source < parents.length)
          .reduceRight((a, b) => this.#meet(a, b));
        changed ||= parents[at] !== parent;
        parents[at] = parent;
      }
    }
    const sizes = (this.#sizes = blocks.map(() => 1));
    for (let at = blocks.length - 1; at > 0; at--) sizes[parents[at]] += sizes[at];
    const used = blocks.map(() => 1);
    for (let at = 1; at < blocks.length; at++) {
      this.#numbers[at] = this.#numbers[parents[at]] + used[parents[at]];
      used[parents[at]] += sizes[at];
    }
  }

  /** Undefined for the entry. */
  parentOf(block: Block): Block | undefined {
    const at = this.#positionOf(block);
    return at === 0 ? undefined : this.#blocks[this.#parents[at]];
  }

  dominates(above: Block, below: Block): boolean {
    const at = this.#positionOf(above);
    const distance = this.#numbers[this.#positionOf(below)] - this.#numbers[at];
    return distance >= 0 && distance < this.#sizes[at];
  }

  /** The last block that every path to either passes. */
  common(a: Block, b: Block): Block {
    return this.#blocks[this.#meet(this.#positionOf(a), this.#positionOf(b))];
  }

  /** For each block, the joins where its dominance ends. */
  frontiers(): Map<Block, Block[]> {
    const frontiers = new Map(this.#blocks.map((block): [Block, Block[]] => [block, []]));
    for (const join of this.#blocks) {
      const end = this.parentOf(join);
      for (const source of this.predecessors.of(join)) {
        for (let at = source; at !== end; at = this.parentOf(at) as Block) {
          const own = frontiers.get(at) as Block[];
          if (own.at(-1) === join) break;
          own.push(join);
        }
      }
    }
    return frontiers;
  }

  #positionOf(block: Block): number {
    return this.#positions.get(block) as number;
  }

  #meet(first: number, second: number): number {
    let [a, b] = [first, second];
    while (a !== b) {
      if (a > b) a = this.#parents[a];
      else b = this.#parents[b];
    }
    return a;
  }
}
