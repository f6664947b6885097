/**
 * Forms superblocks, after Hwu et al., "The Superblock: An Effective Technique for VLIW and
 * Superscalar Compilation". A trace grows from the most frequent block along likely edges, and takes
 * its own copy of each block that can be entered from the side.
 */
import { Duplicator } from "../ir/duplicator.js";
import { redirect } from "../ir/flow.js";
import { Frequencies } from "../ir/frequencies.js";
import type { Block, IrFunction } from "../ir/ir.js";
import { hasCalls } from "../ir/loops.js";

/**
 * By how many instructions a function may grow: at least, as a share of its size, and at most. A long
 * one may only just fit the instruction cache.
 */
const [LEAST_GROWTH, GROWTH, MOST_GROWTH] = [60, 0.5, 300];
/** The longest copy, for a trace that takes all the runs of its block. */
const LONGEST_COPY = 48;
const LIKELY = 0.5;
/** Runs for one call, below which a trace is not worth a copy. */
const RARE = 0.3;

const sizeOf = ({ instructions }: Block): number =>
  1 + instructions.filter(({ op }) => op !== "phi").length;

export const canBeCopied = ({ label, end, instructions }: Block): boolean =>
  label === undefined &&
  end.op !== "table" &&
  end.op !== "indirect" &&
  instructions.every((own) => own.op !== "call" || !own.returnsTwice);

/** Says whether it copied any block. */
export function duplicateTails(body: IrFunction): boolean {
  if (body.blocks.length < 3 || body.calls === 0) return false;
  const frequencies = new Frequencies(body);
  const duplicator = new Duplicator(body);
  const runs = new Map(body.blocks.map((block) => [block, frequencies.frequencyOf(block)]));
  const entries = new Map(body.blocks.map((own) => [own, frequencies.predecessors.of(own).length]));
  const runsOf = (block: Block): number => runs.get(block) ?? 0;
  const size = body.blocks.reduce((sum, own) => sum + sizeOf(own), 0);
  const start = Math.min(MOST_GROWTH, Math.max(LEAST_GROWTH, GROWTH * size));
  let room = start;
  const taken = new Set<Block>();

  const grow = (seed: Block): void => {
    let [original, last, flow] = [seed, seed, runsOf(seed)];
    taken.add(seed);
    while (last.end.op === "jump" || last.end.op === "branch") {
      const [next, probability] = frequencies
        .successorsOf(original)
        .reduce((a, b) => (b[1] > a[1] ? b : a));
      if (
        probability < LIKELY ||
        frequencies.isHeader(next) ||
        frequencies.isBackEdge(original, next)
      )
        return;
      if (!last.end.targets.includes(next)) return;
      flow *= probability;
      if (entries.get(next) === 1 && last === original) {
        if (taken.has(next)) return;
        taken.add((original = last = next));
        continue;
      }
      const share = Math.min(1, flow / runsOf(next));
      const worth = flow >= RARE && sizeOf(next) <= Math.min(room, LONGEST_COPY * share);
      if (!worth || !canBeCopied(next) || hasCalls({ blocks: [next] }) || taken.has(next)) return;
      const copy = duplicator.copy(next);
      redirect(last, next, copy);
      room -= sizeOf(next);
      runs.set(next, Math.max(0, runsOf(next) - flow));
      entries.set(next, (entries.get(next) ?? 1) - 1);
      for (const [after] of frequencies.successorsOf(next))
        entries.set(after, (entries.get(after) ?? 0) + 1);
      [original, last] = [next, copy];
    }
  };
  // Rounding errors must not put a join before the block that it belongs to.
  const rank = (block: Block): number =>
    Math.round(8 * Math.log2(runsOf(block) || Number.MIN_VALUE));
  for (const block of body.blocks.toSorted((a, b) => rank(b) - rank(a)))
    if (!taken.has(block)) grow(block);
  duplicator.finish();
  return room < start;
}
