/** The control-flow graph of a function. */
import { gather } from "../../support/lists.js";
import type { Block, Instruction, IrFunction, Phi } from "./ir.js";

export const successorsOf = ({ end: { targets } }: Block): Block[] =>
  targets.length < 2 ? targets : [...new Set(targets)];

/** The nodes that `entry` reaches, each before its successors except along back edges. */
export function reversePostOrder<Node>(
  entry: Node,
  successors: (node: Node) => readonly Node[],
): Node[] {
  const order: Node[] = [];
  const seen = new Set([entry]);
  const trail = [{ node: entry, rest: [...successors(entry)] }];
  while (trail.length > 0) {
    const { node, rest } = trail[trail.length - 1];
    const next = rest.pop();
    if (next === undefined) {
      order.push(node);
      trail.pop();
    } else if (!seen.has(next)) {
      seen.add(next);
      trail.push({ node: next, rest: [...successors(next)] });
    }
  }
  return order.reverse();
}

export class Predecessors {
  readonly #lists = new Map<Block, Block[]>();

  constructor({ blocks }: IrFunction) {
    for (const block of blocks) this.#lists.set(block, []);
    for (const block of blocks) for (const next of successorsOf(block)) this.of(next).push(block);
  }

  of(block: Block): Block[] {
    return this.#lists.get(block) ?? [];
  }
}

export function phisOf({ instructions }: Block): Phi[] {
  const phis: Phi[] = [];
  for (const instruction of instructions) {
    if (instruction.op !== "phi") break;
    phis.push(instruction);
  }
  return phis;
}

/** Leads a block's edges to `target` in place of `old`, and leaves all phis as they are. */
export function redirect({ end }: Block, old: Block, target: Block): void {
  end.targets = end.targets.map((own) => (own === old ? target : own));
}

/** Tells the phis of `block` that what came from `old` now comes from each of `sources`. */
export function reroutePhis(block: Block, old: Block, sources: readonly Block[]): void {
  for (const phi of phisOf(block)) {
    const at = phi.from.indexOf(old);
    phi.args.splice(at, 1, ...sources.map(() => phi.args[at]));
    phi.from.splice(at, 1, ...sources);
  }
}

/** Restores the order of the blocks after edges have changed, and drops what nothing reaches. */
export function reorderBlocks(body: IrFunction): void {
  body.blocks = reversePostOrder(body.blocks[0], successorsOf);
  const predecessors = new Predecessors(body);
  for (const block of body.blocks) {
    const sources = predecessors.of(block);
    for (const phi of phisOf(block)) {
      if (phi.from.length === sources.length) continue;
      const remaining = new Set(sources);
      phi.args = phi.args.filter((_, at) => remaining.has(phi.from[at]));
      phi.from = phi.from.filter((source) => remaining.has(source));
    }
  }
}

export const instructionsOf = (blocks: readonly Block[]): Instruction[] =>
  gather(blocks, ({ instructions }) => instructions);
