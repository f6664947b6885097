/**
 * Checks a schedule against its graph and machine. It shares no code with any scheduler: it counts
 * what every cycle uses, and follows every value to every reader.
 */
import { canBeCopied, placeOf, type Graph, type GraphValue, type Node } from "../graph/graph.js";
import type { Datapath } from "../targets/target.js";
import type { Schedule } from "./schedule.js";

function* timingFaults(
  { nodes, shortest }: Graph,
  { placements, length }: Schedule,
): Generator<string> {
  if (length < shortest) yield "the block ends before earlier results arrive";
  for (const node of nodes) {
    const { cycle, alternative } = placements[node.index];
    const name = `operation ${node.index}`;
    if (!node.alternatives.includes(alternative)) yield `${name} is on a unit that cannot run it`;
    if (!Number.isInteger(cycle) || cycle < node.earliest) yield `${name} starts before it may`;
    if (cycle + node.durations[alternative.cluster] > length) yield `${name} outlasts the block`;
    if (node.closes && cycle !== length - 1) yield `${name} branches, but is not in the last cycle`;
    for (const { to, kind, latencies } of node.successors) {
      if (placements[to.index].cycle >= cycle + latencies[alternative.cluster]) continue;
      yield `operation ${to.index} follows ${name} too soon for their ${kind} dependence`;
    }
  }
}

function* resourceFaults({ placements, copies }: Schedule, datapath: Datapath): Generator<string> {
  const { resources } = datapath;
  const uses = [
    ...placements.map(({ cycle, alternative: { usage, lead = 0 } }) => ({
      cycle: cycle - lead,
      usage,
    })),
    ...copies.map(({ cycle, from, to }) => ({
      cycle,
      usage: datapath.route(from, to)?.usage ?? [],
    })),
  ];
  const counts = new Map<number, number>();
  for (const { cycle, usage } of uses) {
    for (const resource of usage) {
      const key = cycle * resources.length + resource;
      const count = (counts.get(key) ?? 0) + 1;
      counts.set(key, count);
      if (count === resources[resource].capacity + 1) {
        yield `cycle ${cycle} needs more ${resources[resource].name} than there are`;
      }
    }
  }
}

function* stepFaults({ nodes, mayLead }: Graph, { placements }: Schedule): Generator<string> {
  if (!mayLead) return;
  const bundles = new Map<number, Node[]>();
  for (const node of nodes) {
    const { cycle } = placements[node.index];
    bundles.set(cycle, [...(bundles.get(cycle) ?? []), node]);
  }
  const stepOf = ({ index }: Node): number => placements[index].alternative.step;
  for (const bundle of bundles.values()) {
    for (const first of bundle) {
      const harmed = bundle.find(
        (second) => stepOf(first) < stepOf(second) && !mayLead(first, second),
      );
      if (harmed) yield `a narrow context runs operation ${first.index} before ${harmed.index}`;
    }
  }
}

function* clusterFaults(
  { values }: Graph,
  schedule: Schedule,
  datapath: Datapath,
): Generator<string> {
  const { placements, homes } = schedule;
  const writtenIn = ({ index, writes }: Node, value: GraphValue): number => {
    const { cluster, targets } = placements[index].alternative;
    return targets?.[writes.indexOf(value)] ?? cluster;
  };
  const sourceOf = (value: GraphValue): number | undefined => {
    const { register, writer, shared } = value;
    return shared || !writer ? (register.cluster ?? homes.get(register)) : writtenIn(writer, value);
  };
  const arrivals = new Map<GraphValue, Map<number, number>>();

  for (const { value, from, to, cycle } of schedule.copies) {
    const route = datapath.route(from, to);
    const ready = (value.writer ? placements[value.writer.index].cycle : 0) + value.latencies[from];
    if (!route || !canBeCopied(value) || from !== sourceOf(value))
      yield `cycle ${cycle} has an impossible copy`;
    else if (cycle < ready) yield `a copy in cycle ${cycle} reads its value too early`;
    else if (cycle + route.latency > schedule.length)
      yield `a copy in cycle ${cycle} outlasts the block`;
    else
      arrivals.set(
        value,
        (arrivals.get(value) ?? new Map<number, number>()).set(to, cycle + route.latency),
      );
  }
  for (const value of values) {
    const { writer, readers } = value;
    if (writer && !writer.readsAnywhere && writtenIn(writer, value) !== sourceOf(value)) {
      yield `operation ${writer.index} writes a register of another cluster`;
    }
    for (const reader of value.everywhere ? [] : readers) {
      const { cycle, alternative } = placements[reader.index];
      const place = placeOf(reader, alternative, value);
      if (place === undefined || place === sourceOf(value)) continue;
      const arrival = arrivals.get(value)?.get(place) ?? Infinity;
      if (arrival > cycle - (alternative.lead ?? 0))
        yield `an operand does not reach operation ${reader.index} in time`;
    }
  }
}

/** All that is wrong with a schedule. */
export function checkSchedule(graph: Graph, schedule: Schedule, datapath: Datapath): string[] {
  const placed = graph.nodes.every(({ index }) => schedule.placements.at(index) !== undefined);
  if (!placed) return ["an operation has no place"];
  return [
    ...timingFaults(graph, schedule),
    ...resourceFaults(schedule, datapath),
    ...stepFaults(graph, schedule),
    ...clusterFaults(graph, schedule, datapath),
  ];
}

export function checked(
  graph: Graph,
  schedule: Schedule,
  datapath: Datapath,
  where: string,
): Schedule {
  const fault = checkSchedule(graph, schedule, datapath).at(0);
  if (fault !== undefined) throw new Error(`the schedule of ${where} is wrong: ${fault}`);
  return schedule;
}
