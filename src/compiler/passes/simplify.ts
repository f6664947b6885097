import { FoldingBuilder } from "../ir/folding-builder.js";
import { isInstruction, same, type Instruction, type IrFunction, type Pure } from "../ir/ir.js";
import { KnownBits } from "../ir/known-bits.js";
import { isPure } from "../ir/opcodes.js";
import { rewriteWith } from "../ir/rewrite.js";

const isPureInstruction = (instruction: Instruction): instruction is Pure => isPure(instruction.op);

function hasEffect(instruction: Instruction): boolean {
  const { op } = instruction;
  if (instruction.op === "load") return instruction.access.volatile;
  return !isPure(op) && op !== "phi" && op !== "result" && op !== "saveStack";
}

export function removeDeadCode({ blocks }: IrFunction): void {
  const needed = new Set(blocks.flatMap(({ instructions }) => instructions.filter(hasEffect)));
  for (const { end } of blocks) for (const arg of end.args) if (isInstruction(arg)) needed.add(arg);
  for (const { args } of needed) for (const arg of args) if (isInstruction(arg)) needed.add(arg);
  for (const block of blocks)
    block.instructions = block.instructions.filter((own) => needed.has(own));
}

/** Folds operations on words again, now knowing the bits of phis, and drops what is unused. */
export function simplify(body: IrFunction): void {
  const build = new FoldingBuilder(body.location, new KnownBits(body));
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
