/** What the models of a `Cache` share. */
import type { CacheSets } from "../hardware/memory/cache-sets.js";
import type { Cache } from "../hardware/memory/cache.js";
import type { Memory } from "../hardware/memory/memory.js";
import { PagedMemory, type Ram } from "../kernel/index.js";
import { roundUp } from "../support/numbers.js";

/** The cycles from the start of a fill to its end, at least: a request, and its reply. */
export const SHORTEST_FILL = 2;

export const ramsOf = ({ tags, places, marks, data }: CacheSets): Ram[] => [
  tags,
  places,
  marks,
  data,
];

/** Whether `address` lies in a line that is wholly in the memory. */
export function isCacheable(
  { settings: { lineSize } }: Cache,
  memory: Memory,
  address: number,
): boolean {
  const { base, size } = memory.region;
  return (
    address >= roundUp(base, lineSize) && address - (address % lineSize) + lineSize <= base + size
  );
}

/** Copies the line of `address` from memory to its place, which `replace` has given it. */
export function fillLine(sets: CacheSets, memory: Memory, address: number): void {
  const first = address & (-4 * sets.lineWords);
  const place = sets.find(first);
  const offset = (first - memory.region.base) | 0;
  const { words } = sets.data;
  const page = memory.cells.pageAt(offset);
  const start = PagedMemory.indexOf(offset);
  const inPage = start + sets.lineWords <= page.length;
  for (let word = 0; word < sets.lineWords; word++)
    words[place + word] = inPage ? page[start + word] : memory.cells.read((offset + 4 * word) | 0);
  memory.reads.count++;
}
