/** Orders blocks so that frequent edges fall through (Pettis and Hansen, "Profile Guided Code Positioning"). */
import type { Frequencies } from "../ir/frequencies.js";
import type { Block, IrFunction } from "../ir/ir.js";

/** A jump that falls through is gone altogether, where a branch only is not taken. */
const JUMP_WEIGHT = 3;
/** Runs for one call, below which a chain of blocks goes to the end. */
const RARE = 0.02;

export function layOutBlocks({ blocks }: IrFunction, frequencies: Frequencies): Block[] {
  const edges = blocks.flatMap((from) =>
    frequencies
      .successorsOf(from)
      .filter(([to]) => !frequencies.isBackEdge(from, to) && from.end.op !== "table")
      .map(([to, probability]) => {
        const runs = frequencies.frequencyOf(from) * probability;
        // A branch that loops has only one side that can fall through.
        const sole =
          from.end.op === "jump" ||
          from.end.targets.some((own) => frequencies.isBackEdge(from, own));
        return { from, to, weight: Math.fround(sole ? JUMP_WEIGHT * runs : runs) };
      }),
  );
  const next = new Map<Block, Block>();
  const followers = new Set<Block>();
  for (const { from, to } of edges.sort((a, b) => b.weight - a.weight)) {
    if (next.has(from) || followers.has(to)) continue;
    next.set(from, to);
    followers.add(to);
  }
  const chains = blocks
    .filter((block) => !followers.has(block))
    .map((first) => {
      const chain = [first];
      for (let block = next.get(first); block; block = next.get(block)) chain.push(block);
      return chain;
    });
  const isRare = (chain: Block[]): number =>
    +chain.every((own) => frequencies.frequencyOf(own) < RARE);
  return chains.sort((a, b) => isRare(a) - isRare(b)).flat();
}
