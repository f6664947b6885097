import type { Contents, Module } from "./ir/module.js";
import type { NearData, Target } from "./targets/target.js";

/** Chooses the near variables of a file: its own small ones, in the order in which they come up. */
export class NearVariables implements NearData {
  /** 0 for what is far. */
  readonly #sizes = new Map<string, number>();
  #total = 0;

  constructor(
    private readonly module: Module,
    private readonly limits: Target["nearBytes"],
  ) {}

  holds(symbol: string, offset: number, bytes: number): boolean {
    return offset >= 0 && offset + bytes <= this.#sizeOf(symbol);
  }

  includes(name: string, contents: Contents): boolean {
    return this.#sizeOf(name, contents) > 0;
  }

  #sizeOf(name: string, given?: Contents): number {
    const size = this.#sizes.get(name) ?? this.#admit(name, given);
    this.#sizes.set(name, size);
    return size;
  }

  #admit(name: string, given: Contents | undefined): number {
    const [{ limits }, definition] = [this, this.module.definitions.get(name)];
    // What replaces a weak symbol may have any size.
    if (!limits || !definition || definition.linkage === "weak") return 0;
    const contents = given ?? definition.read();
    if (contents.kind !== "variable") return 0;
    const room = contents.size + contents.align - 1;
    if (room > limits.variable || this.#total + room > limits.file) return 0;
    this.#total += room;
    return contents.size;
  }
}
