/**
 * Places the nodes of a graph one by one, each in the cluster and cycle where it ends soonest with
 * the copies that it needs. That is Ellis's bottom-up greedy rule ("Bulldog: A Compiler for VLIW
 * Architectures"), with the real reservation table in place of an estimate.
 */
import { InputError } from "../../../support/errors.js";
import { isVirtual, type Register } from "../../code/machine-code.js";
import { canBeCopied, maySnoop, needsPlace, placeOf } from "../../graph/graph.js";
import type { Graph, GraphValue, Node } from "../../graph/graph.js";
import type { Alternative, Datapath, Route } from "../../targets/target.js";
import { Reservations } from "../reservations.js";
import { issueOf, type Copy, type Placement, type Schedule } from "../schedule.js";

interface Choice extends Placement {
  readonly copies: readonly Copy[];
  readonly cost: number;
}

export interface ClusterPolicy {
  /** What a copy counts, in cycles, beyond the delay that it causes. */
  readonly copyCost: number;
  /** For each node, the cluster that it runs in if it can. */
  readonly wishes?: readonly (number | undefined)[];
}

/** Looking at more readers of a value costs time and changes little. */
const READERS_SEEN = 4;
/** What it counts, in cycles, to read an operand from another cluster. */
const SNOOPING_COST = 0.25;

export class Placer {
  readonly #reservations: Reservations;
  readonly #placements: (Placement | undefined)[];
  readonly #copies = new Map<GraphValue, Copy[]>();
  readonly #homes = new Map<Register, number>();
  /** Kept only for a graph with steps. */
  readonly #byCycle = new Map<number, Node[]>();
  #length: number;

  constructor(
    private readonly graph: Graph,
    private readonly datapath: Datapath,
    private readonly policy: ClusterPolicy,
  ) {
    this.#reservations = new Reservations(datapath.resources);
    this.#placements = graph.nodes.map(() => undefined);
    this.#length = graph.shortest;
  }

