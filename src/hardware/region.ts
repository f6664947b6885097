/** A range of addresses that a component answers. */
export interface Region {
  readonly base: number;
  readonly size: number;
  /** Plain memory, which a cache may copy and a program may be loaded into. */
  readonly memory?: boolean;
}

export const holds = ({ base, size }: Region, address: number): boolean =>
  (address - base) >>> 0 < size;

/** Finds the region of an address, with nothing but int32 arithmetic. */
export class RegionDecoder {
  /** For each region its base and its last offset, the latter biased to compare as unsigned. */
  private readonly bounds: Int32Array;

  constructor(regions: readonly Region[]) {
    this.bounds = Int32Array.from(
      regions.flatMap(({ base, size }) => [base, (size - 1) ^ (1 << 31)]),
    );
  }

  /** The index of the region that holds `address`, or -1. */
  find(address: number): number {
    const { bounds } = this;
    for (let at = 0; at < bounds.length; at += 2) {
      if (((address - bounds[at]) ^ (1 << 31)) <= bounds[at + 1]) return at >> 1;
    }
    return -1;
  }

  offsetIn(region: number, address: number): number {
    return (address - this.bounds[2 * region]) | 0;
  }
}
