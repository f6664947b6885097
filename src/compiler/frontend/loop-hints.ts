import { Predecessors } from "../ir/flow.js";
import type { Aliasing, Block, IrFunction } from "../ir/ir.js";
import type { LoopNote, Metadata } from "./metadata.js";

/** Moves what pragmas say from the branches that close loops to their headers and accesses. */
export class LoopHintReader {
  readonly #latches = new Map<Block, LoopNote>();
  /** The debug location of each access. */
  readonly #accesses = new Map<Aliasing, string | undefined>();

  constructor(private readonly metadata: Metadata) {}

  /** `id` is the `!llvm.loop` of the block's terminator. */
  noteBranch(block: Block, id: string | undefined): void {
    const note = this.metadata.loop(id);
    if (note) this.#latches.set(block, note);
  }

  noteAccess(aliasing: Aliasing, location: string | undefined): void {
    this.#accesses.set(aliasing, location);
  }

  finish(body: IrFunction): void {
    if (this.#latches.size === 0) return;
    const place = new Map(body.blocks.map((block, at) => [block, at]));
    const rank = (block: Block): number => place.get(block) ?? 0;
    const notes = new Map<Block, LoopNote>();
    for (const [latch, note] of this.#latches) {
      const headers = latch.end.targets.filter((target) => rank(target) <= rank(latch));
      const innermost = headers.sort((a, b) => rank(b) - rank(a)).at(0);
      if (innermost) notes.set(innermost, note);
    }
    const predecessors = new Predecessors(body);
    // Outer loops come first, and their mark says more than an inner one's.
    for (const header of body.blocks) {
      const note = notes.get(header);
      if (note?.hints) header.loop = note.hints;
      if (!note?.independent) continue;
      const members = new Set(predecessors.of(header).filter((own) => rank(own) >= rank(header)));
      for (const member of members)
        if (member !== header) for (const source of predecessors.of(member)) members.add(source);
      // A loop with a second entry has no clear inside.
      if (!members.has(body.blocks[0])) this.#markIndependent(members, note);
    }
  }

  /** The pragma says nothing about the inside of a function that was inlined into the loop. */
  #markIndependent(members: Iterable<Block>, { inlinedAt }: LoopNote): void {
    const mark = { independentIn: {} };
    for (const { instructions } of members) {
      for (const instruction of instructions) {
        if (instruction.op !== "load" && instruction.op !== "store") continue;
        const { aliasing } = instruction.access;
        const location = this.#accesses.get(aliasing);
        const own =
          this.metadata.location(location) && this.metadata.inlinedAt(location) === inlinedAt;
        if (own && !aliasing.independentIn) Object.assign(aliasing, mark);
      }
    }
  }
}
