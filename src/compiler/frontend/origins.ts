import type { Aliasing, MemoryObject } from "../ir/ir.js";

/** Bounds the search behind one pointer. */
const MAX_VISITS = 32;

/** Follows pointers back to the object that they point into, which arithmetic would soon hide. */
export class Origins {
  /** By a local's token: its object, or the pointers that it is made from. */
  readonly #sources = new Map<string, MemoryObject | readonly string[]>();
  readonly #accesses: [pointer: string, aliasing: Aliasing][] = [];

  constructor(private readonly globalObject: (token: string) => MemoryObject) {}

  define(local: string, source: MemoryObject | readonly string[]): void {
    this.#sources.set(local, source);
  }

  /** Fills in `aliasing.object` at the end, when phis are known too. */
  trace(pointer: string, aliasing: Aliasing): void {
    this.#accesses.push([pointer, aliasing]);
  }

  finish(): void {
    for (const [pointer, aliasing] of this.#accesses) aliasing.object = this.#objectOf(pointer);
  }

  #objectOf(pointer: string): MemoryObject | undefined {
    let found: MemoryObject | undefined;
    const seen = new Set([pointer]);
    for (const token of seen) {
      const source = token.startsWith("@") ? this.globalObject(token) : this.#sources.get(token);
      if (!source || seen.size > MAX_VISITS) return undefined;
      if (!("kind" in source)) for (const earlier of source) seen.add(earlier);
      else if (found && found !== source) return undefined;
      else found = source;
    }
    return found;
  }
}
