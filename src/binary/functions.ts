import { countAtOrBelow } from "../support/numbers.js";
import { endOf, type Image, type ImageSymbol } from "./image.js";

/** Finds the function of an address of code: the nearest at or below it. */
export class Functions {
  /** In ascending order. Of several names for one address, a global one stands for all. */
  readonly all: readonly ImageSymbol[];
  readonly #starts: readonly number[];

  constructor(private readonly image: Image) {
    const sorted = image.symbols
      .filter(({ kind }) => kind === "function")
      .sort((a, b) => a.address - b.address || +b.global - +a.global);
    this.all = sorted.filter(
      ({ address }, index) => index === 0 || address > sorted[index - 1].address,
    );
    this.#starts = this.all.map(({ address }) => address);
  }

  at(address: number): ImageSymbol | undefined {
    const count = countAtOrBelow(this.#starts, address);
    return count > 0 && this.isCode(address) ? this.all[count - 1] : undefined;
  }

  isCode(address: number): boolean {
    return this.image.segments.some(
      (segment) => segment.code && segment.address <= address && address < endOf(segment),
    );
  }
}
