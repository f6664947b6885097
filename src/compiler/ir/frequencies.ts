/**
 * How often each block runs for one call. Probabilities come from a profile or a pragma, or else
 * from rules after Ball and Larus, "Branch Prediction for Free". They are spread as by Wu and
 * Larus, "Static Branch Frequency and Program Profile Analysis".
 */
import { successorsOf } from "./flow.js";
import { wordOf, type Block, type IrFunction, type Terminator } from "./ir.js";
import { exitsOf, Loops, type Loop } from "./loops.js";

const ASSUMED_TRIPS = 16;
const MOST_TRIPS = 1e6;
const HIGHEST_FREQUENCY = 1e12;
const NEVER = 1e-4;
/** That two values are equal, or that one is negative. */
const SPECIAL_CASE = 0.35;

/** That the condition of a branch holds, by its looks. */
function guess({ args: [condition] }: Terminator): number {
  if (condition.op === "eq") return SPECIAL_CASE;
  if (condition.op === "ne") return 1 - SPECIAL_CASE;
  if (condition.op === "slt" && Math.abs(wordOf(condition.args[1]) ?? 2) <= 1) return SPECIAL_CASE;
  if (condition.op === "sgt" && Math.abs(wordOf(condition.args[1]) ?? 2) <= 1)
    return 1 - SPECIAL_CASE;
  return 0.5;
}

export class Frequencies extends Loops {
  readonly #successors = new Map<Block, [Block, number][]>();
  readonly #exitCounts = new Map<Loop, number>();
  readonly #trips = new Map<Block, number>();
  readonly #frequencies: ReadonlyMap<Block, number>;

  constructor(body: IrFunction) {
    super(body);
    for (const loop of this.all) this.#exitCounts.set(loop, exitsOf(loop).length);
    for (const block of body.blocks) this.#successors.set(block, this.#estimate(block));
    for (const { header, blocks } of this.all.toReversed()) {
      const { again } = this.#spread(blocks);
      this.#trips.set(header, 1 / Math.max(1 / MOST_TRIPS, 1 - again));
    }
    this.#frequencies = this.#spread(body.blocks).frequencies;
  }

  frequencyOf(block: Block): number {
    return this.#frequencies.get(block) ?? 0;
  }

  /** The iterations for each entry. */
  tripsOf({ header }: Loop): number {
    return this.#trips.get(header) ?? 1;
  }

  /** Each successor, with the probability that it comes next. */
  successorsOf(block: Block): readonly [Block, number][] {
    return this.#successors.get(block) ?? [];
  }

  #estimate(block: Block): [Block, number][] {
    const targets = successorsOf(block);
    const weights = targets.length > 1 ? this.#weights(block, targets) : [1];
    const total = weights.reduce((sum, weight) => sum + Math.max(NEVER, weight), 0);
    return targets.map((target, index) => [target, Math.max(NEVER, weights[index]) / total]);
  }

  #weights(block: Block, targets: readonly Block[]): number[] {
    const { end } = block;
    const { probability, counts } = end;
    if (probability !== undefined) return [probability, 1 - probability];
    if (counts) {
      const sums = new Map<Block, number>();
      end.targets.forEach((own, at) => sums.set(own, (sums.get(own) ?? 0) + counts[at]));
      return targets.map((target) => sums.get(target) ?? 0);
    }
    const loop = this.of(block);
    const staying = targets.filter((target) => loop?.members.has(target) ?? true).length;
    const trips = Math.max(1, loop?.header.loop?.trips ?? ASSUMED_TRIPS);
    const exits = loop ? (this.#exitCounts.get(loop) as number) : 0;
    return targets.map((target, index) => {
      if (target.end.op === "unreachable") return 0;
      if (staying < targets.length)
        return loop?.members.has(target) ? (trips * exits - 1) / staying : 1;
      if (end.op !== "branch") return 1;
      return index === 0 ? guess(end) : 1 - guess(end);
    });
  }

  /** For one run of the first block: those of the others, and the probability of coming back. */
  #spread(blocks: readonly Block[]): { frequencies: Map<Block, number>; again: number } {
    const frequencies = new Map([[blocks[0], 1]]);
    let again = 0;
    for (const block of blocks) {
      const entered = frequencies.get(block) ?? 0;
      const own = Math.min(HIGHEST_FREQUENCY, entered * (this.#trips.get(block) ?? 1));
      frequencies.set(block, own);
      for (const [next, probability] of this.successorsOf(block)) {
        if (next === blocks[0]) again += own * probability;
        else if (!this.isBackEdge(block, next))
          frequencies.set(next, (frequencies.get(next) ?? 0) + own * probability);
      }
    }
    return { frequencies, again };
  }
}
