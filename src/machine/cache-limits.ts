/** The bounds of the memory model, which its components and the importer of vex.cfg both keep. */

export const MAX_CACHE_BYTES = 2 ** 24;
export const MAX_WAYS = 1024;
export const MIN_LINE_BYTES = 4;
export const MAX_LINE_BYTES = 1024;
/** A request to the next level, and its reply. */
export const MIN_MISS_PENALTY = 2;
export const MAX_PENALTY = 100_000;
export const MAX_HERTZ = 10 ** 12;
