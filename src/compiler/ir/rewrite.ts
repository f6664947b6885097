import { Builder } from "./builder.js";
import { phisOf } from "./flow.js";
import { constant, type Instruction, type IrFunction, type Value } from "./ir.js";

/** What replaces an instruction that has no value. */
export const NOTHING: Value = constant(0, 0);

/** Builds what replaces an instruction and returns its value, or returns undefined to keep it. */
export type Lowering<B> = (instruction: Instruction, build: B) => Value | undefined;

/** Visits every instruction after those that it uses, with its operands already replaced. */
export function rewriteWith<B extends Builder>(
  body: IrFunction,
  build: B,
  lower: Lowering<B>,
  replacements = new Map<Value, Value>(),
): void {
  const update = ({ args }: { args: Value[] }): void => {
    for (let at = 0; at < args.length; at++) {
      for (let next; (next = replacements.get(args[at]));) args[at] = next;
    }
  };
  for (const block of body.blocks) {
    const { instructions } = block;
    block.instructions = [];
    build.enter(block);
    for (const instruction of instructions) {
      update(instruction);
      build.location = instruction.location;
      const replacement = lower(instruction, build);
      if (replacement) replacements.set(instruction, replacement);
      else build.append(instruction);
    }
    update(block.end);
  }
  for (const block of body.blocks) phisOf(block).forEach(update);
}

export function rewrite(body: IrFunction, lower: Lowering<Builder>): void {
  rewriteWith(body, new Builder(body.location), lower);
}
