/** What an operation costs on a core: the one account that compiler, hardware and checks share. */
import { groupOf, sizeOf, type CustomShape } from "../isa/vex/custom.js";
import type { Operation, UnitClass } from "../isa/vex/operations.js";
import type { VexIsaCore } from "./machine.js";
import type { RvexCore } from "./rvex-core.js";
import type { Cluster, Interconnect, VexCore } from "./vex-core.js";

export type RegisterFile = "general" | "branch" | "link";

export interface Write {
  readonly operation: Operation;
  readonly file: RegisterFile;
  readonly cluster: number;
  /** Whether its operand is a number. Where that is not known, the longer latency holds. */
  readonly immediate?: boolean;
}

function rvexLatency({ forwarding }: RvexCore, { operation: { unit }, file }: Write): number {
  if (!forwarding) return file === "general" ? 4 : 3;
  return unit === "memory" || unit === "multiplier" ? 2 : 1;
}

function integerLatency(latency: Cluster["latency"], write: Write): number {
  const { alu, subtractFromImmediate = alu } = latency;
  switch (write.operation.format) {
    case "reversed":
      if (write.immediate === undefined) return Math.max(alu, subtractFromImmediate);
      return write.immediate ? subtractFromImmediate : alu;
    case "condition":
      return latency.compare ?? alu;
    case "select":
      return latency.select ?? alu;
    case "fromBranch":
      return latency.moveFromBranch ?? alu;
    case "fromLink":
      return latency.moveFromLink ?? alu;
    default:
      return alu;
  }
}

function vexLatency(core: VexCore, write: Write, reader: UnitClass): number {
  const { latency } = core.clusters[write.cluster];
  const { unit, format } = write.operation;
  if (write.file === "link") {
    return unit === "branch" ? 1 : unit === "memory" ? latency.loadLink : latency.moveToLink;
  }
  if (unit === "memory") return latency.load;
  if (write.file === "branch") {
    if (reader !== "branch") return latency.compareToSelect;
    return (format === "toBranch" ? latency.moveToBranch : undefined) ?? latency.compareToBranch;
  }
  return unit === "multiplier" ? latency.multiply : integerLatency(latency, write);
}

/** Issues from a write to the first in which an operation of the unit `reader` may read it. */
export function latencyOf(core: VexIsaCore, write: Write, reader: UnitClass): number {
  return core.family === "rvex" ? rvexLatency(core, write) : vexLatency(core, write, reader);
}

/** Of a copy to the cluster `to`. */
export const copyLatency = (core: VexCore, to: number): number =>
  core.clusters[to].latency.copy ?? core.interconnect.latency;

/** Of all results of a custom operation. */
export function customLatency(core: VexCore, shape: CustomShape, cluster: number): number {
  const { latency } = core.clusters[cluster];
  const group = `custom${groupOf(shape)}` as const;
  return (
    core.custom?.[shape.number]?.latency ?? latency[`${group}${sizeOf(shape)}`] ?? latency[group]
  );
}

/** Something of which one instruction can use only so much. */
export interface Resource {
  /** In the plural, for messages: "multipliers of cluster 1". */
  readonly name: string;
  readonly capacity: number;
}

/** Places in a list of resources, each as often as it is needed. */
export type Usage = readonly number[];

interface PlainDemand {
  readonly unit: UnitClass;
  readonly cluster: number;
  readonly store: boolean;
  readonly prefetch?: boolean;
  /** Its immediate needs a second syllable. */
  readonly long: boolean;
  /** The cluster whose branch register a branch tests. Another than `cluster` gives up a slot too. */
  readonly conditionCluster?: number;
}

export interface CustomDemand extends CustomShape {
  readonly unit: "custom";
  readonly cluster: number;
  /** Its sources that are symbols, or numbers outside -256 to 255. */
  readonly longImmediates: number;
}

/** An operation of a `vex` core, as far as its resources go. */
export type Demand =
  | PlainDemand
  | CustomDemand
  | { readonly unit: "copy"; readonly from: number; readonly to: number };

const Shared = { width: 0, branch: 1, loads: 2, stores: 3, buses: 4, prefetches: 5 } as const;
// prettier-ignore
const Own = { width: 0, alu: 1, mul: 2, memory: 3, copiesOut: 4, copiesIn: 5, syllables: 6, custom: 7 } as const;
const SHARED_COUNT = Object.keys(Shared).length;
const OWN_COUNT = Object.keys(Own).length;

const own = (cluster: number, resource: number): number =>
  SHARED_COUNT + OWN_COUNT * cluster + resource;

