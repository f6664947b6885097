import { MAX_BINARY_BYTES } from "../binary/image.js";
import type { Relocation, Section, SectionKind } from "../binary/object-file.js";
import { InputError, type Location } from "../support/errors.js";
import type { Endian } from "../support/numbers.js";

/** What all sections of a file may still take. */
export class ByteBudget {
  #left = MAX_BINARY_BYTES;

  take(bytes: number): void {
    this.#left -= bytes;
    if (this.#left < 0) throw new InputError("the file's code and data exceed the limit of 64 MiB");
  }
}

/** Collects the bytes of one section. */
export class SectionBuilder {
  align = 1;
  readonly relocations: Relocation[] = [];
  readonly lines = new Map<number, Location>();
  readonly #pieces: Section["pieces"][number][] = [];
  #buffer = new Uint8Array(0);
  #start = 0;
  #size = 0;

  constructor(
    readonly name: string,
    public kind: SectionKind,
    private readonly budget: ByteBudget,
  ) {}

  get size(): number {
    return this.#size;
  }

  /** Adds `count` zero bytes, and returns them to be filled in. */
  append(count: number): Uint8Array {
    const at = this.#reserve(count);
    return this.#buffer.subarray(at, at + count);
  }

  appendWord(word: number, endian: Endian = "big"): void {
    const at = this.#reserve(4);
    for (let byte = 0; byte < 4; byte++)
      this.#buffer[at + byte] = word >> (endian === "big" ? 24 - 8 * byte : 8 * byte);
  }

  /** Adds `count` zero bytes, and returns their place in the buffer. */
  #reserve(count: number): number {
    if (this.kind === "bss") {
      throw new InputError(
        `${this.name} can only hold zeros; reserve room with .skip, or move this to .data`,
      );
    }
    this.budget.take(count);
    const used = this.#size - this.#start;
    if (used + count > this.#buffer.length) {
      const larger = new Uint8Array(Math.max(64, 2 * used, used + count));
      larger.set(this.#buffer);
      this.#buffer = larger;
    }
    this.#grow(count);
    return used;
  }

  pad(count: number, fill: number): void {
    if (this.kind === "bss" && fill === 0) this.#grow(count);
    else this.append(count).fill(fill);
  }

  /** Leaves a gap up to `offset`. */
  moveTo(offset: number): void {
    if (this.kind !== "bss" && this.#size > this.#start) {
      this.#pieces.push({
        offset: this.#start,
        bytes: this.#buffer.slice(0, this.#size - this.#start),
      });
    }
    this.#buffer = new Uint8Array(0);
    this.#start = this.#size = offset;
  }

  finish(): Section {
    this.moveTo(this.#size);
    const { name, kind, align, size, relocations, lines } = this;
    return { name, kind, align, size, pieces: this.#pieces, relocations, lines };
  }

  #grow(count: number): void {
    this.#size += count;
    if (this.#size > 2 ** 32)
      throw new InputError(`${this.name} grows beyond the 32-bit addresses`);
  }
}
