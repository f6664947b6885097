/**
 * Shrink-wrapping, after Chow, "Minimizing Register Usage Penalty at Procedure Calls". Where a likely
 * path through a function calls nothing, the frame opens only behind the branch that leaves that path.
 * What lives on from before gets a new register there, so the path needs no preserved one.
 */
import { Dominators } from "../ir/dominators.js";
import { Duplicator } from "../ir/duplicator.js";
import {
  instructionsOf,
  phisOf,
  Predecessors,
  reorderBlocks,
  reversePostOrder,
  successorsOf,
} from "../ir/flow.js";
import { Frequencies } from "../ir/frequencies.js";
import { nextId, type Block, type IrFunction, type Pure, type Value } from "../ir/ir.js";
import { hasCalls } from "../ir/loops.js";
import { simplify } from "./simplify.js";
import { canBeCopied } from "./tail-duplication.js";

/** The share of the calls that must get by without the frame. */
const WORTHWHILE = 0.25;
/** The most instructions that both paths may share, and that each then gets a copy of. */
const LONGEST_SHARED = 16;

const needsFrame = (block: Block): boolean =>
  hasCalls({ blocks: [block] }) ||
  block.end.op === "table" ||
  block.end.op === "indirect" ||
  [...block.instructions, block.end].some(({ args }) => args.some(({ op }) => op === "slot"));

const movesStack = ({ instructions }: Block): boolean =>
  instructions.some(
    (own) =>
      own.op.endsWith("Stack") || own.op === "allocate" || (own.op === "call" && own.returnsTwice),
  );

function separate(body: IrFunction, framed: readonly Block[], shared: readonly Block[]): void {
  const duplicator = new Duplicator(body);
  const copies = new Map(shared.map((block) => [block, duplicator.copy(block)]));
  for (const block of framed) {
    const { end } = copies.get(block) ?? block;
    end.targets = end.targets.map((target) => copies.get(target) ?? target);
  }
  duplicator.finish();
  simplify(body);
}

function renameBehind(gate: Block): void {
  const framed = reversePostOrder(gate, successorsOf);
  const phis = phisOf(gate);
  const own = new Set<Value>(instructionsOf(framed));
  for (const phi of phis) own.delete(phi);
  const held = new Map<Value, Pure>();
  const { location } = gate.instructions.at(0) ?? gate.end;
  for (const user of framed.flatMap(({ instructions, end }) => [...instructions, end])) {
    if (user.op === "phi" && !own.has(user)) continue;
    user.args = user.args.map((arg) => {
      if (!("id" in arg) || own.has(arg)) return arg;
      const copy = held.get(arg) ?? {
        op: "hold",
        id: nextId(),
        bits: arg.bits,
        args: [arg],
        location,
      };
      held.set(arg, copy);
      return copy;
    });
  }
  gate.instructions.splice(phis.length, 0, ...held.values());
}

/** Requires: loops have preheaders. */
export function shrinkWrap(body: IrFunction): void {
  if (needsFrame(body.blocks[0]) || !hasCalls(body) || body.blocks.some(movesStack)) return;
  const frequencies = new Frequencies(body);
  const dominators = new Dominators(body, new Predecessors(body));
  let gate = body.blocks.filter(needsFrame).reduce((a, b) => dominators.common(a, b));
  while (frequencies.of(gate)) gate = dominators.parentOf(gate) as Block;
  if (1 - frequencies.frequencyOf(gate) < WORTHWHILE || gate.label !== undefined) return;

  const framed = reversePostOrder(gate, successorsOf);
  const shared = framed.filter((block) => !dominators.dominates(gate, block));
  const size = shared.reduce((sum, { instructions }) => sum + 1 + instructions.length, 0);
  if (size > LONGEST_SHARED || !shared.every((own) => canBeCopied(own) && !frequencies.of(own)))
    return;
  if (shared.length > 0 && framed.some(({ end }) => end.op === "indirect")) return;
  if (shared.length > 0) separate(body, framed, shared);
  reorderBlocks(body);
  renameBehind(gate);
  body.frameOpensAt = gate;
}
