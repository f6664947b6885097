import { FoldingBuilder } from "../ir/folding-builder.js";
import { instructionsOf, Predecessors } from "../ir/flow.js";
import { hasCalls } from "../ir/loops.js";
import {
  isInstruction,
  same,
  type Block,
  type Instruction,
  type IrFunction,
  type Pure,
} from "../ir/ir.js";
import { KnownBits } from "../ir/known-bits.js";
import { isPure } from "../ir/opcodes.js";
import { rewriteWith } from "../ir/rewrite.js";

const isPureInstruction = (instruction: Instruction): instruction is Pure => isPure(instruction.op);

function hasEffect(instruction: Instruction): boolean {
  const { op } = instruction;
  if (instruction.op === "load") return instruction.access.volatile;
  if (instruction.op === "custom") return instruction.results.length === 0;
  return !isPure(op) && op !== "phi" && op !== "result" && op !== "saveStack";
}

export function removeDeadCode({ blocks }: IrFunction): void {
  const needed = new Set(instructionsOf(blocks).filter(hasEffect));
  for (const { end } of blocks) for (const arg of end.args) if (isInstruction(arg)) needed.add(arg);
  for (const { args } of needed) for (const arg of args) if (isInstruction(arg)) needed.add(arg);
  for (const block of blocks)
    block.instructions = block.instructions.filter((own) => needed.has(own));
}

/** For a `FoldingBuilder`: a block's only predecessor, unless values would have to outlive a call. */
export function chainsOf(body: IrFunction): (block: Block) => Block | undefined {
  const predecessors = new Predecessors(body);
  const calling = new Set(body.blocks.filter((block) => hasCalls({ blocks: [block] })));
  return (block) => {
    const sources = predecessors.of(block);
    return sources.length === 1 && !calling.has(sources[0]) ? sources[0] : undefined;
  };
}

/** Folds operations on words again, now knowing the bits of phis, and drops what is unused. */
export function simplify(body: IrFunction): void {
  const build = new FoldingBuilder(body.location, new KnownBits(body), chainsOf(body));
  rewriteWith(body, build, (instruction) => {
    if (isPureInstruction(instruction)) {
      return build.pure(instruction.op, instruction.bits, instruction.args);
    }
    if (instruction.op !== "phi") return undefined;
    const [first, ...others] = instruction.args.filter((arg) => arg !== instruction);
    return others.every((other) => same(other, first)) ? first : undefined;
  });
  removeDeadCode(body);
}
