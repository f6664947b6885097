import type { Doing } from "../../hardware/clustered/signals.js";
import type { VexCore } from "../../machine/vex-core.js";
import type { CoreAccount, Counters } from "./core-view.js";

export const CAUSE_NAMES: Record<Exclude<keyof typeof Doing, "none">, string> = {
  issue: "issuing",
  xnop: "xnop",
  fill: "pipeline fill",
  branch: "taken branches",
  trap: "traps",
  drain: "waiting for results",
  instructionMemory: "stall: instruction memory",
  dataMemory: "stall: data memory",
  oversubscribed: "stall: oversubscribed",
};

export function vexAccount(core: VexCore, counters: Counters): CoreAccount {
  return {
    part: "cluster",
    parts: core.clusters.map(({ width }, cluster) => ({
      operations: counters[`core.cluster${cluster}.registers.operations`] ?? 0,
      slots: Math.min(width, core.width),
    })),
    cycles: [
      Object.entries(CAUSE_NAMES).map(([key, name]) => [
        name,
        counters[`core.sequencer.cycles.${key}`] ?? 0,
      ]),
    ],
  };
}
