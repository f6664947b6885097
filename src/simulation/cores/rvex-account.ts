import type { Slot, Stall } from "../../hardware/signals.js";
import type { RvexCore } from "../../machine/rvex-core.js";
import { repeat } from "../../support/numbers.js";
import type { CoreAccount, Counters } from "./core-view.js";

const SLOT_NAMES: Record<keyof typeof Slot, string> = {
  issue: "issuing",
  fill: "pipeline fill",
  branch: "taken branches",
  doubleFetch: "double fetches",
  prefetch: "long-immediate prefetches",
  trap: "traps",
  reconfiguration: "reconfiguration",
  halted: "halted",
};

export const STALL_NAMES: Record<keyof typeof Stall, string> = {
  none: "",
  instructionMemory: "instruction memory",
  dataMemory: "data memory",
  debugBus: "debug bus",
  other: "held from outside",
};

const CAUSES = [
  ...Object.entries(SLOT_NAMES).map(([slot, name]) => [`cycles.${slot}`, name]),
  ...Object.entries(STALL_NAMES).map(([cause, name]) => [`stalls.${cause}`, `stall: ${name}`]),
];

export function rvexAccount(core: RvexCore, counters: Counters): CoreAccount {
  return {
    part: "lane",
    parts: repeat(core.lanes, (lane) => ({
      operations: counters[`core.lane${lane}.operations`] ?? 0,
      slots: 1,
    })),
    cycles: repeat(core.contexts, (context) =>
      CAUSES.map(([key, name]) => [name, counters[`core.context${context}.pipeline.${key}`] ?? 0]),
    ),
  };
}
