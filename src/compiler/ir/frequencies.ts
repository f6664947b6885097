import { Predecessors, successorsOf } from "./flow.js";
import type { Block, IrFunction } from "./ir.js";

const ASSUMED_TRIPS = 8;
const HIGHEST_FREQUENCY = 1e12;
const NEVER = 1e-4;

/** Loops, and a static estimate of how often each block runs for one call. */
export class Frequencies {
  readonly predecessors: Predecessors;
  readonly #position = new Map<Block, number>();
  readonly #depth = new Map<Block, number>();
  readonly #frequency = new Map<Block, number>();
  readonly #headers = new Set<Block>();

  constructor(body: IrFunction) {
    this.predecessors = new Predecessors(body);
    body.blocks.forEach((block, position) => this.#position.set(block, position));
    for (const block of body.blocks) this.#findLoop(block);
    this.#frequency.set(body.blocks[0], 1);
    for (const block of body.blocks) this.#spread(block);
  }

  of(block: Block): number {
    return this.#frequency.get(block) ?? 0;
  }

  /** The number of loops around a block. */
  depthOf(block: Block): number {
    return this.#depth.get(block) ?? 0;
  }

  isBackEdge(from: Block, to: Block): boolean {
    return (this.#position.get(to) ?? 0) <= (this.#position.get(from) ?? 0);
  }

  /** Each successor, with the probability that it comes next. */
  successorsOf(block: Block): [Block, number][] {
    const targets = successorsOf(block);
    const { probability } = block.end;
    const weights = targets.map((target, index) => {
      if (probability !== undefined) return index === 0 ? probability : 1 - probability;
      if (target.end.op === "unreachable") return NEVER;
      const depth =
        this.depthOf(target) - +(this.#headers.has(target) && !this.isBackEdge(block, target));
      return depth < this.depthOf(block) ? 1 : ASSUMED_TRIPS - 1;
    });
    const total = weights.reduce((sum, weight) => sum + weight, 0) || 1;
    return targets.map((target, index) => [target, weights[index] / total]);
  }

  #findLoop(header: Block): void {
    const work = this.predecessors.of(header).filter((latch) => this.isBackEdge(latch, header));
    if (work.length === 0) return;
    this.#headers.add(header);
    const members = new Set([header]);
    for (let block; (block = work.pop());) {
      // The second test keeps a loop with two entries from taking in all that lies before it.
      if (members.has(block) || !this.isBackEdge(block, header)) continue;
      members.add(block);
      for (const source of this.predecessors.of(block)) work.push(source);
    }
    for (const member of members) this.#depth.set(member, this.depthOf(member) + 1);
  }

  #spread(block: Block): void {
    const trips = this.#headers.has(block) ? ASSUMED_TRIPS : 1;
    const own = Math.min(HIGHEST_FREQUENCY, this.of(block) * trips);
    this.#frequency.set(block, own);
    for (const [next, probability] of this.successorsOf(block)) {
      if (!this.isBackEdge(block, next))
        this.#frequency.set(next, this.of(next) + own * probability);
    }
  }
}
