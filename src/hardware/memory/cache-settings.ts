import type { Geometry } from "./cache-sets.js";

export interface Penalties {
  readonly missPenalty: number;
  readonly writeBackPenalty: number;
}

export interface CacheSettings extends Geometry, Penalties {
  readonly writeThrough: boolean;
  /** Where accesses with the hint `stream` put their lines. */
  readonly stream?: Geometry & Penalties;
  /** How many prefetches can wait. Default: none, which ignores them. */
  readonly prefetches?: number;
  /** It obeys the hint `lock`. */
  readonly locking?: boolean;
  /** For each port, the bank that it looks in. Each bank has the whole geometry. Default: one. */
  readonly bankOfPort?: readonly number[];
  /**
   * Charges as HP's simulator does, by rules reconstructed from its logs. A miss pays for a
   * write-back if a store's miss brought in the line in way 0 of its set, whichever line it
   * replaces. And an instruction's further missing lines wait again for those before them.
   */
  readonly hpTiming?: boolean;
  /** So many of the first ports fetch for a `vex` core, which says what it runs of their words. */
  readonly fetchPorts?: number;
}
