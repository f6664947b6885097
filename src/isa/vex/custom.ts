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

/** A general register, or a number. A long number takes two words of its own. */
export type CustomSource =
  { readonly register: number } | { readonly value: number; readonly long: boolean };

/** All registers are those of the operation's cluster. */
export interface CustomOperands {
  readonly number: number;
  readonly results: readonly number[];
  readonly sources: readonly CustomSource[];
}

export const shapeOf = ({ number, results, sources }: CustomOperands): CustomShape => ({
  number,
  results: results.length,
  sources: sources.length,
});

export const isLongSource = (source: CustomSource): boolean => "long" in source && source.long;
