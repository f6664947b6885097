import { SYLLABLE_BYTES } from "../../isa/vex/encoding.js";

/** The one context that runs, and its lanes. */
export interface Share {
  readonly context: number;
  readonly first: number;
  readonly lanes: number;
}

export const windowBytes = ({ lanes }: Share): number => lanes * SYLLABLE_BYTES;

/** The window that is fetched for an issue: the one with its end, unless the buffer lacks its start. */
export function windowOf(share: Share, address: number, doubleFetch: boolean): number {
  const size = windowBytes(share);
  return ((doubleFetch ? address : address + size - SYLLABLE_BYTES) & -size) >>> 0;
}
