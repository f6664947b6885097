/**
 * List scheduling, with clusters chosen on the way. It takes the longest path first or, where that
 * is better on average, one exit after the other.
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
import { byExits } from "./priorities.js";
import { intoOwnBlocks, settle, whereNothingDies } from "./settle.js";
import { Placer, type ClusterPolicy } from "./placer.js";

const WINDOWS = [Infinity, 128, 96, 64, 48, 32, 16, 6, 2];
const SPREADING: ClusterPolicy = { copyCost: 0.5 };
const STAYING: ClusterPolicy = { copyCost: 1000 };
/** How often a register's other blocks run, for each run of the one that chooses its home. */
const OTHER_BLOCKS_SHARE = 1 / 32;
/** The cycles above the longest path from which a partition may pay for its copies. */
const WORTH_CUTTING = 2;
/** What a register too many costs in cycles, and what a copy costs beside its cycles. */
const [SPILL_COST, COPY_COST] = [2, 0.3];
/** Only breaks ties, so that a value stays on the side where it arrives or leaves. */
const SNOOP_COST = 0.02;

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

function lastArrival({ values }: Graph, { placements }: Schedule): number {
  return values.reduce((last, { writer, latencies }) => {
    const own = writer && placements[writer.index];
    return own ? Math.max(last, own.cycle + latencies[own.alternative.cluster]) : last;
  }, 0);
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
  const sooner =
    other.length < schedule.length && lastArrival(graph, other) <= lastArrival(graph, schedule);
  return sooner ? other : schedule;
}

/** No node starts before the one in front of it. */
export function packInOrder(graph: Graph, datapath: Datapath): Schedule {
  const placer = new Placer(graph, datapath, STAYING);
  graph.nodes.reduce((floor, node) => placer.place(node, floor), 0);
  return placer.schedule;
}

interface Attempt {
  readonly schedule: Schedule;
  readonly excess: number;
  readonly cost: number;
}

const cheaper = (a: Attempt | undefined, b: Attempt): Attempt => (a && a.cost <= b.cost ? a : b);

/** A register that gets its home elsewhere makes other blocks copy it there and back, unless they can snoop. */
function costOfHomes({ homes, placements }: Schedule, datapath: Datapath): number {
  if (datapath.snoops) {
    const remote = placements.filter(({ alternative: { sources = [], cluster } }) =>
      sources.some((own) => own !== cluster),
    );
    return SNOOP_COST * remote.length;
  }
  let cycles = 0;
  for (const home of homes.values()) cycles += datapath.route(0, home)?.latency ?? 0;
  return OTHER_BLOCKS_SHARE * cycles;
}

/** The cycles until a run leaves, on average. */
function expectedLength({ nodes }: Graph, { placements, length }: Schedule): number {
  return nodes.reduce(
    (mean, { index, leaves = 0 }) => mean - leaves * (length - placements[index].cycle - 1),
    length,
  );
}

function listSchedule(graph: Graph, datapath: Datapath): Schedule {
  const { length: count } = graph.nodes;
  const heights = heightsOf(graph);
  const branches = graph.nodes.some(({ leaves }) => leaves !== undefined);
  const orders = branches ? [byExits(graph, heights), heights] : [heights];
  const judged = (placed: Schedule): Attempt => {
    let schedule = branches
      ? settle(graph, placed, datapath, intoOwnBlocks(graph, placed))
      : placed;
    let excess = excessPressure(graph, schedule, datapath);
    if (excess > 0) {
      schedule = settle(graph, schedule, datapath, whereNothingDies);
      excess = excessPressure(graph, schedule, datapath);
    }
    const copying = COPY_COST * schedule.copies.length + costOfHomes(schedule, datapath);
    return {
      schedule,
      excess,
      cost: expectedLength(graph, schedule) + SPILL_COST * excess + copying,
    };
  };
  const attempt = (policy: ClusterPolicy): Attempt => {
    let best: Attempt | undefined;
    for (const window of WINDOWS.filter((own) => own === Infinity || own < count)) {
      for (const order of orders)
        best = cheaper(
          best,
          judged(placeInWindows(graph, new Placer(graph, datapath, policy), order, window)),
        );
      if (best?.excess === 0) break;
    }
    return best as Attempt;
  };

  if (datapath.clusters === 1) return attempt(STAYING).schedule;
  const shortest = branches ? 0 : Math.max(...heights);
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