  get schedule(): Schedule {
    return {
      placements: this.#placements as Placement[],
      copies: [...this.#copies.values()].flat(),
      homes: this.#homes,
      length: this.#length,
    };
  }

  /** Places a node behind its predecessors, and returns its cycle. A closing node comes last. */
  place(node: Node, floor: number): number {
    let ready = Math.max(floor, node.earliest, node.closes ? this.#length - 1 : 0);
    for (const { from, latencies } of node.predecessors) {
      const { cycle, alternative } = this.#placements[from.index] as Placement;
      ready = Math.max(ready, cycle + latencies[alternative.cluster]);
    }
    // A move on the side of its real register may vanish, and readers elsewhere can snoop.
    const follows =
      this.datapath.snoops && node.isMove && node.operands.some((own) => !isVirtual(own));
    const wish = follows ? undefined : this.policy.wishes?.[node.index];
    const best = this.#best(node, ready, wish) ?? this.#best(node, ready, undefined);
    if (!best) throw new InputError("no cluster that can run this can be reached by its operands");
    this.#commit(node, best);
    return best.cycle;
  }

  #best(node: Node, ready: number, cluster: number | undefined): Choice | undefined {
    let best: Choice | undefined;
    const delays: (number | undefined)[] = [];
    for (const alternative of node.alternatives) {
      const own = alternative.cluster;
      if (cluster !== undefined && own !== cluster) continue;
      const later = (delays[own] ??= this.datapath.clusters > 1 ? this.#laterDelay(node, own) : 0);
      const choice = this.#consider(node, alternative, ready, later, best?.cost);
      if (choice && (!best || choice.cost < best.cost)) best = choice;
      if (best?.cycle === ready && this.datapath.clusters === 1) break;
    }
    return best;
  }

  #clusterOf({ register, writer }: GraphValue): number | undefined {
    const home = register.cluster ?? this.#homes.get(register);
    return home ?? (writer && this.#placements[writer.index]?.alternative.cluster);
  }

  #routeOf({ from, to }: Copy): Route {
    return this.datapath.route(from, to) as Route;
  }

  /** Undefined if it is impossible, or sure to cost no less than `bound`. */
  #consider(
    node: Node,
    alternative: Alternative,
    ready: number,
    later: number,
    bound?: number,
  ): Choice | undefined {
    const { cluster, usage, targets, lead = 0 } = alternative;
    const [datapath, reservations] = [this.datapath, this.#reservations];
    if (datapath.clusters === 1) {
      let cycle = reservations.firstFree(ready, usage);
      while (!this.#keepsSteps(node, alternative, cycle))
        cycle = reservations.firstFree(cycle + 1, usage);
      return { cycle, alternative, copies: [], cost: cycle };
    }
    if (bound !== undefined && ready + node.durations[cluster] + later >= bound) return undefined;
    if (!node.writes.every((value, at) => this.#mayWrite(value, targets?.[at] ?? cluster, node)))
      return undefined;
    const missing: [GraphValue, number][] = [];
    let snoops = 0;
    for (const value of node.reads) {
      const place = placeOf(node, alternative, value);
      if (place === undefined) continue;
      if (place !== cluster) {
        // A register that it also writes, and that has no home yet, would get two.
        const updates = node.writes.some(({ register }) => register === value.register);
        if (updates && this.#clusterOf(value) === undefined) return undefined;
        snoops++;
      }
      const source = this.#sourceOf(value, place);
      if (value.everywhere || source === place) continue;
      if (!canBeCopied(value) || !datapath.route(source, place)) return undefined;
      missing.push([value, place]);
    }

    const delay = later + SNOOPING_COST * snoops;
    if (bound !== undefined && ready + node.durations[cluster] + delay >= bound) return undefined;

    const copies: Copy[] = [];
    let operandsReady = ready - lead;
    for (const [value, place] of missing) {
      let copy = this.#copies.get(value)?.find(({ to }) => to === place);
      if (!copy) copies.push((copy = this.#reserveCopy(value, place)));
      operandsReady = Math.max(operandsReady, copy.cycle + this.#routeOf(copy).latency);
    }
    const cycle = reservations.firstFree(operandsReady, usage) + lead;
    for (const copy of copies) reservations.release(copy.cycle, this.#routeOf(copy).usage);
    const cost = cycle + node.durations[cluster] + this.policy.copyCost * copies.length + delay;
    return { cycle, alternative, copies, cost };
  }

  #keepsSteps(node: Node, { step }: Alternative, cycle: number): boolean {
    const { mayLead } = this.graph;
    if (!mayLead) return true;
    return (this.#byCycle.get(cycle) ?? []).every((other) => {
      const lead = step - (this.#placements[other.index] as Placement).alternative.step;
      return lead === 0 || (lead < 0 ? mayLead(node, other) : mayLead(other, node));
    });
  }

  #mayWrite(value: GraphValue, cluster: number, { readsAnywhere }: Node): boolean {
    if (!value.shared || readsAnywhere) return true;
    const home = this.#clusterOf(value);
    return home === undefined ? this.datapath.homes.includes(cluster) : home === cluster;
  }

  /** Where a reader in `cluster` finds a value. A register with no home yet makes it there. */
  #sourceOf(value: GraphValue, cluster: number): number {
    const { homes } = this.datapath;
    return this.#clusterOf(value) ?? (homes.includes(cluster) ? cluster : homes[0]);
  }

  #reserveCopy(value: GraphValue, to: number): Copy {
    const from = this.#sourceOf(value, to);
    const { usage } = this.datapath.route(from, to) as Route;
    const issued = value.writer ? (this.#placements[value.writer.index] as Placement).cycle : 0;
    const cycle = this.#reservations.firstFree(issued + value.latencies[from], usage);
    this.#reservations.take(cycle, usage);
    return { value, from, to, cycle };
  }

  /** What it will cost that a reader of the result is drawn to another cluster. */
  #laterDelay({ writes }: Node, cluster: number): number {
    let delay = 0;
    for (const value of writes) {
      const pulls = value.readers
        .slice(0, READERS_SEEN)
        .map((reader) => this.#pullOn(reader, value));
      const elsewhere = pulls.find((pull) => pull !== undefined && pull !== cluster);
      if (elsewhere === undefined || pulls.includes(cluster)) continue;
      const snooped = maySnoop(value.readers[pulls.indexOf(elsewhere)], value);
      const copying = this.datapath.route(cluster, elsewhere)?.latency ?? Infinity;
      delay += snooped ? SNOOPING_COST : this.policy.copyCost + copying;
    }
    return delay;
  }

  /** The cluster that a node is likely to run in, whatever becomes of `operand`. */
  #pullOn(node: Node, operand: GraphValue): number | undefined {
    if (!needsPlace(node, operand)) return undefined;
    if (node.alternatives.length === 1) return node.alternatives[0].cluster;
    for (const value of node.writes) {
      const cluster = this.#clusterOf(value);
      if (cluster !== undefined) return cluster;
    }
    for (const value of node.reads) {
      const cluster = value === operand || value.everywhere ? undefined : this.#clusterOf(value);
      if (cluster !== undefined && needsPlace(node, value)) return cluster;
    }
    return undefined;
  }

  #commit(node: Node, { cycle, alternative, copies }: Choice): void {
    const { cluster, usage } = alternative;
    for (const copy of copies) {
      this.#reservations.take(copy.cycle, this.#routeOf(copy).usage);
      this.#copies.set(copy.value, [...(this.#copies.get(copy.value) ?? []), copy]);
    }
    for (const value of [...node.reads, ...node.writes]) {
      if (!value.shared || this.#clusterOf(value) !== undefined) continue;
      const place = placeOf(node, alternative, value) ?? cluster;
      this.#homes.set(value.register, this.#sourceOf(value, place));
    }
    this.#reservations.take(issueOf({ cycle, alternative }), usage);
    this.#placements[node.index] = { cycle, alternative };
    if (this.graph.mayLead) this.#byCycle.set(cycle, [...(this.#byCycle.get(cycle) ?? []), node]);
    this.#length = Math.max(this.#length, cycle + node.durations[cluster]);
  }
}
