/** A bundle that the assembler would write exactly so. */
export interface ListedBundle {
  readonly words: number;
  /** The addresses that it jumps to. */
  readonly targets: readonly number[];
  /** Its operations as text, each with the place in the bundle of the word that it stands for. */
  print(nameOf: (address: number) => string): { text: string; word: number }[];
}

/** How the bundles of a family of cores are read back. */
export interface Listing {
  /** Bundles start at multiples of this many syllables. */
  readonly align: number;
  /** `read` gives the words from `address` on by number, and undefined beyond the last. */
  bundleAt(address: number, read: (index: number) => number | undefined): ListedBundle | undefined;
}
