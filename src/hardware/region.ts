/** A range of addresses that a component answers. */
export interface Region {
  readonly base: number;
  readonly size: number;
  /** Plain memory, which a cache may copy and a program may be loaded into. */
  readonly memory?: boolean;
}

/** The index of the region that holds `address`, or -1. */
export function findRegion(regions: readonly Region[], address: number): number {
  for (let index = 0; index < regions.length; index++) {
    const { base, size } = regions[index];
    if ((address - base) >>> 0 < size) return index;
  }
  return -1;
}
