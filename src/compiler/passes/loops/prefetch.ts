/**
 * Prefetches the lines that a loop will soon need, after Mowry, Lam and Gupta, "Design and
 * Evaluation of a Compiler Algorithm for Prefetching": once for each line that an unrolled iteration
 * touches, and far enough ahead to cover a miss. A pragma sets the distance, and needs no loop.
 */
import { addressOf, byBase, isAccess } from "../../ir/addresses.js";
import type { SimpleLoop } from "../../ir/induction.js";
import { nextId, symbol, word, WORD_BITS, wordOf } from "../../ir/ir.js";
import type { Block, Instruction, IrFunction, Load, Store } from "../../ir/ir.js";
import type { Loops } from "../../ir/loops.js";
import type { CacheShape, Features } from "../../targets/target.js";
import { Costs } from "../costs.js";
import { simpleLoopsOf } from "./shape.js";

/** How far ahead of each access to prefetch, in bytes. */
type Distances = Map<Instruction, number>;

function planLoop(shape: SimpleLoop, cache: CacheShape, costs: Costs, distances: Distances): void {
  const { instructions, loop } = shape;
  const cycles = Math.max(1, costs.cyclesOf(costs.workOf(instructions)));
  // Nothing waits for a prefetch, so the scheduler may leave it to the end of its iteration.
  const iterations = 1 + Math.ceil(cache.missPenalty / cycles);
  if (loop.header.loop?.isRest || (loop.header.loop?.trips ?? Infinity) < 2 * iterations) return;
  for (const access of instructions.filter(isAccess)) {
    const { base } = addressOf(access.args[0]);
    const variable = base && shape.variables.get(base);
    const step = variable && wordOf(variable.step);
    if (step)
      distances.set(
        access,
        Math.sign(step) * Math.max(cache.lineBytes, iterations * Math.abs(step)),
      );
  }
}

function prefetchOf(access: Load | Store, distance: number): Instruction[] {
  const { base, symbol: name, offset } = addressOf(access.args[0]);
  const { location } = access;
  const fixed =
    name === undefined ? word(offset + distance) : symbol(name, (offset + distance) | 0);
  const sum: Instruction[] = base
    ? [{ op: "add", id: nextId(), bits: WORD_BITS, args: [base, fixed], location }]
    : [];
  return [
    ...sum,
    {
      op: "prefetch",
      id: nextId(),
      bits: 0,
      args: [sum.at(0) ?? fixed],
      access: access.access,
      location,
    },
  ];
}

function insert(block: Block, { lineBytes }: CacheShape, distances: Distances): void {
  const chosen = new Set<Instruction>();
  const wanted = block.instructions
    .filter(isAccess)
    .filter((own) => distances.has(own) && !own.access.volatile);
  for (const group of byBase(wanted)) {
    // The access that is furthest ahead meets each new line first.
    const leadOf = (own: Instruction): number =>
      Math.sign(distances.get(own) as number) * addressOf(own.args[0]).offset;
    let covered = Infinity;
    for (const access of group.toSorted((a, b) => leadOf(b) - leadOf(a))) {
      if (leadOf(access) > covered) continue;
      chosen.add(access);
      covered = leadOf(access) - lineBytes;
    }
  }
  block.instructions = block.instructions.flatMap((own) =>
    chosen.has(own) ? [...prefetchOf(own as Load | Store, distances.get(own) as number), own] : own,
  );
}

/** With `loops`, it also prefetches where no pragma asks. */
export function insertPrefetches(body: IrFunction, features: Features, loops?: Loops): void {
  const { cache } = features;
  if (!cache) return;
  const distances: Distances = new Map();
  for (const shape of loops ? simpleLoopsOf(loops) : [])
    planLoop(shape, cache, new Costs(features), distances);
  for (const { instructions } of body.blocks) {
    for (const access of instructions.filter(isAccess)) {
      const lines = access.access.hints?.prefetchLines;
      if (lines) distances.set(access, lines * cache.lineBytes);
    }
  }
  if (distances.size > 0) for (const block of body.blocks) insert(block, cache, distances);
}
