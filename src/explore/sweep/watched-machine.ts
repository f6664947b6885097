import type { Machine } from "../../machine/machine.js";

type Tree = Readonly<Record<string, unknown>>;

const isTree = (value: unknown): value is Tree => typeof value === "object" && value !== null;

/** A copy of a table or a list, which notes the keys that are read. */
class Watch {
  readonly copy: object;
  readonly #read = new Map<string, unknown>();

  constructor(private readonly original: Tree) {
    const copy = (this.copy = Array.isArray(original) ? [] : {});
    for (const key of Object.keys(original)) {
      const get = (): unknown => {
        // Locations serve only messages.
        if (original[key] instanceof Map) return original[key];
        const inner = isTree(original[key]) ? new Watch(original[key]) : undefined;
        const value = inner?.copy ?? original[key];
        this.#read.set(key, inner ?? value);
        // From now on it is a plain field, which costs the compiler nothing.
        Object.defineProperty(copy, key, { value });
        return value;
      };
      Object.defineProperty(copy, key, { get, enumerable: true, configurable: true });
    }
  }

  /** Asking which keys there are leaves no trace, so those must be equal too. */
  matches(other: unknown): boolean {
    if (!isTree(other) || String(Object.keys(other)) !== String(Object.keys(this.original))) {
      return false;
    }
    return [...this.#read].every(([key, seen]) =>
      seen instanceof Watch ? seen.matches(other[key]) : seen === other[key],
    );
  }
}

/**
 * Tells which machines get the same binary. It watches what the tools read of a machine, so no list
 * of the keys that they ignore can go out of date.
 */
export class WatchedMachine {
  readonly #watch: Watch;

  constructor(machine: Machine) {
    this.#watch = new Watch({ ...machine });
  }

  /** What to hand to the tools. */
  get machine(): Machine {
    return this.#watch.copy as Machine;
  }

  /** Whether `other` is the same in all that has been read so far. */
  standsFor(other: Machine): boolean {
    return this.#watch.matches(other);
  }
}
