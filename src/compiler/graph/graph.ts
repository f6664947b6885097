/** The dependence graph: all that a scheduler sees of a program. */
import type { Register } from "../code/machine-code.js";
import type { Alternative } from "../targets/target.js";

export interface Edge {
  readonly from: Node;
  readonly to: Node;
  readonly kind: "flow" | "anti" | "output" | "memory" | "control";
  /** The least cycles from issue to issue, by the cluster of `from`. */
  readonly latencies: readonly number[];
  /** Iterations of a loop between the two ends. */
  readonly distance: number;
}

/** What one write puts into a register, or what a register holds when the region starts. */
export interface GraphValue {
  readonly register: Register;
  /** The register lives beyond the region, so all its values are in one cluster, its home. */
  readonly shared: boolean;
  /** Every cluster has it from the start, without a copy. */
  readonly everywhere: boolean;
  /** It is needed behind the end. */
  lasts: boolean;
  readonly writer?: Node;
  /** Cycles until a copy may read it: from the writer's issue by its cluster, or from the start. */
  readonly latencies: readonly number[];
  readonly readers: Node[];
}

export interface Node {
  /** Its place in the graph. Within an iteration, edges lead to later places. */
  readonly index: number;
  readonly alternatives: readonly Alternative[];
  readonly reads: GraphValue[];
  /** Its registers, in the order of `Alternative.sources`. */
  readonly operands: readonly Register[];
  readonly writes: GraphValue[];
  readonly isMove: boolean;
  /** It can read a register of another cluster. */
  readonly readsAnywhere: boolean;
  /** It is the last change to the flow of control, so it is in the last cycle. */
  readonly closes: boolean;
  /** Of a branch out of the middle of the region: the probability that a run ends with it. */
  readonly leaves?: number;
  /** The first cycle in which all that it needs from before the region has arrived. */
  earliest: number;
  /** The cycles from its issue that must lie in the region, by its cluster. */
  readonly durations: readonly number[];
  readonly predecessors: Edge[];
  readonly successors: Edge[];
}

export interface Graph {
  readonly nodes: readonly Node[];
  readonly values: readonly GraphValue[];
  /** The cycles that results from before the region take to arrive. */
  readonly shortest: number;
  /** Whether, in one cycle, `first` may have a unit of an earlier step than `second`. Default: yes. */
  readonly mayLead?: (first: Node, second: Node) => boolean;
}

export const canBeCopied = ({ register }: GraphValue): boolean => register.file === "general";

/** The cluster that a node needs a value in, if it issues that way; undefined if any will do. */
export function placeOf(
  node: Node,
  way: Alternative,
  { register }: GraphValue,
): number | undefined {
  if (node.readsAnywhere) return undefined;
  return way.sources ? way.sources[node.operands.indexOf(register)] : way.cluster;
}

export const needsPlace = (node: Node, value: GraphValue): boolean =>
  placeOf(node, node.alternatives[0], value) !== undefined;

/** Whether some unit can read the value from another cluster than its own. */
export const maySnoop = (node: Node, value: GraphValue): boolean =>
  node.alternatives.some((way) => way.sources && placeOf(node, way, value) !== way.cluster);

/** For each node, the fewest cycles from its issue to the end of the region. */
export function heightsOf({ nodes }: Graph): number[] {
  const heights = new Array<number>(nodes.length).fill(0);
  for (let index = nodes.length - 1; index >= 0; index--) {
    const { alternatives, durations, successors } = nodes[index];
    const { cluster } = alternatives[0];
    heights[index] = durations[cluster];
    for (const { to, latencies } of successors) {
      heights[index] = Math.max(heights[index], latencies[cluster] + heights[to.index]);
    }
  }
  return heights;
}
