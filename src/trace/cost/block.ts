import type { Counters } from "../../simulation/cores/core-view.js";
import { sumOf } from "../../support/lists.js";
import type { Mix } from "./model.js";

export type Variables = Readonly<Partial<Record<string, number>>>;

/** Something that costs energy each time it happens. */
export interface Activity {
  readonly event: string;
  /** Absent if the model names a counter that does not exist. */
  readonly count: number | undefined;
  readonly variables?: Variables;
  /** No counter has the count, so it comes from the model's mix of operations. */
  readonly assumed?: boolean;
}

/** Equal pieces of hardware, and what they did together in a run. */
export interface Block {
  /** Where the model has its coefficients, such as `core.alu`. */
  readonly kind: string;
  /** Its name in a breakdown. Default: `kind`. */
  readonly part?: string;
  readonly count: number;
  readonly variables?: Variables;
  readonly activities?: readonly Activity[];
}

/** What activity is worked out from. */
export interface Usage {
  readonly cycles: number;
  readonly operations: number;
  readonly counters: Counters;
  readonly mix: Mix;
}

/** The sum of the counters below `prefix` whose remaining path matches. */
export function countOf({ counters }: Usage, prefix: string, pattern: RegExp): number {
  return sumOf(Object.entries(counters), ([path, count = 0]) =>
    path.startsWith(`${prefix}.`) && pattern.test(path.slice(prefix.length + 1)) ? count : 0,
  );
}
