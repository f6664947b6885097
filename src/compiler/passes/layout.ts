import type { Frequencies } from "../ir/frequencies.js";
import type { Block, IrFunction } from "../ir/ir.js";

/** An edge that is taken less often than this leads out of line. */
const RARE = 0.02;

function usualBlocks({ blocks }: IrFunction, frequencies: Frequencies): Set<Block> {
  const usual = new Set([blocks[0]]);
  for (const block of usual) {
    const successors = frequencies.successorsOf(block);
    for (const [next, probability] of successors) {
      if (probability * successors.length >= 2 * RARE) usual.add(next);
    }
  }
  return usual;
}

/** Orders blocks so that likely edges fall through, loops stay together and rare blocks come last. */
export function layOutBlocks(body: IrFunction, frequencies: Frequencies): Block[] {
  const usual = usualBlocks(body, frequencies);
  const waitingFor = new Map<Block, number>();
  for (const block of usual) {
    const sources = frequencies.predecessors.of(block);
    const earlier = sources.filter((own) => usual.has(own) && !frequencies.isBackEdge(own, block));
    waitingFor.set(block, earlier.length);
  }
  const order = new Set<Block>();
  /** A stack for each depth of loops. */
  const ready: (Block[] | undefined)[] = [[body.blocks[0]]];
  for (let block; (block = ready.findLast((stack) => stack?.length)?.pop());) {
    order.add(block);
    // Of equally likely successors the first follows, as it did in the source.
    for (const [next] of frequencies
      .successorsOf(block)
      .reverse()
      .sort((a, b) => a[1] - b[1])) {
      if (!usual.has(next) || frequencies.isBackEdge(block, next)) continue;
      const left = (waitingFor.get(next) ?? 0) - 1;
      waitingFor.set(next, left);
      if (left === 0) (ready[frequencies.depthOf(next)] ??= []).push(next);
    }
  }
  for (const block of body.blocks) order.add(block);
  return [...order];
}
