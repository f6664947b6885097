import type { Segment } from "../binary/image.js";

export interface ListedBundle {
  readonly words: number;
  /** The addresses that it jumps to. */
  readonly targets: readonly number[];
  /** Why the assembler would not write these words for its text. Absent if it would. */
  readonly problem?: string;
  /** Its operations as text, each with the place in the bundle of the word that it stands for. */
  print(nameOf: (address: number) => string): { text: string; word: number }[];
}

/** How the bundles of a family of cores are read back. */
export interface Listing<Bundle extends ListedBundle = ListedBundle> {
  /** Bundles start at multiples of this many syllables. */
  readonly align: number;
  /** `read` gives the words from `address` on by number, and undefined beyond the last. */
  bundleAt(address: number, read: (index: number) => number | undefined): Bundle | undefined;
}

/** What a whole file in a family's assembly has around its bundles. */
export interface ListingStyle<Bundle extends ListedBundle = ListedBundle> {
  readonly listing: Listing<Bundle>;
  readonly header: readonly string[];
  readonly comment: string;
  /** What stands before the first operation of a bundle, and before each other. */
  readonly prefixes?: readonly [string, string];
  /** The lines behind each bundle. */
  readonly bundleEnd: readonly string[];
  /** A long run of zeroes is listed as `.skip`, although it is valid code. */
  readonly zeroIsNop?: boolean;
  /** The directives that lead to the start of a segment. Each is asked for in turn. */
  enter(segment: Segment): string[];
  /** Those that lead to the zeroes behind its bytes. Absent where these are not listed. */
  enterZeroes?(address: number): string[];
  spell?(symbol: string): string;
  /** Sees each bundle in turn, and undefined for data. Gives a problem that only this order shows. */
  follow?(bundle: Bundle | undefined): string | undefined;
  /** What is known of a word in code that starts no bundle. */
  explain?(word: number): string | undefined;
}
