/** Superblocks: runs of blocks that are entered only at the top, and left by any of their branches. */
import { MAX_BLOCK_OPERATIONS } from "./clean-up.js";
import { controlOf, type MachineBlock, type MachineFunction } from "./machine-code.js";

export type Region = readonly MachineBlock[];

/** The blocks that lead to each. */
export function predecessorsOf({ blocks }: MachineFunction): Map<MachineBlock, MachineBlock[]> {
  const predecessors = new Map(blocks.map((block): [MachineBlock, MachineBlock[]] => [block, []]));
  for (const block of blocks)
    for (const next of block.successors) predecessors.get(next)?.push(block);
  return predecessors;
}

/** Where a conditional branch at the end of a block goes if it is taken. */
export function sideExitOf(block: MachineBlock): MachineBlock | undefined {
  return block.successors.length === 2 ? controlOf(block)?.immediate?.block : undefined;
}

export function regionsOf(code: MachineFunction): Region[] {
  const predecessors = predecessorsOf(code);
  const regions: MachineBlock[][] = [];
  let size = 0;
  code.blocks.forEach((block, index) => {
    const before = index > 0 ? code.blocks[index - 1] : undefined;
    const sources = predecessors.get(block) ?? [];
    const exit = before && sideExitOf(before);
    size += block.operations.length;
    const continues =
      before &&
      exit &&
      exit !== block &&
      sources.length === 1 &&
      sources[0] === before &&
      block.label === undefined &&
      size <= MAX_BLOCK_OPERATIONS &&
      // What rose above the end of a loop would run in each iteration.
      !(
        exit.isLoopHead &&
        exit.frequency >= before.frequency &&
        block.frequency < before.frequency / 2
      ) &&
      before.frameless === block.frameless;
    if (continues) regions[regions.length - 1].push(block);
    else [size] = [block.operations.length, regions.push([block])];
  });
  return regions;
}
