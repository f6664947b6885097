/** What changes by a fixed step in each iteration of a loop, and how many iterations are certain. */
import { isPowerOfTwo, lowestOne } from "../../support/numbers.js";
import { withConstant, type FoldingBuilder } from "./folding-builder.js";
import { instructionsOf, phisOf } from "./flow.js";
import { isInstruction, word, wordOf, ZERO } from "./ir.js";
import type { Block, Instruction, Phi, Value } from "./ir.js";
import { exitsOf, preheaderOf, type Loop } from "./loops.js";
import { EXCHANGED, INVERSE, isComparison, type Comparison } from "./opcodes.js";

export interface InductionVariable {
  readonly phi: Phi;
  readonly start: Value;
  readonly step: Value;
  /** Its value for the next iteration. */
  readonly next: Instruction;
}

/** A branch that stays in the loop while `counter + offset` has this relation to `bound`. */
export interface CountedExit {
  readonly block: Block;
  readonly counter: InductionVariable;
  readonly step: number;
  readonly offset: number;
  readonly relation: Comparison;
  readonly bound: Value;
}

const RISING: readonly Comparison[] = ["ne", "slt", "sle", "ult", "ule"];
const FALLING: readonly Comparison[] = ["ne", "sgt", "sge", "ugt", "uge"];

/** The blocks that no edge inside the loop passes over. */
function spineOf({ blocks }: Loop): Set<Block> {
  const places = new Map(blocks.map((block, place) => [block, place]));
  const spine = new Set<Block>();
  let furthest = 0;
  blocks.forEach((block, place) => {
    if (place >= furthest) spine.add(block);
    for (const target of block.end.targets) furthest = Math.max(furthest, places.get(target) ?? 0);
  });
  return spine;
}

/** A loop with a preheader and one latch. */
export class SimpleLoop {
  readonly variables = new Map<Value, InductionVariable>();
  readonly #inside: Set<Value>;
  #spine: ReadonlySet<Block> | undefined;

  static from(loop: Loop): SimpleLoop | undefined {
    const preheader = preheaderOf(loop);
    if (!preheader || loop.latches.length > 1) return undefined;
    return new SimpleLoop(loop, preheader, loop.latches[0]);
  }

  private constructor(
    readonly loop: Loop,
    readonly preheader: Block,
    readonly latch: Block,
  ) {
    this.#inside = new Set(this.instructions);
    for (const phi of phisOf(loop.header)) {
      const next = this.nextOf(phi);
      if (next.op !== "add" || !next.args.includes(phi)) continue;
      const step = next.args[next.args[0] === phi ? 1 : 0];
      const start = phi.args[phi.from.indexOf(preheader)];
      if (this.isInvariant(step)) this.variables.set(phi, { phi, start, step, next });
    }
  }

  get instructions(): Instruction[] {
    return instructionsOf(this.loop.blocks);
  }

  isInvariant(value: Value): boolean {
    return !this.#inside.has(value);
  }

  nextOf(phi: Phi): Value {
    return phi.args[phi.from.indexOf(this.latch)];
  }

  /** Whether each whole iteration runs the block. */
  alwaysRuns(block: Block): boolean {
    return (this.#spine ??= spineOf(this.loop)).has(block);
  }

  /** The last exit that depends on nothing but a counter. */
  countedExit(): CountedExit | undefined {
    for (const [block] of exitsOf(this.loop).reverse()) {
      const exit = this.#asCounted(block);
      if (exit && this.alwaysRuns(block)) return exit;
    }
    return undefined;
  }

  #asCounted(block: Block): CountedExit | undefined {
    const { op, args, targets } = block.end;
    const [test] = args;
    if (op !== "branch" || !isInstruction(test) || !isComparison(test.op)) return undefined;
    const staying = this.loop.members.has(targets[0]) ? test.op : INVERSE[test.op];
    const exchanged = this.isInvariant(test.args[0]);
    const [tested, bound] = exchanged ? test.args.toReversed() : test.args;
    const relation = exchanged ? (EXCHANGED[staying] as Comparison) : staying;
    const [phi, offset] = withConstant(tested, "add") ?? [tested, 0];
    const counter = this.variables.get(phi);
    const step = counter && wordOf(counter.step);
    if (!counter || !step || !this.isInvariant(bound)) return undefined;
    if (!(step > 0 ? RISING : FALLING).includes(relation)) return undefined;
    return { block, counter, step, offset, relation, bound };
  }
}

/**
 * How many times the exit is certain not to be taken, or undefined if that needs a division. The
 * counter cannot wrap before it has covered its distance to the bound, so no overflow is assumed away.
 */
export function certainPasses(exit: CountedExit, build: FoldingBuilder): Value | undefined {
  const { counter, step, offset, relation, bound } = exit;
  const first = build.binary("add", counter.start, offset);
  const size = Math.abs(step);
  const [from, to] = step > 0 ? [first, bound] : [bound, first];
  const distance = build.binary("sub", to, from);
  const divided = (value: Value): Value | undefined => {
    if (value.op === "constant") return word(Math.floor((value.word >>> 0) / size));
    return isPowerOfTwo(size) ? build.binary("lshr", value, lowestOne(size)) : undefined;
  };
  if (relation === "ne") return divided(distance);
  const further = divided(build.binary("add", distance, relation.endsWith("e") ? 0 : -1));
  const passes = build.compare(relation, first, bound);
  return further && build.select(passes, build.binary("add", further, 1), ZERO);
}
