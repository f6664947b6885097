/**
 * List scheduling, the longest path first, with clusters chosen on the way.
 *
 * Where that needs more registers than there are, it tries again with ever smaller windows of the
 * source order, so that fewer computations overlap. On several clusters it tries cluster 0 alone,
 * staying with the operands, spreading out greedily, and partitions into ever more parts.
 * Checked by: checkSchedule, which shares no placement code.
 */
import { heightsOf, type Graph } from "../../graph/graph.js";
import type { Datapath } from "../../targets/target.js";
import { excessPressure } from "../pressure.js";
import type { Schedule, Scheduler } from "../schedule.js";
import { partition } from "./partition.js";
import { Placer, type ClusterPolicy } from "./placer.js";

const WINDOWS = [Infinity, 48, 16, 6, 2];
const SPREADING: ClusterPolicy = { copyCost: 0.5 };
const STAYING: ClusterPolicy = { copyCost: 1000 };
/** How often a register's other blocks run, for each run of the one that chooses its home. */
const OTHER_BLOCKS_SHARE = 1 / 32;
/** The cycles above the longest path from which a partition may pay for its copies. */
const WORTH_CUTTING = 2;
/** What a register too many costs in cycles, and what a copy costs beside its cycles. */
const [SPILL_COST, COPY_COST] = [2, 0.3];

/** Within a window, higher nodes go first. None starts before all of two windows earlier have. */
function placeInWindows(graph: Graph, placer: Placer, heights: number[], window: number): Schedule {
  const body = graph.nodes.filter(({ closes }) => !closes);
  let [floor, lastStart] = [0, 0];
  for (let first = 0; first < body.length; first += window) {
    const nextFloor = lastStart;
    const nodes = body
      .slice(first, first + window)
      .sort((a, b) => heights[b.index] - heights[a.index]);
    for (const node of nodes) lastStart = Math.max(lastStart, placer.place(node, floor));
    floor = nextFloor;
  }
  for (const node of graph.nodes.slice(body.length)) placer.place(node, 0);
  return placer.schedule;
}

/**
 * For a graph that is in the order of a schedule: each node as early as it can go, which lengthens
 * no schedule, or the longest path first if that is shorter.
 */
export function tighten(graph: Graph, datapath: Datapath): Schedule {
  const placer = new Placer(graph, datapath, STAYING);
  for (const node of graph.nodes) placer.place(node, 0);
  const [{ schedule }, heights] = [placer, heightsOf(graph)];
  if (heights.some((height) => height >= schedule.length)) return schedule;
  const other = placeInWindows(graph, new Placer(graph, datapath, STAYING), heights, Infinity);
  return other.length < schedule.length ? other : schedule;
}

/** No node starts before the one in front of it. */
export function packInOrder(graph: Graph, datapath: Datapath): Schedule {
  const placer = new Placer(graph, datapath, STAYING);
  graph.nodes.reduce((floor, node) => placer.place(node, floor), 0);
  return placer.schedule;
}

interface Attempt {
  readonly schedule: Schedule;
  readonly cost: number;
}

const cheaper = (a: Attempt | undefined, b: Attempt): Attempt => (a && a.cost <= b.cost ? a : b);

/** A register that gets its home elsewhere makes other blocks copy it there and back. */
function costOfHomes({ homes }: Schedule, datapath: Datapath): number {
  let cycles = 0;
  for (const home of homes.values()) cycles += datapath.route(0, home)?.latency ?? 0;
  return OTHER_BLOCKS_SHARE * cycles;
}

function listSchedule(graph: Graph, datapath: Datapath): Schedule {
  const { length: count } = graph.nodes;
  const heights = heightsOf(graph);
  const attempt = (policy: ClusterPolicy): Attempt => {
    let best: Attempt | undefined;
    for (const window of WINDOWS.filter((own) => own === Infinity || own < count)) {
      const placer = new Placer(graph, datapath, policy);
      const schedule = placeInWindows(graph, placer, heights, window);
      const excess = excessPressure(graph, schedule, datapath);
      const copying = COPY_COST * schedule.copies.length + costOfHomes(schedule, datapath);
      const cost = schedule.length + SPILL_COST * excess + copying;
      best = cheaper(best, { schedule, cost });
      if (excess === 0) break;
    }
    return best as Attempt;
  };

  if (datapath.clusters === 1) return attempt(STAYING).schedule;
  const shortest = Math.max(...heights);
  let best = attempt({ ...STAYING, wishes: heights.map(() => 0) });
  for (const policy of [STAYING, SPREADING]) {
    if (best.cost > shortest) best = cheaper(best, attempt(policy));
  }
  for (let parts = 2; parts < 2 * datapath.clusters; parts *= 2) {
    if (best.cost <= shortest + WORTH_CUTTING) break;
    const wishes = partition(graph, datapath, heights, Math.ceil(count / parts));
    best = cheaper(best, attempt({ ...STAYING, wishes }));
  }
  return best.schedule;
}

export const listScheduler: Scheduler = {
  name: "list",
  kind: "block",
  description: "The longest path first, each operation in the cluster where it ends soonest",
  schedule: listSchedule,
};

export const inOrderScheduler: Scheduler = {
  name: "in-order",
  kind: "block",
  description: "A baseline: packs operations in the order of the source, and avoids copies",
  keepsOrder: true,
  schedule: packInOrder,
};
