import { InputError } from "../../support/errors.js";
import { quote } from "../../support/text.js";
import type { DataflowEdge, DataflowNode } from "./graph.js";

const MOST_NAMES = 8;

/** `trail` leads against the edges, to the node at which `closing` ends. */
function cycleError(trail: readonly DataflowNode[], closing: DataflowEdge): InputError {
  const cycle = trail.slice(trail.indexOf(closing.from)).reverse();
  const names = [closing.from, ...cycle].map(({ name }) => quote(name));
  if (names.length > MOST_NAMES) names.splice(MOST_NAMES - 2, names.length - MOST_NAMES + 1, "...");
  return new InputError(
    `the cycle ${names.join(" -> ")} has no distance; give distance=1 or more to the edge that leads into a later iteration`,
    closing.location,
  );
}

/** Puts each node behind those that it waits for within an iteration, and else keeps the order. */
export function inDependenceOrder(nodes: readonly DataflowNode[]): DataflowNode[] {
  const done = new Set<DataflowNode>();
  /** For each node that has been reached, how many of its edges have been followed. */
  const followed = new Map<DataflowNode, number>();
  for (const root of nodes) {
    const trail = done.has(root) ? [] : [root];
    for (let node; (node = trail.at(-1));) {
      const count = followed.get(node) ?? 0;
      followed.set(node, count + 1);
      const edge = node.incoming.at(count);
      if (!edge) {
        done.add(node);
        trail.pop();
      } else if (edge.distance === 0 && !done.has(edge.from)) {
        if (followed.has(edge.from)) throw cycleError(trail, edge);
        trail.push(edge.from);
      }
    }
  }
  return [...done];
}
