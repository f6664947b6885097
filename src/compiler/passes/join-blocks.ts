import { Builder, jumpTo } from "../ir/builder.js";
import { Predecessors, reorderBlocks, reroutePhis, successorsOf } from "../ir/flow.js";
import { wordOf, type Block, type IrFunction, type Value } from "../ir/ir.js";
import { rewriteWith } from "../ir/rewrite.js";

/** Makes one block of those that always follow each other. */
export class Joiner {
  readonly predecessors: Predecessors;
  readonly #replacements = new Map<Value, Value>();
  readonly #absorbed = new Set<Block>();

  constructor(private readonly body: IrFunction) {
    this.predecessors = new Predecessors(body);
  }

  followsOnly(block: Block): boolean {
    return this.predecessors.of(block).length === 1 && block.label === undefined;
  }

  replaceSource(block: Block, old: Block, source: Block): void {
    const sources = this.predecessors.of(block);
    sources[sources.indexOf(old)] = source;
    reroutePhis(block, old, [source]);
  }

  absorbChain(block: Block, limit = Infinity): void {
    while (block.end.op === "jump" && block.instructions.length <= limit) {
      const [next] = block.end.targets;
      if (!this.followsOnly(next) || next === block || next.instructions.length > limit) return;
      for (const instruction of next.instructions) {
        if (instruction.op === "phi") this.#replacements.set(instruction, instruction.args[0]);
        else block.instructions.push(instruction);
      }
      block.end = next.end;
      for (const after of successorsOf(next)) this.replaceSource(after, next, block);
      this.#absorbed.add(next);
    }
  }

  /** Joins all chains in one sweep, which keeps the time linear. */
  finish(): void {
    const { body } = this;
    reorderBlocks(body);
    for (const block of body.blocks) if (!this.#absorbed.has(block)) this.absorbChain(block);
    if (this.#absorbed.size === 0) return;
    reorderBlocks(body);
    rewriteWith(body, new Builder(body.location), () => undefined, this.#replacements);
  }
}

/** Drops the branches that always go one way, and joins blocks. Says whether it dropped any. */
export function joinBlocks(body: IrFunction): boolean {
  let dropped = false;
  for (const block of body.blocks) {
    const { op, args, targets, location } = block.end;
    const condition = op !== "branch" ? undefined : targets[0] === targets[1] ? 1 : wordOf(args[0]);
    if (condition === undefined) continue;
    block.end = jumpTo(targets[condition ? 0 : 1], location);
    dropped = true;
  }
  if (dropped) reorderBlocks(body);
  new Joiner(body).finish();
  return dropped;
}
