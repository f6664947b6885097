/**
 * A list scheduler starts everything as early as it can. This moves operations down again as far as
 * their readers allow, which changes no exit's cycle: fewer run in vain, and fewer results wait.
 */
import type { Graph, Node } from "../../graph/graph.js";
import type { Datapath, Route } from "../../targets/target.js";
import { Reservations } from "../reservations.js";
import { issueOf, type Schedule } from "../schedule.js";

/** Of a node: the last cycle that it should sink to. */
export type Depth = (node: Node) => number;

/** Sinks only what has risen above an exit, and no further than into its own block. */
export function intoOwnBlocks({ nodes }: Graph, { placements }: Schedule): Depth {
  let start = 0;
  const starts = nodes.map(({ index, leaves }) =>
    leaves === undefined ? start : (start = placements[index].cycle + 1),
  );
  return ({ index }) => starts[index];
}

/** Sinks what frees no register by running early. */
export const whereNothingDies: Depth = ({ reads }) =>
  reads.every(({ lasts, writer, readers }) => lasts || !writer || readers.length > 1)
    ? Infinity
    : 0;

export function settle(
  graph: Graph,
  schedule: Schedule,
  datapath: Datapath,
  depthOf: Depth,
): Schedule {
  if (graph.mayLead) return schedule;
  const placements = [...schedule.placements];
  const reservations = new Reservations(datapath.resources);
  for (const own of placements) reservations.take(issueOf(own), own.alternative.usage);
  const copiedAt = new Map<Node, number>();
  for (const { value, from, to, cycle } of schedule.copies) {
    reservations.take(cycle, (datapath.route(from, to) as Route).usage);
    const { writer, latencies } = value;
    if (writer)
      copiedAt.set(writer, Math.min(copiedAt.get(writer) ?? Infinity, cycle - latencies[from]));
  }
  for (const node of graph.nodes.toReversed()) {
    if (node.writes.length === 0 || node.closes) continue;
    const { cycle, alternative } = placements[node.index];
    const { cluster, usage } = alternative;
    let latest = Math.min(
      depthOf(node),
      schedule.length - node.durations[cluster],
      copiedAt.get(node) ?? Infinity,
    );
    for (const { to, latencies } of node.successors)
      latest = Math.min(latest, placements[to.index].cycle - latencies[cluster]);
    while (latest > cycle && !reservations.hasRoom(latest, usage)) latest--;
    if (latest <= cycle) continue;
    reservations.release(cycle, usage);
    reservations.take(latest, usage);
    placements[node.index] = { cycle: latest, alternative };
  }
  return { ...schedule, placements };
}
