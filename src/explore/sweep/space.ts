import type { Setting, Settings } from "./results.js";

/** One key, or several that are linked, and the values that they take together. */
export interface Axis {
  readonly keys: readonly string[];
  readonly rows: readonly (readonly Setting[])[];
}

/** A row of each axis. */
export type Choice = readonly number[];

/** Matches where every key has one of its values. */
export type Exclusion = ReadonlyMap<string, readonly Setting[]>;

/** The key by which an exclusion names programs. */
export const PROGRAM = "program";

/** The variants of a sweep: the product of its axes, less the exclusions. */
export class Space {
  constructor(
    /** In the order of the file. */
    readonly keys: readonly string[],
    readonly axes: readonly Axis[],
    private readonly exclusions: readonly Exclusion[] = [],
  ) {}

  get lengths(): number[] {
    return this.axes.map(({ rows }) => rows.length);
  }

  /** Before exclusions. It may be far too large to enumerate, and is then not exact. */
  get size(): number {
    return this.lengths.reduce((product, length) => product * length, 1);
  }

  settingsOf(choice: Choice): Settings {
    const values = new Map<string, Setting>();
    this.axes.forEach(({ keys, rows }, axis) => {
      keys.forEach((key, column) => values.set(key, rows[choice[axis]][column]));
    });
    return Object.fromEntries(this.keys.map((key) => [key, values.get(key) as Setting]));
  }

  get excludesPrograms(): boolean {
    return this.exclusions.some((exclusion) => exclusion.has(PROGRAM));
  }

  /** Without a program, only an exclusion that holds for all counts. */
  excludes(settings: Settings, program?: string): boolean {
    return this.exclusions.some((exclusion) =>
      [...exclusion].every(([key, values]) =>
        values.some((value) => value === (key === PROGRAM ? program : settings[key])),
      ),
    );
  }

  /** The variants that have the `wanted` settings and are not excluded. The last axis runs fastest. */
  *choices(wanted: Settings = {}): Generator<Choice> {
    if (this.excludes(wanted)) return;
    const offered = this.axes.map(({ keys, rows }) =>
      [...rows.keys()].filter((row) =>
        keys.every((key, at) => !Object.hasOwn(wanted, key) || wanted[key] === rows[row][at]),
      ),
    );
    if (offered.every(({ length }) => length > 0)) yield* this.#completions([], {}, offered);
  }

  /** An exclusion cuts off all that lies behind it, so the first variant of a vast space is near. */
  *#completions(start: Choice, settings: Settings, offered: number[][]): Generator<Choice> {
    if (this.excludes(settings)) return;
    if (start.length === this.axes.length) {
      yield start;
      return;
    }
    const { keys, rows } = this.axes[start.length];
    for (const row of offered[start.length]) {
      const more = Object.fromEntries(keys.map((key, column) => [key, rows[row][column]]));
      yield* this.#completions([...start, row], { ...settings, ...more }, offered);
    }
  }
}
