/** Custom operations, `asm,N`: black boxes whose meaning is the user's. */

export const CUSTOM_NUMBERS = 128;
export const MAX_CUSTOM_RESULTS = 4;
export const MAX_CUSTOM_SOURCES = 8;

/** All that decides what a custom operation costs. */
export interface CustomShape {
  readonly number: number;
  readonly results: number;
  readonly sources: number;
}

export const groupOf = ({ number }: CustomShape): "A" | "B" =>
  number < CUSTOM_NUMBERS / 2 ? "A" : "B";

/** The issue slots whose register ports it needs: each has two to read and one to write. */
export const sizeOf = ({ results, sources }: CustomShape): 1 | 2 | 3 | 4 =>
  Math.max(1, results, Math.ceil(sources / 2)) as 1 | 2 | 3 | 4;
