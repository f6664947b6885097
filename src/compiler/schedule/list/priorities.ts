/** The orders in which a list scheduler can take the nodes. In each, a node ranks at least as high as its successors. */
import type { Graph } from "../../graph/graph.js";

/**
 * Successive retirement (Chekuri et al., "Profile-Driven Instruction Level Parallel Scheduling with
 * Application to Super Blocks"): all that the first exit needs, then all that the second does.
 * What rises above an exit then only fills the gaps.
 */
export function byExits({ nodes }: Graph, heights: readonly number[]): number[] {
  const [exits, distances] = [nodes.map(() => nodes.length), [...heights]];
  for (const { index, leaves, successors, alternatives } of nodes.toReversed()) {
    if (leaves !== undefined) [exits[index], distances[index]] = [index, 0];
    for (const { to, latencies } of successors) {
      const distance = latencies[alternatives[0].cluster] + distances[to.index];
      if (exits[to.index] < exits[index])
        [exits[index], distances[index]] = [exits[to.index], distance];
      else if (exits[to.index] === exits[index])
        distances[index] = Math.max(distances[index], distance);
    }
  }
  const span = Math.max(...heights) + 1;
  return nodes.map(({ index }) => distances[index] - span * exits[index]);
}