/** The custom operations that have a kind of unit to themselves. These units end the list of resources. */
const withOwnUnits = ({ custom = {} }: VexCore): number[] =>
  Object.keys(custom)
    .map(Number)
    .filter((number) => custom[number]?.unit === "own");

export function resourcesOf(core: VexCore): Resource[] {
  return [
    { name: "issue slots", capacity: core.width },
    { name: "branch units", capacity: 1 },
    { name: "load ports", capacity: core.loads },
    { name: "store ports", capacity: core.stores },
    { name: "buses", capacity: core.interconnect.buses },
    { name: "prefetch ports", capacity: core.prefetches },
    ...core.clusters.flatMap((cluster, index) => [
      { name: `issue slots of cluster ${index}`, capacity: cluster.width },
      { name: `ALUs of cluster ${index}`, capacity: cluster.alu },
      { name: `multipliers of cluster ${index}`, capacity: cluster.mul },
      { name: `memory units of cluster ${index}`, capacity: cluster.memory },
      { name: `copy outputs of cluster ${index}`, capacity: cluster.copiesOut },
      { name: `copy inputs of cluster ${index}`, capacity: cluster.copiesIn },
      { name: `syllables of cluster ${index}`, capacity: cluster.syllables ?? cluster.width },
      { name: `custom units of cluster ${index}`, capacity: cluster.custom ?? cluster.width },
    ]),
    ...withOwnUnits(core).flatMap((number) =>
      core.clusters.map((_, index) => ({
        name: `asm,${number} units of cluster ${index}`,
        capacity: core.custom?.[number]?.units ?? 1,
      })),
    ),
  ];
}

/** One issue slot of a cluster, apart from the core's. */
function slotIn({ clusters }: VexCore, cluster: number): number[] {
  const slot = own(cluster, Own.width);
  return clusters[cluster].syllables === undefined ? [slot] : [slot, own(cluster, Own.syllables)];
}

/**
 * The slots of an operation and of its long immediates. An operation never asks for more than a
 * whole instruction, so that even a core of width 1 can issue it.
 */
function slotUsage(core: VexCore, cluster: number, slots: number, longs: number): number[] {
  const { width, syllables } = core.clusters[cluster];
  const issued = Math.min(core.width, width, syllables === undefined ? slots + longs : slots);
  const words = syllables === undefined ? 0 : Math.min(syllables, issued + longs);
  const usage: number[] = [];
  for (let slot = 0; slot < issued; slot++) usage.push(Shared.width, own(cluster, Own.width));
  for (let word = 0; word < words; word++) usage.push(own(cluster, Own.syllables));
  return usage;
}

const sendingTakesSlot = (slots: Interconnect["slots"]): boolean =>
  slots === "both" || slots === "source";

function copyUsage(core: VexCore, from: number, to: number): Usage {
  const { slots } = core.interconnect;
  const usage: number[] = [Shared.buses, own(from, Own.copiesOut), own(to, Own.copiesIn)];
  if (slots !== "none") usage.push(Shared.width);
  if (sendingTakesSlot(slots)) usage.push(...slotIn(core, from));
  if (slots === "both" || slots === "destination") usage.push(...slotIn(core, to));
  return usage;
}

function customUsage(core: VexCore, demand: CustomDemand): Usage {
  const { number, cluster, longImmediates } = demand;
  const { unit = "custom", slots = sizeOf(demand) } = core.custom?.[number] ?? {};
  const clusters = core.clusters.length;
  const place =
    unit === "own"
      ? own(clusters, 0) + withOwnUnits(core).indexOf(number) * clusters + cluster
      : own(cluster, Own[unit]);
  return [...slotUsage(core, cluster, slots, longImmediates), place];
}

/** What an operation takes of `resourcesOf(core)` in the instruction that issues it. */
export function usageOf(core: VexCore, demand: Demand): Usage {
  if (demand.unit === "copy") return copyUsage(core, demand.from, demand.to);
  if (demand.unit === "custom") return customUsage(core, demand);
  const { unit, cluster, store, prefetch, long, conditionCluster = cluster } = demand;
  if (unit === "none") return [];
  const usage = slotUsage(core, cluster, 1, long ? 1 : 0);
  if (conditionCluster !== cluster && sendingTakesSlot(core.interconnect.slots)) {
    usage.push(...slotIn(core, conditionCluster));
  }
  if (unit === "branch") usage.push(Shared.branch);
  else if (unit === "memory") {
    const port = prefetch ? Shared.prefetches : store ? Shared.stores : Shared.loads;
    usage.push(own(cluster, Own.memory), port);
  } else usage.push(own(cluster, unit === "multiplier" ? Own.mul : Own.alu));
  return usage;
}
