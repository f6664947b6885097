/** How the two VEX families issue operations: by counting units, or lane by lane. */
import type { CustomShape } from "../../../isa/vex/custom.js";
import { SYLLABLE_BYTES } from "../../../isa/vex/encoding.js";
import type { UnitClass } from "../../../isa/vex/operations.js";
import { dataPortsOf, genericCore } from "../../../machine/generic.js";
import { vexIsa, type Machine } from "../../../machine/machine.js";
import {
  copyLatency,
  resourcesOf,
  usageOf,
  type Resource,
  type Usage,
} from "../../../machine/resources.js";
import { laneHas, lanesPerGroup, limmhSources, type RvexCore } from "../../../machine/rvex-core.js";
import type { Cluster, VexCore } from "../../../machine/vex-core.js";
import { repeat } from "../../../support/numbers.js";
import type { Alternative, Route } from "../target.js";
import type { RegisterCounts } from "./convention.js";

export interface Demand {
  readonly unit: UnitClass;
  readonly store: boolean;
  readonly prefetch?: boolean;
  readonly custom?: CustomShape;
  readonly long: boolean;
  /** Where the condition of a branch is, once that is known. */
  readonly conditionCluster?: number;
}

export interface IssueRules {
  readonly resources: readonly Resource[];
  readonly clusters: readonly RegisterCounts[];
  /** Of cluster 0. */
  readonly width: number;
  readonly overwriteDistance: number;
  readonly loopAlignment?: number;
  alternatives(demand: Demand): Alternative[];
  route(from: number, to: number): Route | undefined;
  /** How the machine file can provide for what has no alternative. */
  remedyFor(demand: Demand): string;
}

function clusteredRules(core: VexCore): IssueRules {
  const resources = resourcesOf(core);
  const fits = (usage: Usage): boolean =>
    usage.every((own) => usage.filter((other) => other === own).length <= resources[own].capacity);
  const routes = core.clusters.map((_, from) =>
    core.clusters.map((_, to): Route | undefined => {
      const usage = usageOf(core, { unit: "copy", from, to });
      return from !== to && fits(usage) ? { usage, latency: copyLatency(core, to) } : undefined;
    }),
  );
  const connected = [...routes.keys()].filter(
    (own) => own === 0 || (routes[0][own] && routes[own][0]),
  );
  return {
    resources,
    clusters: core.clusters,
    width: Math.min(core.width, core.clusters[0].width),
    overwriteDistance: 0,
    alternatives: (demand) =>
      (demand.unit === "branch" ? [0] : connected)
        .map((cluster) => ({
          cluster,
          usage: usageOf(
            core,
            demand.custom
              ? { ...demand.custom, unit: "custom", cluster, longImmediates: +demand.long }
              : { ...demand, cluster },
          ),
          position: demand.unit === "branch" ? routes.length : cluster,
          step: 0,
        }))
        .filter(({ usage }) => fits(usage)),
    route: (from, to) => routes[from][to],
    remedyFor({ unit, store, custom }) {
      if (custom) return `see cluster.custom and the table of asm,${custom.number}`;
      const key = unit === "multiplier" ? "mul" : unit === "memory" ? unit : "alu";
      const total = store ? "stores" : "loads";
      if (key === "memory" && core[total] === 0) return `set core.${total}`;
      const has = (cluster: Cluster): boolean => cluster[key] > 0;
      return core.clusters.some(has) && !connected.some((own) => has(core.clusters[own]))
        ? "the clusters that have one cannot exchange copies with cluster 0"
        : `set cluster.${key}`;
    },
  };
}

function laneRules(core: RvexCore, machine: Machine, generic: boolean): IssueRules {
  const { lanes } = core;
  const ports = { name: "data ports", capacity: dataPortsOf(machine, core) };
  const ascending = repeat(lanes, (lane) => lane);
  // Accesses and long immediates fill the lanes from below, the rest from above; the last is the branch's.
  const descending = [...ascending.slice(0, -1).reverse(), lanes - 1];
  // Readers are placed before writers, so there all fill from below. Odd lanes have no memory unit.
  const others = generic ? ascending.map((lane) => lane ^ 1) : descending;
  const stepOf = (lane: number): number => (generic ? Math.floor(lane / lanesPerGroup(core)) : 0);
  return {
    resources: [
      ...ascending.map((lane) => ({ name: `slots in lane ${lane}`, capacity: 1 })),
      ports,
    ],
    clusters: [{ registers: core.reg63IsLink ? 63 : 64, branchRegisters: 8 }],
    width: lanes,
    // There, the assembler may make a bundle longer than an issue.
    overwriteDistance: core.genericBundleSize > lanes ? 1 : 0,
    // Elsewhere, the target would be fetched in two parts.
    loopAlignment: core.bundleAlign < lanes ? lanes * SYLLABLE_BYTES : undefined,
    alternatives({ unit, long, custom, prefetch }) {
      if (custom ?? prefetch) return [];
      const order =
        unit === "branch" ? [lanes - 1] : unit === "memory" || long ? ascending : others;
      return order
        .filter((lane) => laneHas(core, lane, unit))
        .flatMap((lane) => {
          const own = unit === "memory" ? [lane, lanes] : [lane];
          const usages = long ? limmhSources(core, lane).map((source) => [...own, source]) : [own];
          return usages.map((usage) => ({ cluster: 0, usage, position: lane, step: stepOf(lane) }));
        });
    },
    route: () => undefined,
    remedyFor: ({ unit, custom }) =>
      custom
        ? "only the vex family has them"
        : `set core.${unit}Lanes${generic ? ", alike in every lane group" : ""}`,
  };
}

export function issueRulesOf(machine: Machine, { generic }: { generic: boolean }): IssueRules {
  const core = generic ? genericCore(machine) : vexIsa(machine.core);
  return core.family === "rvex" ? laneRules(core, machine, generic) : clusteredRules(core);
}
