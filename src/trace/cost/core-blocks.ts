/** The hardware of a core, for each family, in the terms of the cost model. */
import { unitsOf } from "../../hardware/clustered/signals.js";
import type { C62xCore } from "../../machine/c62x-core.js";
import type { Core } from "../../machine/machine.js";
import { lanesPerGroup, type RvexCore } from "../../machine/rvex-core.js";
import type { VexCore } from "../../machine/vex-core.js";
import { sumOf } from "../../support/lists.js";
import { countOf, type Block, type Usage } from "./block.js";

/** The way from a master to the component `to`. */
export interface Path {
  readonly to: string;
  readonly ports: number;
  /** Of one read. */
  readonly words: number;
  /** Roughly; it only weighs `words` against those of other masters. */
  readonly reads: number;
  /** The cycles that the master has waited for its reads, where it counts those. */
  readonly waits?: number;
}

export interface CoreHardware {
  readonly blocks: readonly Block[];
  readonly paths: readonly Path[];
}

/** Two to read and one to write. */
const PORTS_A_SLOT = 3;
const RVEX_REGISTERS = 64;
const RVEX_BRANCH_REGISTERS = 8;
const C62X_UNITS_A_SIDE = 4;
const C62X_REGISTERS_A_SIDE = 16;
const C62X_FETCH_WORDS = 8;
/** Of a product or a load on its way, with the number of its register. */
const RESULT_BITS = 37;
const ADDRESS_BITS = 32;
/** The least latencies, at which no phase merely carries a value on. */
const C62X_LEAST = { multiply: 1, load: 3, branch: 4 } as const;

const units = (kind: string, count: number, operations: number, assumed = true): Block => ({
  kind,
  count,
  activities: [{ event: "operation", count: operations, assumed }],
});

function arithmetic(
  alus: number,
  multipliers: number,
  operations: number,
  { mix }: Usage,
): Block[] {
  const share = multipliers === 0 ? 0 : alus === 0 ? 1 : mix.multiplies;
  return [
    units("core.alu", alus, operations * (1 - share)),
    units("core.multiplier", multipliers, operations * share),
  ];
}

interface Datapath {
  readonly slots: number;
  /** Of the register file, beside those of the slots. */
  readonly otherPorts: number;
  readonly registers: number;
  readonly branchRegisters: number;
  readonly forwarding: boolean;
  readonly operations: number;
}

/** Issue slots around one register file. */
function datapath(own: Datapath, { cycles, mix }: Usage): Block[] {
  const { slots, registers, branchRegisters, operations } = own;
  const bypass = { ...units("core.bypass", 1, operations, false), variables: { slots } };
  return [
    {
      kind: "core.registerFile",
      count: 1,
      variables: { registers, ports: PORTS_A_SLOT * slots + own.otherPorts },
      activities: [
        { event: "read", count: operations * mix.reads, assumed: true },
        { event: "write", count: operations * mix.writes, assumed: true },
      ],
    },
    {
      kind: "core.flipFlop",
      part: "core.registerFile",
      count: branchRegisters,
      activities: [{ event: "cycle", count: branchRegisters * cycles }],
    },
    ...(own.forwarding ? [bypass] : []),
    {
      kind: "core.issueSlot",
      count: slots,
      activities: [
        { event: "operation", count: operations },
        { event: "cycle", count: slots * cycles },
      ],
    },
  ];
}

const contexts = (count: number, { cycles }: Usage): Block => ({
  kind: "core.context",
  count,
  activities: [{ event: "cycle", count: count * cycles }],
});

function rvexHardware(core: RvexCore, usage: Usage): CoreHardware {
  const { lanes, laneGroups } = core;
  const { operations, mix } = usage;
  const accesses = operations * mix.accesses;
  const fetches = laneGroups * (usage.counters["core.monitor.executionCycles"] ?? 0);
  const file: Datapath = {
    ...{ slots: lanes, otherPorts: 0, forwarding: core.forwarding, operations },
    registers: RVEX_REGISTERS * core.contexts,
    branchRegisters: RVEX_BRANCH_REGISTERS * core.contexts,
  };
  return {
    blocks: [
      ...arithmetic(lanes, core.multiplierLanes.length, operations - accesses, usage),
      units("core.memoryUnit", laneGroups, accesses),
      { kind: "core.branchUnit", count: laneGroups },
      { kind: "core.floatUnit", count: core.floatLanes.length },
      ...datapath(file, usage),
      contexts(core.contexts, usage),
    ],
    paths: [
      { to: core.instructions, ports: laneGroups, words: lanesPerGroup(core), reads: fetches },
      { to: core.data, ports: laneGroups, words: 1, reads: accesses },
    ],
  };
}

