import { repeat } from "../../../support/numbers.js";
import { isAccess } from "../../ir/addresses.js";
import { jumpTo, newBlock } from "../../ir/builder.js";
import type { Duplicator } from "../../ir/duplicator.js";
import { redirect } from "../../ir/flow.js";
import type { SimpleLoop } from "../../ir/induction.js";
import type { AliasScope, Block, Instruction, IrFunction } from "../../ir/ir.js";
import { Loops } from "../../ir/loops.js";

/** Notes how deep in loops each alias scope begins, before passes merge the blocks. */
export function locateScopes(body: IrFunction): void {
  if (!body.blocks.some(({ declares }) => declares)) return;
  const [loops, depths] = [new Loops(body), new Map<string, number>()];
  for (const block of body.blocks) {
    for (const name of block.declares ?? [])
      depths.set(name, Math.max(loops.depthOf(block), depths.get(name) ?? 0));
  }
  body.scopeDepths = depths;
}

/** Makes copies of a loop's body. */
export class Iterations {
  #made = 0;

  constructor(
    private readonly body: IrFunction,
    private readonly shape: SimpleLoop,
    readonly duplicator: Duplicator,
  ) {}

  /** Copies that follow each other and then lead to `end`. The exit of `dropped` is never taken. */
  chain(count: number, end: Block, dropped?: Block): Block {
    const { latch, loop } = this.shape;
    return repeat(count, () => this.#copy(dropped)).reduceRight((next, copies) => {
      redirect(copies.get(latch) as Block, loop.header, next);
      return copies.get(loop.header) as Block;
    }, end);
  }

  /** An empty block, to follow an iteration. */
  sequel(): Block {
    const { latch } = this.shape;
    return this.duplicator.standIn(newBlock(latch.end.location), latch);
  }

  #copy(dropped: Block | undefined): Map<Block, Block> {
    const { blocks, header, members } = this.shape.loop;
    const number = ++this.#made;
    const marks = new Map<object, object>();
    const adjust = (own: Instruction): Instruction => this.#withOwnPromises(own, number, marks);
    const copies = new Map(blocks.map((block) => [block, this.duplicator.copy(block, adjust)]));
    for (const [block, copy] of copies) {
      const { targets, location } = block.end;
      if (block === dropped)
        copy.end = jumpTo(targets.find((own) => members.has(own)) as Block, location);
      copy.end.targets = copy.end.targets.map((own) =>
        own === header ? own : (copies.get(own) ?? own),
      );
      if (block !== header) copy.loop = block.loop;
    }
    return copies;
  }

  /** What a `restrict` or an `ivdep` inside the loop promises holds for one iteration only. */
  #withOwnPromises(
    instruction: Instruction,
    number: number,
    marks: Map<object, object>,
  ): Instruction {
    if (!isAccess(instruction)) return instruction;
    const [{ access }, { depth, innermost }] = [instruction, this.shape.loop];
    const { scopes, avoids, independentIn: mark } = access.aliasing;
    if (!scopes && !avoids && !mark) return instruction;
    const renamed = (scope: AliasScope): AliasScope =>
      (this.body.scopeDepths?.get(scope.name) ?? Infinity) < depth
        ? scope
        : { name: `${scope.name} ${number}`, domain: `${scope.domain} ${number}` };
    if (mark && !marks.has(mark)) marks.set(mark, innermost ? mark : {});
    const aliasing = {
      ...access.aliasing,
      ...{ scopes: scopes?.map(renamed), avoids: avoids?.map(renamed) },
      independentIn: mark && marks.get(mark),
    };
    return { ...instruction, access: { ...access, aliasing } };
  }
}
