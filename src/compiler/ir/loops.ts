import { gather } from "../../support/lists.js";
import { Predecessors, successorsOf } from "./flow.js";
import type { Block, IrFunction } from "./ir.js";

export interface Loop {
  readonly header: Block;
  /** In the order of the function, with those of inner loops. */
  readonly blocks: readonly Block[];
  readonly members: ReadonlySet<Block>;
  /** The blocks that jump back to the header. */
  readonly latches: readonly Block[];
  /** The blocks outside that lead to the header. */
  readonly entries: readonly Block[];
  readonly parent: Loop | undefined;
  /** 1 for an outermost one. */
  readonly depth: number;
  /** It is entered only at its header. */
  readonly natural: boolean;
  innermost: boolean;
}

export const exitsOf = ({ blocks, members }: Loop): [from: Block, to: Block][] =>
  gather(blocks, (from) =>
    successorsOf(from)
      .filter((to) => !members.has(to))
      .map((to): [Block, Block] => [from, to]),
  );

/** The only block before the loop, if that leads nowhere else. */
export function preheaderOf({ entries, natural }: Loop): Block | undefined {
  return natural && entries.length === 1 && entries[0].end.op === "jump" ? entries[0] : undefined;
}

export const hasCalls = ({ blocks }: Pick<Loop, "blocks">): boolean =>
  blocks.some(({ instructions }) => instructions.some(({ op }) => op === "call"));

/** The loops of a function whose blocks are in reverse postorder. */
export class Loops {
  readonly predecessors: Predecessors;
  /** Each before those inside it. */
  readonly all: Loop[] = [];
  readonly #positions = new Map<Block, number>();
  readonly #innermost = new Map<Block, Loop>();

  constructor(body: IrFunction) {
    this.predecessors = new Predecessors(body);
    body.blocks.forEach((block, position) => this.#positions.set(block, position));
    for (const block of body.blocks) this.#find(block);
  }

  /** The innermost one around a block. */
  of(block: Block): Loop | undefined {
    return this.#innermost.get(block);
  }

  depthOf(block: Block): number {
    return this.of(block)?.depth ?? 0;
  }

  isHeader(block: Block): boolean {
    return this.of(block)?.header === block;
  }

  isBackEdge(from: Block, to: Block): boolean {
    return this.#positionOf(to) <= this.#positionOf(from);
  }

  #positionOf(block: Block): number {
    return this.#positions.get(block) ?? 0;
  }

  #find(header: Block): void {
    const sources = this.predecessors.of(header);
    const latches = sources.filter((source) => this.isBackEdge(source, header));
    if (latches.length === 0) return;
    const members = new Set([header]);
    let natural = true;
    for (let block, work = [...latches]; (block = work.pop());) {
      // A loop with two entries would else take in all that lies before it.
      if (!this.isBackEdge(block, header)) natural = false;
      else if (!members.has(block)) {
        members.add(block);
        for (const source of this.predecessors.of(block)) work.push(source);
      }
    }
    const parent = this.of(header);
    if (parent) parent.innermost = false;
    const loop: Loop = {
      ...{ header, members, latches, parent, natural, innermost: true },
      blocks: [...members].sort((a, b) => this.#positionOf(a) - this.#positionOf(b)),
      entries: sources.filter((source) => !members.has(source)),
      depth: (parent?.depth ?? 0) + 1,
    };
    this.all.push(loop);
    for (const member of members) this.#innermost.set(member, loop);
  }
}
