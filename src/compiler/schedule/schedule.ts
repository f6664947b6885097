import type { Register } from "../code/machine-code.js";
import type { Graph, GraphValue } from "../graph/graph.js";
import type { Alternative, Datapath } from "../targets/target.js";

export interface Placement {
  readonly cycle: number;
  readonly alternative: Alternative;
}

/** The cycle in which it takes its unit. */
export const issueOf = ({ cycle, alternative }: Placement): number =>
  cycle - (alternative.lead ?? 0);

/** Brings a value from the cluster that it was computed in, or from its home, to another. */
export interface Copy {
  readonly value: GraphValue;
  readonly from: number;
  readonly to: number;
  readonly cycle: number;
}

export interface Schedule {
  /** By the index of the node. */
  readonly placements: readonly Placement[];
  readonly copies: readonly Copy[];
  /** The clusters that it chose for shared registers that had none. */
  readonly homes: ReadonlyMap<Register, number>;
  readonly length: number;
}

export interface SchedulerOptions {
  readonly seed: number;
}

/** Chooses cluster, unit and cycle for every node of a block's graph. */
export interface Scheduler {
  readonly name: string;
  readonly kind: "block" | "loop";
  readonly description: string;
  /** No operation may pass another afterwards, not even to fill a gap. */
  readonly keepsOrder?: boolean;
  schedule(graph: Graph, datapath: Datapath, options: SchedulerOptions): Schedule;
}
