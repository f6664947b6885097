/**
 * Straightens the control flow. Where the arms of a branch are short and harmless, both run, and
 * selections replace the phis. Blocks that follow each other become one.
 *
 * Requires: every value is a word.
 */
import { Builder, jumpTo } from "../ir/builder.js";
import { phisOf, Predecessors, reorderBlocks, reroutePhis, successorsOf } from "../ir/flow.js";
import { same, type Block, type Instruction, type IrFunction, type Value } from "../ir/ir.js";
import { isPure } from "../ir/opcodes.js";
import { rewriteWith } from "../ir/rewrite.js";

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
  readonly #predecessors: Predecessors;
  readonly #replacements = new Map<Value, Value>();
  readonly #speculated = new Set<Instruction>();

  constructor(
    private readonly body: IrFunction,
    private readonly options: IfConversionOptions,
  ) {
    this.#predecessors = new Predecessors(body);
  }

  run(): void {
    const { body } = this;
    // Inner branches come first. Whole chains are joined later, in one sweep, to stay linear.
    for (const block of body.blocks.toReversed())
      if (block.end.op === "branch") this.#convert(block);
    reorderBlocks(body);
    const absorbed = new Set<Block>();
    for (const block of body.blocks) if (!absorbed.has(block)) this.#absorbChain(block, absorbed);
    reorderBlocks(body);
    rewriteWith(
      body,
      new Builder(body.location),
      (own, build) =>
        own.op === "load" && this.#speculated.has(own)
          ? build.load(own.bits, own.args[0], own.access, { ...own, dismissible: true })
          : undefined,
      this.#replacements,
    );
  }

  #followsOnly(block: Block): boolean {
    return this.#predecessors.of(block).length === 1 && block.label === undefined;
  }

  #replaceSource(block: Block, old: Block, source: Block): void {
    const sources = this.#predecessors.of(block);
    sources[sources.indexOf(old)] = source;
    reroutePhis(block, old, [source]);
  }

  #absorbChain(block: Block, absorbed = new Set<Block>(), limit = Infinity): void {
    while (block.end.op === "jump" && block.instructions.length <= limit) {
      const [next] = block.end.targets;
      if (!this.#followsOnly(next) || next === block || next.instructions.length > limit) return;
      for (const instruction of next.instructions) {
        if (instruction.op === "phi") this.#replacements.set(instruction, instruction.args[0]);
        else block.instructions.push(instruction);
      }
      block.end = next.end;
      for (const after of successorsOf(next)) this.#replaceSource(after, next, block);
      absorbed.add(next);
    }
  }

  /** Whether a block can run although the branch before it went the other way. */
  #isArm(block: Block): boolean {
    const { budget, dismissibleLoads, daring } = this.options;
    if (!this.#followsOnly(block)) return false;
    this.#absorbChain(block, undefined, budget);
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
    const moved = arms.flatMap(({ instructions }) => instructions);
    const cost = moved.reduce((sum, { op }) => sum + (COSTS[op] ?? 1), 0);
    const selections = choices.filter(([x, y]) => !same(x, y)).length;
    const predictable = Math.max(probability, 1 - probability) > PREDICTABLE;
    if (cost + selections > this.options.budget || predictable) return;

    const build = new Builder(location);
    build.enter(head);
    for (const instruction of moved) this.#speculated.add(build.append(instruction));
    reroutePhis(join, sources[1], []);
    this.#replaceSource(join, sources[0], head);
    const remaining = this.#predecessors.of(join);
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
