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
  private readonly bases: readonly number[];
  /** Each region's last offset, biased so that it compares as unsigned. */
  private readonly limits: readonly number[];

  constructor(regions: readonly Region[]) {
    this.bases = regions.map(({ base }) => base | 0);
    this.limits = regions.map(({ size }) => (size - 1) ^ (1 << 31));
    Object.freeze(this);
  }

  /** The index of the region that holds `address`, or -1. */
  find(address: number): number {
    for (let region = 0; region < this.bases.length; region++) {
      if ((this.offsetIn(region, address) ^ (1 << 31)) <= this.limits[region]) return region;
    }
    return -1;
  }

  offsetIn(region: number, address: number): number {
    return (address - this.bases[region]) | 0;
  }
}