/** Only those that the machine file counts, since area must not depend on the program. */
function customUnits({ clusters, custom = {} }: VexCore): number {
  const own = sumOf(Object.values(custom), (cost) =>
    cost?.unit === "own" ? (cost.units ?? 1) : 0,
  );
  return sumOf(clusters, (cluster) => own + (cluster.custom ?? 0));
}

function vexHardware(core: VexCore, usage: Usage): CoreHardware {
  const { interconnect } = core;
  const clusters = core.clusters.map((cluster, index) => {
    const { sends, receives, accesses } = unitsOf({ ...core, hasCustomUnits: false }, index);
    const { slots } = interconnect;
    // A copy that takes no issue slot needs a port of its own.
    const sendPorts = slots === "both" || slots === "source" ? 0 : sends;
    const receivePorts = slots === "both" || slots === "destination" ? 0 : receives;
    return {
      ...{ ...cluster, sends, accesses, forwarding: true, otherPorts: sendPorts + receivePorts },
      slots: Math.min(cluster.width, core.width),
      operations: usage.counters[`core.cluster${index}.registers.operations`] ?? 0,
    };
  });
  const total = (key: "alu" | "mul" | "memory" | "accesses" | "sends" | "operations"): number =>
    sumOf(clusters, (cluster) => cluster[key]);
  const buses = Math.min(interconnect.buses, total("sends"));
  const busiest = Math.max(...clusters.map(({ operations }) => operations));
  const copies = buses > 0 ? (total("operations") - busiest) * usage.mix.copies : 0;
  const accesses = countOf(usage, "core", /\.memoryUnit\d+\.accesses$/);
  const custom = usage.counters["core.custom.operations"] ?? 0;
  const others = Math.max(0, total("operations") - accesses - custom - copies);
  const instructions = usage.counters["core.sequencer.cycles.issue"] ?? 0;
  return {
    blocks: [
      ...arithmetic(total("alu"), total("mul"), others, usage),
      units("core.memoryUnit", total("memory"), accesses, false),
      { kind: "core.branchUnit", count: 1 },
      units("core.customUnit", customUnits(core), custom, false),
      ...clusters.flatMap((cluster) => datapath(cluster, usage)),
      {
        kind: "core.bus",
        count: buses,
        variables: { clusters: clusters.length },
        activities: [{ event: "copy", count: copies, assumed: true }],
      },
      contexts(1, usage),
    ],
    paths: [
      { to: core.instructions, ports: 1, words: core.fetchWords, reads: instructions },
      { to: core.data, ports: total("accesses"), words: 1, reads: accesses },
    ],
  };
}

/** Each side is a cluster of four slots. E1 both reads and writes the file, so there is no bypass. */
function c62xHardware(core: C62xCore, usage: Usage): CoreHardware {
  const { cycles, counters, mix } = usage;
  const operationsOn = (pattern: string): number =>
    countOf(usage, "core", new RegExp(`^${pattern}\\.operations$`));
  const sides = [1, 2].map((side): Datapath => ({
    ...{ slots: C62X_UNITS_A_SIDE, registers: C62X_REGISTERS_A_SIDE, branchRegisters: 0 },
    // The cross paths, and the data of a load and of a store.
    otherPorts: core.crossPaths + 2,
    forwarding: false,
    operations: operationsOn(`[LSMD]${side}`),
  }));
  const crossings = Math.min(...sides.map(({ operations }) => operations)) * mix.copies;
  const results = core.multiplyLatency - C62X_LEAST.multiply + core.loadLatency - C62X_LEAST.load;
  const bits =
    sides.length * results * RESULT_BITS + (core.branchLatency - C62X_LEAST.branch) * ADDRESS_BITS;
  return {
    blocks: [
      units("core.alu", 2 * sides.length, operationsOn("[LS]."), false),
      units("core.multiplier", sides.length, operationsOn("M."), false),
      units("core.memoryUnit", sides.length, operationsOn("D."), false),
      { kind: "core.branchUnit", count: sides.length },
      ...sides.flatMap((side) => datapath(side, usage)),
      {
        kind: "core.bus",
        count: sides.length * core.crossPaths,
        variables: { clusters: sides.length },
        activities: [{ event: "copy", count: crossings, assumed: true }],
      },
      {
        kind: "core.delayBit",
        count: bits,
        activities: [{ event: "cycle", count: bits * cycles }],
      },
      contexts(1, usage),
    ],
    paths: [
      {
        ...{ to: core.instructions, ports: 1, words: C62X_FETCH_WORDS },
        reads: counters["core.sequencer.cycles.issue"] ?? 0,
        waits: counters["core.sequencer.cycles.programMemory"] ?? 0,
      },
      { to: core.data, ports: sides.length, words: 1, reads: operationsOn("D.") },
    ],
  };
}

export function coreHardware(core: Core, usage: Usage): CoreHardware {
  if (core.family === "c62x") return c62xHardware(core, usage);
  return core.family === "rvex" ? rvexHardware(core, usage) : vexHardware(core, usage);
}
