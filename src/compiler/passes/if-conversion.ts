/**
 * Straightens the control flow. Where the arms of a branch are short and harmless, both run, and
 * selections replace the phis. Blocks that follow each other become one.
 *
 * Requires: every value is a word.
 */
import { Builder, jumpTo } from "../ir/builder.js";
import { instructionsOf, phisOf, reroutePhis } from "../ir/flow.js";
import { same, type Block, type Instruction, type IrFunction, type Value } from "../ir/ir.js";
import { isPure } from "../ir/opcodes.js";
import { Joiner } from "./join-blocks.js";

export interface IfConversionOptions {
  /** The most operations, selections included, that may take the place of a branch. */
  readonly budget: number;
  readonly dismissibleLoads: boolean;
  /** Loads through pointers may become dismissible too, after which a wild one goes unnoticed. */
  readonly daring: boolean;
}

/** A branch that goes one way this often is cheaper than running both arms. */
const PREDICTABLE = 0.95;
const COSTS: Readonly<Record<string, number | undefined>> = {
  mul: 3,
  mulhs: 8,
  mulhu: 12,
  load: 2,
};

const isFixed = ({ op }: Value): boolean => op === "symbol" || op === "slot";

class Straightener {
  readonly #joiner: Joiner;

  constructor(
    private readonly body: IrFunction,
    private readonly options: IfConversionOptions,
  ) {
    this.#joiner = new Joiner(body);
  }

  run(): void {
    // Inner branches come first.
    for (const block of this.body.blocks.toReversed())
      if (block.end.op === "branch") this.#convert(block);
    this.#joiner.finish();
  }

  /** Whether a block can run although the branch before it went the other way. */
  #isArm(block: Block): boolean {
    const { budget, dismissibleLoads, daring } = this.options;
    if (!this.#joiner.followsOnly(block)) return false;
    this.#joiner.absorbChain(block, budget);
    const harmless = (own: Instruction): boolean => {
      if (own.op !== "load") return isPure(own.op);
      return dismissibleLoads && !own.access.volatile && (daring || isFixed(own.args[0]));
    };
    return block.end.op === "jump" && block.instructions.every(harmless);
  }

  #convert(head: Block): void {
    const { args, targets, probability = 0.5, location } = head.end;
    const [condition] = args;
    if (targets[0] === targets[1]) {
      head.end = jumpTo(targets[0], location);
      return;
    }
    const isArm = targets.map((target) => this.#isArm(target));
    const ends = targets.map((target, side) => (isArm[side] ? target.end.targets[0] : target));
    // With one arm only, the other side is where it leads, even if that could be an arm too.
    const lone = [0, 1].find((side) => isArm[side] && ends[side] === targets[1 - side]);
    const join = ends[lone ?? 0];
    if (lone === undefined && ends[0] !== ends[1]) return;
    const sources = targets.map((target) => (target === join ? head : target));
    const arms = sources.filter((source) => source !== head);

    const choices = phisOf(join).map((phi) =>
      sources.map((source) => phi.args[phi.from.indexOf(source)]),
    );
    const moved = instructionsOf(arms);
    const cost = moved.reduce((sum, { op }) => sum + (COSTS[op] ?? 1), 0);
    const selections = choices.filter(([x, y]) => !same(x, y)).length;
    const predictable = Math.max(probability, 1 - probability) > PREDICTABLE;
    if (cost + selections > this.options.budget || predictable) return;

    const build = new Builder(location);
    build.enter(head);
    for (const own of moved) {
      if (own.op === "load") own.dismissible = true;
      build.append(own);
    }
    reroutePhis(join, sources[1], []);
    this.#joiner.replaceSource(join, sources[0], head);
    const remaining = this.#joiner.predecessors.of(join);
    remaining.splice(remaining.lastIndexOf(sources[1]), 1);
    phisOf(join).forEach((phi, index) => {
      const [x, y] = choices[index];
      phi.args[phi.from.indexOf(head)] = same(x, y) ? x : build.select(condition, x, y);
    });
    head.end = jumpTo(join, location);
  }
}

export function convertBranches(body: IrFunction, options: IfConversionOptions): void {
  new Straightener(body, options).run();
}
