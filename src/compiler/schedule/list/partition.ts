/**
 * Shares a graph out among the clusters before it is scheduled. A greedy placer sees only that a
 * copy delays the next operation, so it leaves a block that is short of units in one cluster.
 *
 * Method: groups grow in rounds along their heaviest edges, those with the least slack. Then each
 * goes to the cluster where its load and its copies cost least, the largest first.
 */
import { repeat } from "../../../support/numbers.js";
import { canBeCopied, needsPlace, type Graph, type Node } from "../../graph/graph.js";
import type { Datapath } from "../../targets/target.js";

/** Two nodes that a value passes between, or a node and the home of a value. */
interface Tie {
  readonly node: number;
  readonly other: number | undefined;
  readonly home: number | undefined;
  /** Roughly the cycles that it costs to cut it. */
  readonly weight: number;
}

/** A condition cannot be copied. */
const UNBREAKABLE = 1000;
const FIRST_GROUP_SIZE = 4;
const ASSIGNING_ROUNDS = 2;

function tiesOf({ nodes, values }: Graph, heights: readonly number[]): Tie[] {
  const depths = nodes.map(() => 0);
  for (const { index, successors, alternatives } of nodes) {
    for (const { to, latencies } of successors) {
      const ready = depths[index] + latencies[alternatives[0].cluster];
      depths[to.index] = Math.max(depths[to.index], ready);
    }
  }
  const length = Math.max(...heights);
  const urgency = ({ index }: Node): number =>
    1 + 2 / (1 + length - depths[index] - heights[index]);
  return values
    .filter(({ everywhere }) => !everywhere)
    .flatMap((value) => {
      const { writer, register } = value;
      const readers = value.readers.filter((reader) => needsPlace(reader, value));
      const tie = (node: Node, other: Node | undefined, share: number): Tie => ({
        node: node.index,
        other: other?.index,
        home: other ? undefined : register.cluster,
        weight: canBeCopied(value) ? share * urgency(node) : UNBREAKABLE,
      });
      // One copy serves all the readers in a cluster.
      const source = writer ?? (register.cluster === undefined ? readers.at(0) : undefined);
      const ties = readers.map((reader) => tie(reader, source, 1 / readers.length));
      return writer && register.cluster !== undefined ? [...ties, tie(writer, undefined, 1)] : ties;
    });
}

function groupsOf(count: number, ties: readonly Tie[], largest: number): number[][] {
  const groups = repeat(count, (node) => [node]);
  for (let size = FIRST_GROUP_SIZE; size < 2 * largest; size *= 2) {
    const weights = new Map<number, number>();
    for (const { node, other = node, weight } of ties) {
      const [a, b] = [groups[node][0], groups[other][0]];
      const pair = Math.min(a, b) * count + Math.max(a, b);
      if (a !== b) weights.set(pair, (weights.get(pair) ?? 0) + weight);
    }
    for (const [pair, weight] of [...weights].sort((a, b) => b[1] - a[1])) {
      const [a, b] = [groups[Math.floor(pair / count)], groups[pair % count]];
      const fits = a.length + b.length <= Math.min(size, largest) || weight >= UNBREAKABLE;
      if (a === b || !fits) continue;
      a.push(...b);
      for (const node of b) groups[node] = a;
    }
  }
  return [...new Set(groups)].sort((a, b) => b.length - a.length);
}

class Assigner {
  readonly clusters: (number | undefined)[];
  readonly #load: number[];
  readonly #ties: Tie[][];

  constructor(
    private readonly graph: Graph,
    private readonly datapath: Datapath,
    ties: readonly Tie[],
  ) {
    this.clusters = graph.nodes.map(() => undefined);
    this.#load = datapath.resources.map(() => 0);
    this.#ties = graph.nodes.map(() => []);
    for (const tie of ties) {
      this.#ties[tie.node].push(tie);
      if (tie.other !== undefined) this.#ties[tie.other].push({ ...tie, other: tie.node });
    }
  }

  assign(group: readonly number[]): void {
    const old = this.clusters[group[0]];
    if (old !== undefined) this.#addLoad(group, old, -1);
    for (const node of group) this.clusters[node] = undefined;
    const costs = repeat(this.datapath.clusters, (cluster) => this.#costOf(group, cluster));
    const best = costs.indexOf(Math.min(...costs));
    this.#addLoad(group, best, 1);
    for (const node of group) this.clusters[node] = best;
  }

  /** Gives the cycles that the busiest unit of the group then needs, plus its nodes without one. */
  #addLoad(group: readonly number[], cluster: number, sign: number): number {
    let [busiest, strangers] = [0, 0];
    for (const node of group) {
      const way = this.graph.nodes[node].alternatives.find((own) => own.cluster === cluster);
      if (!way) strangers++;
      for (const resource of way?.usage ?? []) {
        const cycles = (this.#load[resource] += sign) / this.datapath.resources[resource].capacity;
        busiest = Math.max(busiest, cycles);
      }
    }
    return busiest + strangers;
  }

  #costOf(group: readonly number[], cluster: number): number {
    let cost = this.#addLoad(group, cluster, 1);
    this.#addLoad(group, cluster, -1);
    for (const node of group) {
      for (const { other, home, weight } of this.#ties[node]) {
        const there = other === undefined ? home : this.clusters[other];
        if (there !== undefined && there !== cluster) cost += weight / 2;
      }
    }
    return cost;
  }
}

/** The cluster that each node should run in, for groups of at most `largest` nodes. */
export function partition(
  graph: Graph,
  datapath: Datapath,
  heights: readonly number[],
  largest: number,
): readonly (number | undefined)[] {
  const ties = tiesOf(graph, heights);
  const groups = groupsOf(graph.nodes.length, ties, largest);
  const assigner = new Assigner(graph, datapath, ties);
  for (let round = 0; round < ASSIGNING_ROUNDS; round++) {
    for (const group of groups) assigner.assign(group);
  }
  return assigner.clusters;
}
