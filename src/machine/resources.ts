/** What an operation costs on a core: the one account that compiler, hardware and checks share. */
import type { Operation, UnitClass } from "../isa/vex/operations.js";
import type { Core } from "./machine.js";
import type { RvexCore } from "./rvex-core.js";
import type { Interconnect, VexCore } from "./vex-core.js";

export type RegisterFile = "general" | "branch" | "link";

export interface Write {
  readonly operation: Operation;
  readonly file: RegisterFile;
  readonly cluster: number;
}

function rvexLatency({ forwarding }: RvexCore, { operation: { unit }, file }: Write): number {
  if (!forwarding) return file === "general" ? 4 : 3;
  return unit === "memory" || unit === "multiplier" ? 2 : 1;
}

function vexLatency(core: VexCore, write: Write, reader: UnitClass): number {
  const { latency } = core.clusters[write.cluster];
  const { unit } = write.operation;
  if (write.file === "link") {
    return unit === "branch" ? 1 : unit === "memory" ? latency.loadLink : latency.moveToLink;
  }
  if (unit === "memory") return latency.load;
  if (write.file === "branch") {
    return reader === "branch" ? latency.compareToBranch : latency.compareToSelect;
  }
  return unit === "multiplier" ? latency.multiply : latency.alu;
}

/** Issues from a write to the first in which an operation of the unit `reader` may read it. */
export function latencyOf(core: Core, write: Write, reader: UnitClass): number {
  return core.family === "rvex" ? rvexLatency(core, write) : vexLatency(core, write, reader);
}

/** Something of which one instruction can use only so much. */
export interface Resource {
  /** In the plural, for messages: "multipliers of cluster 1". */
  readonly name: string;
  readonly capacity: number;
}

/** Places in a list of resources, each as often as it is needed. */
export type Usage = readonly number[];

/** An operation of a `vex` core, as far as its resources go. */
export type Demand =
  | {
      readonly unit: UnitClass;
      readonly cluster: number;
      readonly store: boolean;
      /** Its immediate needs a second syllable. */
      readonly long: boolean;
      /** The cluster whose branch register a branch tests. Another than `cluster` gives up a slot too. */
      readonly conditionCluster?: number;
    }
  | { readonly unit: "copy"; readonly from: number; readonly to: number };

const Shared = { width: 0, branch: 1, loads: 2, stores: 3, buses: 4 } as const;
const Own = { width: 0, alu: 1, multiplier: 2, memory: 3, copiesOut: 4, copiesIn: 5 } as const;
const SHARED_COUNT = Object.keys(Shared).length;
const OWN_COUNT = Object.keys(Own).length;

const own = (cluster: number, resource: number): number =>
  SHARED_COUNT + OWN_COUNT * cluster + resource;

export function resourcesOf(core: VexCore): Resource[] {
  return [
    { name: "issue slots", capacity: core.width },
    { name: "branch units", capacity: 1 },
    { name: "load ports", capacity: core.loads },
    { name: "store ports", capacity: core.stores },
    { name: "buses", capacity: core.interconnect.buses },
    ...core.clusters.flatMap((cluster, index) => [
      { name: `issue slots of cluster ${index}`, capacity: cluster.width },
      { name: `ALUs of cluster ${index}`, capacity: cluster.alu },
      { name: `multipliers of cluster ${index}`, capacity: cluster.mul },
      { name: `memory units of cluster ${index}`, capacity: cluster.memory },
      { name: `copy outputs of cluster ${index}`, capacity: cluster.copiesOut },
      { name: `copy inputs of cluster ${index}`, capacity: cluster.copiesIn },
    ]),
  ];
}

const sendingTakesSlot = (slots: Interconnect["slots"]): boolean =>
  slots === "both" || slots === "source";

function copyUsage({ interconnect: { slots } }: VexCore, from: number, to: number): Usage {
  const usage: number[] = [Shared.buses, own(from, Own.copiesOut), own(to, Own.copiesIn)];
  if (slots !== "none") usage.push(Shared.width);
  if (sendingTakesSlot(slots)) usage.push(own(from, Own.width));
  if (slots === "both" || slots === "destination") usage.push(own(to, Own.width));
  return usage;
}

/** What an operation takes of `resourcesOf(core)` in the instruction that issues it. */
export function usageOf(core: VexCore, demand: Demand): Usage {
  if (demand.unit === "copy") return copyUsage(core, demand.from, demand.to);
  const { unit, cluster, store, long, conditionCluster = cluster } = demand;
  if (unit === "none") return [];
  const usage: number[] = [Shared.width, own(cluster, Own.width)];
  if (long && Math.min(core.width, core.clusters[cluster].width) > 1) usage.push(...usage);
  if (conditionCluster !== cluster && sendingTakesSlot(core.interconnect.slots)) {
    usage.push(own(conditionCluster, Own.width));
  }
  if (unit === "branch") usage.push(Shared.branch);
  else if (unit === "memory") {
    usage.push(own(cluster, Own.memory), store ? Shared.stores : Shared.loads);
  } else usage.push(own(cluster, unit === "multiplier" ? Own.multiplier : Own.alu));
  return usage;
}
