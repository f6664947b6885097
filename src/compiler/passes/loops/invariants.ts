/** Moves out of innermost loops what the passes after Clang's have made invariant there. */
import { SimpleLoop } from "../../ir/induction.js";
import type { Instruction, Value } from "../../ir/ir.js";
import { isComparison, isPure } from "../../ir/opcodes.js";
import { displacementsIn } from "../costs.js";

export function hoistInvariants(shape: SimpleLoop): SimpleLoop {
  const displaced = displacementsIn(shape.instructions);
  const hoisted = new Set<Value>();
  // A comparison is made again where it is a condition, which costs no more than to read its result.
  const moves = (own: Instruction): boolean =>
    isPure(own.op) &&
    !isComparison(own.op) &&
    !displaced.has(own) &&
    own.args.every((arg) => shape.isInvariant(arg) || hoisted.has(arg));
  for (const block of shape.loop.blocks) {
    if (!shape.alwaysRuns(block)) continue;
    for (const own of block.instructions) {
      if (!moves(own)) continue;
      hoisted.add(own);
      shape.preheader.instructions.push(own);
    }
    block.instructions = block.instructions.filter((own) => !hoisted.has(own));
  }
  return hoisted.size > 0 ? (SimpleLoop.from(shape.loop) as SimpleLoop) : shape;
}
