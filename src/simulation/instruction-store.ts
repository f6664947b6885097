import type { ContextView, DataAccess, Instruction } from "./cores/core-view.js";

const RECENT = 1 << 12;

interface Entry<T> {
  readonly address: number;
  readonly mode: number;
  readonly prepared: T;
}

/** Decodes each instruction that commits once, and keeps what its user has prepared from it. */
export class InstructionStore<T> {
  readonly #entries = new Map<number, Entry<T>>();
  /** Direct-mapped, since a look-up in a Map would cost more than most users' own work. */
  readonly #recent = new Array<Entry<T> | undefined>(RECENT).fill(undefined);
  /** The addresses of the words that have been decoded, and their bounds. */
  readonly #words = new Set<number>();
  #lowest = Infinity;
  #highest = -1;

  constructor(private readonly prepare: (instruction: Instruction) => T) {}

  /** For the instruction that a context commits now. */
  committing(context: ContextView): T {
    return this.at(context, context.address);
  }

  at(context: ContextView, address: number): T {
    const mode = context.decodingMode;
    const place = (address >>> 2) & (RECENT - 1);
    const recent = this.#recent[place];
    if (recent?.address === address && recent.mode === mode) return recent.prepared;
    const key = address * 32 + mode;
    const entry = this.#entries.get(key) ?? {
      address,
      mode,
      prepared: this.#decode(context, address),
    };
    this.#entries.set(key, entry);
    this.#recent[place] = entry;
    return entry.prepared;
  }

  /** Keeps up with a program that changes its own code. */
  forgetOverwritten(accesses: readonly DataAccess[]): void {
    for (let index = 0; index < accesses.length; index++) {
      const { store, address } = accesses[index];
      if (!store || address < this.#lowest || address > this.#highest) continue;
      if (!this.#words.has(address - (address % 4))) continue;
      this.#entries.clear();
      this.#words.clear();
      this.#recent.fill(undefined);
    }
  }

  #decode(context: ContextView, address: number): T {
    const instruction = context.decode(address);
    const end = address + instruction.bytes;
    for (let word = address; word < end; word += 4) this.#words.add(word);
    this.#lowest = Math.min(this.#lowest, address);
    this.#highest = Math.max(this.#highest, end - 1);
    return this.prepare(instruction);
  }
}
