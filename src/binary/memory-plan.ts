/** The memories that a program is linked for, and what it asks of its stack. */

export interface Memory {
  /** Its name in the machine file. */
  readonly name: string;
  readonly base: number;
  readonly size: number;
}

export const memoryAt = (memories: readonly Memory[], address: number): Memory | undefined =>
  memories.find(({ base, size }) => base <= address && address < base + size);

export interface MemoryPlan {
  /** The memories to fill, the preferred one first. One may be in both lists. */
  readonly code: readonly Memory[];
  readonly data: readonly Memory[];
  /** The size of all other memories, which `.org` can reach. */
  readonly elsewhere: number;
  /** Default: all that is free in its memory; beside the heap, half of that, and at most 8 MiB. */
  readonly stackBytes?: number;
  /** What data leaves free for a stack of the default size, where there is another memory for it. */
  readonly keptStackBytes?: number;
  /** A stack of the default size goes to the last memory. */
  readonly deepStack?: boolean;
  /** The start-up code is not the library's. */
  readonly ownStart?: boolean;
  readonly contexts: number;
  /** For each context but 0. Default: equal shares of the lower half of context 0's stack. */
  readonly contextStackBytes?: number;
}
