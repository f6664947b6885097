import { jumpTo, newBlock } from "../../ir/builder.js";
import { phisOf, redirect, reorderBlocks } from "../../ir/flow.js";
import { SimpleLoop } from "../../ir/induction.js";
import { nextId, same, type Block, type IrFunction, type Phi } from "../../ir/ir.js";
import { hasCalls, Loops, preheaderOf } from "../../ir/loops.js";

/** Leads the edges from `sources` to `block` through a new block. The caller reorders the blocks. */
export function interpose(block: Block, sources: readonly Block[]): Block {
  const { location } = sources[0].end;
  const between = newBlock(location);
  between.end = jumpTo(block, location);
  const moved = new Set(sources);
  for (const phi of phisOf(block)) {
    const part = (inside: boolean): Pick<Phi, "args" | "from"> => ({
      args: phi.args.filter((_, at) => moved.has(phi.from[at]) === inside),
      from: phi.from.filter((source) => moved.has(source) === inside),
    });
    const [merged, rest] = [{ ...phi, id: nextId(), ...part(true) }, part(false)];
    const differ = merged.args.some((arg) => !same(arg, merged.args[0]));
    if (differ) between.instructions.push(merged);
    phi.args = [...rest.args, differ ? merged : merged.args[0]];
    phi.from = [...rest.from, between];
  }
  for (const source of sources) redirect(source, block, between);
  return between;
}

/** An `indirect` jump goes to an address, whatever its targets say. */
export const canRedirect = ({ end }: Block): boolean => end.op !== "indirect";

/** Gives each natural loop a preheader, and gives the loops as they then are. */
export function addPreheaders(body: IrFunction): Loops {
  const loops = new Loops(body);
  const lacking = loops.all.filter(
    (loop) => loop.natural && !preheaderOf(loop) && loop.entries.every(canRedirect),
  );
  if (lacking.length === 0) return loops;
  for (const { header, entries } of lacking) interpose(header, entries);
  reorderBlocks(body);
  return new Loops(body);
}

/** The innermost loops without calls that have one latch, each with a preheader. */
export function simpleLoopsOf(loops: Loops): SimpleLoop[] {
  return loops.all.flatMap((loop) =>
    loop.innermost && !hasCalls(loop) ? (SimpleLoop.from(loop) ?? []) : [],
  );
}
