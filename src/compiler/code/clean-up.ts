import {
  absorb,
  blockBehind,
  controlOf,
  inputsOf,
  isEffectFree,
  isVirtual,
  operationsOf,
} from "./machine-code.js";
import type { MachineBlock, MachineFunction, MachineOperation, Register } from "./machine-code.js";

/** Drops the operations that selection folded into all their users. */
export function removeUnusedOperations({ blocks }: MachineFunction): void {
  const writers = new Map<Register, MachineOperation[]>();
  const needed = new Set<MachineOperation>();
  for (const operation of operationsOf(blocks)) {
    if (!isEffectFree(operation)) needed.add(operation);
    for (const result of operation.results) {
      const known = writers.get(result);
      if (known) known.push(operation);
      else writers.set(result, [operation]);
    }
  }
  for (const operation of needed) {
    for (const input of inputsOf(operation)) {
      for (const writer of writers.get(input) ?? []) needed.add(writer);
      writers.delete(input);
    }
  }
  for (const block of blocks) block.operations = block.operations.filter((own) => needed.has(own));
}

/** Keeps the quadratic parts of scheduling small. */
export const MAX_BLOCK_OPERATIONS = 400;

/** Real registers are not followed from block to block, so no cut comes near one. */
const isSafeCut = ({ results, operands, opcode }: MachineOperation): boolean =>
  opcode.role === "plain" &&
  results.every(isVirtual) &&
  operands.every(({ file }) => file !== "link");

function cut(block: MachineBlock): MachineBlock[] {
  const { operations, successors, passes, exit } = block;
  const firstReal = operations.findIndex(({ results }) =>
    results.some((own) => passes.includes(own)),
  );
  const end = (firstReal < 0 ? operations.length : firstReal) - MAX_BLOCK_OPERATIONS / 4;
  const pieces = [block];
  block.operations = [];
  operations.forEach((operation, index) => {
    let piece = pieces[pieces.length - 1];
    if (piece.operations.length >= MAX_BLOCK_OPERATIONS && index < end && isSafeCut(operation)) {
      const next = blockBehind(block);
      Object.assign(piece, { successors: [next], passes: [], exit: undefined });
      pieces.push((piece = Object.assign(next, { successors, passes, exit })));
    }
    piece.operations.push(operation);
  });
  return pieces;
}

export function cutLongBlocks(code: MachineFunction): void {
  code.blocks = code.blocks.flatMap((block) =>
    block.operations.length > MAX_BLOCK_OPERATIONS ? cut(block) : block,
  );
}

/** The block that one without any work leads to. */
function skipped({ operations, successors, exit }: MachineBlock): MachineBlock | undefined {
  const idle = operations.every(
    ({ opcode, immediate }) => opcode.role === "control" && immediate?.block,
  );
  return idle && !exit && successors.length === 1 ? successors[0] : undefined;
}

/** Leads branches past the blocks whose moves have all gone, and drops jumps to the next block. */
export function skipEmptyBlocks(code: MachineFunction): void {
  for (const block of code.blocks) {
    const branch = controlOf(block);
    const old = branch?.immediate?.block;
    if (!branch || !old) continue;
    const passed = new Set<MachineBlock>();
    let target = old;
    for (let next; (next = skipped(target)) && !passed.has(next); target = next) passed.add(target);
    if (target === old) continue;
    block.operations[block.operations.length - 1] = {
      ...branch,
      immediate: { block: target, offset: 0 },
    };
    block.successors = block.successors.with(block.successors.indexOf(old), target);
  }
  const reached = new Set(
    code.blocks.filter((block, index) => index === 0 || block.label !== undefined),
  );
  for (const block of reached) for (const next of block.successors) reached.add(next);
  code.blocks = code.blocks.filter((block) => reached.has(block));
  code.blocks.forEach((block, index) => {
    const target = controlOf(block)?.immediate?.block;
    if (target && block.successors.length === 1 && target === code.blocks.at(index + 1))
      block.operations.pop();
  });
}

/** Gives a block the one that it falls into, so that its work can fill that one's delay slots. */
export function joinStraightBlocks(code: MachineFunction): void {
  const sources = new Map<MachineBlock, number>();
  for (const next of code.blocks.flatMap(({ successors }) => successors))
    sources.set(next, (sources.get(next) ?? 0) + 1);
  const joined: MachineBlock[] = [];
  for (const block of code.blocks) {
    const before = joined.at(-1);
    const falls = before?.successors[0] === block && !controlOf(before) && !before.fenced;
    const size = block.operations.length + (before?.operations.length ?? 0);
    if (
      !falls ||
      sources.get(block) !== 1 ||
      block.label !== undefined ||
      size > MAX_BLOCK_OPERATIONS
    )
      joined.push(block);
    else absorb(before, block);
  }
  code.blocks = joined;
}
