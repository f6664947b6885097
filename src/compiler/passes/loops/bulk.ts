/**
 * Turns long copies and fills of whole words into loops, which can then be unrolled for the machine.
 * Clang makes these of many a loop in the source, and the library's routines are not that wide.
 */
import { Builder, newBlock } from "../../ir/builder.js";
import { reorderBlocks, reroutePhis, successorsOf } from "../../ir/flow.js";
import { plainAccess, WORD_BITS, WORD_BYTES, wordOf, ZERO } from "../../ir/ir.js";
import type { Block, Bulk, Instruction, IrFunction } from "../../ir/ir.js";
import { fillerOf, MAX_INLINE_PIECES } from "../memory-pieces.js";

function isWordwise(instruction: Instruction): instruction is Bulk {
  if (instruction.op !== "copy" && instruction.op !== "fill") return false;
  if (instruction.volatile || instruction.align < WORD_BYTES) return false;
  const size = instruction.args[2];
  if (size.op === "shl") return 2 ** (wordOf(size.args[1]) ?? 0) >= WORD_BYTES;
  const bytes = wordOf(size) ?? 0;
  return bytes % WORD_BYTES === 0 && bytes > MAX_INLINE_PIECES * WORD_BYTES;
}

/** Ends `before` with the loop, and gives the block behind it. */
function loopFor({ op, args: [to, source, size], location }: Bulk, before: Block): Block {
  const [loop, behind] = [newBlock(location), newBlock(location)];
  const build = new Builder(location);
  const access = { ...plainAccess(WORD_BYTES), aliasing: { independentIn: {} } };
  build.enter(before);
  const filler = op === "fill" ? fillerOf(build, source) : undefined;
  before.end = {
    op: "branch",
    args: [build.compare("ne", size, 0)],
    targets: [loop, behind],
    location,
  };
  build.enter(loop);
  const done = build.phi(WORD_BITS);
  const value = filler ?? build.load(WORD_BITS, build.binary("add", source, done), access);
  build.store(build.binary("add", to, done), value, access);
  const next = build.binary("add", done, WORD_BYTES);
  [done.from, done.args] = [
    [before, loop],
    [ZERO, next],
  ];
  loop.end = {
    op: "branch",
    args: [build.compare("ne", next, size)],
    targets: [loop, behind],
    location,
  };
  return behind;
}

export function loopBulkOperations(body: IrFunction): void {
  const blocks =
    body.calls === 0 ? [] : body.blocks.filter(({ instructions }) => instructions.some(isWordwise));
  for (const block of blocks) {
    const [{ instructions, end }, successors] = [block, successorsOf(block)];
    let last = Object.assign(block, { instructions: [] as Instruction[] });
    for (const own of instructions) {
      if (isWordwise(own)) last = loopFor(own, last);
      else last.instructions.push(own);
    }
    last.end = end;
    for (const next of successors) reroutePhis(next, block, [last]);
  }
  if (blocks.length > 0) reorderBlocks(body);
}
