import { inputsOf, isEffectFree, isVirtual, machineBlock } from "./machine-code.js";
import type { MachineBlock, MachineFunction, MachineOperation, Register } from "./machine-code.js";

/** Drops the operations that selection folded into all their users. */
export function removeUnusedOperations({ blocks }: MachineFunction): void {
  const writers = new Map<Register, MachineOperation[]>();
  const needed = new Set<MachineOperation>();
  for (const operation of blocks.flatMap(({ operations }) => operations)) {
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
      const next = machineBlock(block.frequency);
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
