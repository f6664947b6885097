/** Keeps what a loop does only for its exits and its next iteration off the path through its body. */
import { withConstant, FoldingBuilder } from "../../ir/folding-builder.js";
import { instructionsOf, phisOf, reorderBlocks } from "../../ir/flow.js";
import { type Block, type Instruction, type IrFunction, type Value } from "../../ir/ir.js";
import { exitsOf, hasCalls, preheaderOf, type Loop, type Loops } from "../../ir/loops.js";
import { isPure } from "../../ir/opcodes.js";
import { Uses } from "../../ir/uses.js";
import { interpose } from "./shape.js";

/** Turns `i + 4 != n` into `i != n - 4`, so that the test need not wait for the sum. */
export function testEarlier(loop: Loop): void {
  const preheader = preheaderOf(loop);
  if (!preheader) return;
  const inside = new Set<Value>(instructionsOf(loop.blocks));
  const phis = new Set<Value>(phisOf(loop.header));
  const build = new FoldingBuilder(preheader.end.location);
  build.enter(preheader);
  for (const [{ end }] of exitsOf(loop)) {
    const [test] = end.args;
    if (end.op !== "branch" || (test.op !== "eq" && test.op !== "ne") || !inside.has(test))
      continue;
    const [tested, bound] = inside.has(test.args[0]) ? test.args : test.args.toReversed();
    const sum = withConstant(tested, "add");
    if (!sum || !phis.has(sum[0]) || inside.has(bound)) continue;
    if (bound.op === "constant" || !hasCalls(loop))
      test.args = [sum[0], build.binary("sub", bound, sum[1])];
  }
}

/** Computes the next value of a phi as late as it can be, so that both can have one register. */
export function updateLate({ header, latches }: Loop): void {
  for (const latch of latches) {
    const updates = new Set(phisOf(header).map((phi) => phi.args[phi.from.indexOf(latch)]));
    const waiting = new Set<Instruction>();
    const order: Instruction[] = [];
    const release = (value: Value): void => {
      if (!waiting.delete(value as Instruction)) return;
      (value as Instruction).args.forEach(release);
      order.push(value as Instruction);
    };
    for (const own of latch.instructions) {
      const isStep = own.op === "add" && own.args.some(({ op }) => op === "phi");
      if (updates.has(own) && isStep && own.args.every((arg) => arg.op === "phi" || !("id" in arg)))
        waiting.add(own);
      else {
        if (own.op !== "phi") own.args.forEach(release);
        order.push(own);
      }
    }
    latch.instructions = [...order, ...waiting];
  }
}

/**
 * Gives each exit from the middle of a loop a block of its own, for the moves of phis, and moves
 * there what nothing else needs.
 */
export function sinkIntoExits(body: IrFunction, loops: Loops): void {
  const stubs = new Map<Block, Loop>();
  for (const loop of loops.all.filter((own) => own.innermost && own.natural && !hasCalls(own))) {
    for (const [from, to] of exitsOf(loop)) {
      if (loop.latches.includes(from) || from.end.op !== "branch") continue;
      stubs.set(loops.predecessors.of(to).length === 1 ? to : interpose(to, [from]), loop);
    }
  }
  if (stubs.size === 0) return;
  reorderBlocks(body);
  const uses = new Uses(body);
  const sunk = new Map<object, Block>();
  for (const loop of new Set(stubs.values())) {
    for (const block of loop.blocks.toReversed()) {
      for (const own of block.instructions.filter(({ op }) => isPure(op)).reverse()) {
        const places = new Set(uses.of(own).map((use) => sunk.get(use.user) ?? use.block));
        const [place] = places;
        if (places.size !== 1 || stubs.get(place) !== loop) continue;
        sunk.set(own, place);
        place.instructions.splice(phisOf(place).length, 0, own);
      }
      block.instructions = block.instructions.filter((own) => !sunk.has(own));
    }
  }
}
