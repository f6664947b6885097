import type { Block, Instruction, IrFunction, Terminator, Value } from "./ir.js";

export interface Use {
  readonly user: Instruction | Terminator;
  /** Where the value is needed: for a phi, the block that it comes from. */
  readonly block: Block;
}

/** Who uses each value, as the function was when this was made. */
export class Uses {
  readonly #uses = new Map<Value, Use[]>();

  constructor({ blocks }: IrFunction) {
    for (const own of blocks) {
      for (const user of [...own.instructions, own.end]) {
        user.args.forEach((arg, at) => {
          if (!("id" in arg)) return;
          const use = { user, block: user.op === "phi" ? user.from[at] : own };
          const known = this.#uses.get(arg);
          if (known) known.push(use);
          else this.#uses.set(arg, [use]);
        });
      }
    }
  }

  of(value: Value): readonly Use[] {
    return this.#uses.get(value) ?? [];
  }
}
