/** The keys of a `vex` machine file. The defaults are those of HP's VEX 3.43. */
import { CONTROL_SPACE_BYTES } from "../isa/vex/control-registers.js";
import { CUSTOM_NUMBERS } from "../isa/vex/custom.js";
import { repeat } from "../support/numbers.js";
import { quote } from "../support/text.js";
import { check, tableAt } from "./check.js";
import { machineError, type Origins } from "./machine.js";
import { parameter, type Parameter } from "./parameters.js";
import type { Table } from "./toml.js";
import type { Cluster, CustomCost, VexCore } from "./vex-core.js";

const { address, choice, component, integer, optional } = parameter;

export const MAX_CLUSTERS = 16;
export const MAX_LATENCY = 64;
export const MAX_UNITS = 128;
const UNITS: [number, number] = [0, MAX_UNITS];
const TOTAL: [number, number] = [0, MAX_UNITS * MAX_CLUSTERS];
const LATENCY: [number, number] = [1, MAX_LATENCY];

/** What a `vex` core takes from the top level of the file, beside `[core]`. */
export const VEX_TABLES = ["clusters", "cluster", "interconnect", "custom"];

// prettier-ignore
export const VEX_PARAMETERS = {
  family: choice("The kind of core.", ["vex"]),
  width: optional(integer("Issue slots of all clusters together. Default: their sum.", [1, TOTAL[1]])),
  loads: optional(integer("Loads in one instruction. Default: one for each memory unit.", TOTAL)),
  stores: optional(integer("Stores in one instruction. Default: one for each memory unit.", TOTAL)),
  prefetches: integer("Prefetches in one instruction. Each also takes a memory unit.", TOTAL, 1),
  branchPenalty: integer("Stall cycles behind a taken branch.", [0, MAX_LATENCY], 1),
  stallOn: choice("A late load stalls the core at once, or only when its register is needed.", ["miss", "use"], "miss"),
  accessesInFlight: integer("Accesses that each memory unit can have under way, each on a port of its own. More than 1 helps only with `stallOn = \"use\"`.", [1, 16], 1),
  fetchWords: choice("The width of an instruction port. The core has as many ports as its longest instruction needs.", [1, 2, 4, 8, 16], 8),
  nullBytes: integer("A dismissible load gives 0 below this address, as if null led to no memory. The linker puts no data below 128.", [0, 0xffff_ffff], 128),
  controlRegisterBase: address("Where the 1 KiB of control registers starts.", 0xffff_fc00),
  instructions: component("The component that instructions are fetched from."),
  data: component("The component that loads and stores go to."),
};

// prettier-ignore
export const CLUSTER_COUNT = {
  clusters: integer("The clusters of a vex core: their number, or for each what differs from `[cluster]`. Default: 1.", [1, MAX_CLUSTERS], 1),
};

// prettier-ignore
export const CLUSTER_PARAMETERS = {
  width: integer("Issue slots.", [1, MAX_UNITS], 4),
  syllables: optional(integer("Operations and long immediates together. If it is set, a long immediate takes no issue slot.", [2, 2 * MAX_UNITS])),
  alu: integer("Integer units.", UNITS, 4),
  mul: integer("Multipliers.", UNITS, 2),
  memory: integer("Load and store units.", UNITS, 1),
  custom: optional(integer("Units that run any custom operation. Default: `width`.", UNITS)),
  copiesOut: integer("Copies that can leave the cluster in one instruction.", UNITS, 1),
  copiesIn: integer("Copies that can reach the cluster in one instruction.", UNITS, 1),
  registers: integer("General registers, `$rN.0` included.", [2, 256], 64),
  branchRegisters: integer("Branch registers.", [0, 64], 8),
};

const finer = (description: string, fallback: string): Parameter<number | undefined> =>
  optional(integer(`${description}. Default: \`${fallback}\`.`, LATENCY));
const bySlots = (group: "A" | "B", slots: number): Parameter<number | undefined> =>
  finer(`Of one of those whose operands fill ${slots} of 4 slots`, `custom${group}`);

// prettier-ignore
export const LATENCY_PARAMETERS = {
  alu: integer("Of an integer operation into a general register.", LATENCY, 1),
  multiply: integer("Of a multiplication.", LATENCY, 2),
  load: integer("Of a load.", LATENCY, 3),
  compareToSelect: integer("From a write of a branch register to a selection or a carry.", LATENCY, 1),
  compareToBranch: integer("From a write of a branch register to a branch.", LATENCY, 2),
  moveToLink: integer("Of a move to the link register.", LATENCY, 3),
  loadLink: integer("Of a load of the link register.", LATENCY, 4),
  subtractFromImmediate: finer("Of a `sub` whose first operand is a number", "alu"),
  compare: finer("Of a comparison or a logical operation into a general register", "alu"),
  select: finer("Of `slct` and `slctf`", "alu"),
  moveToBranch: finer("From `mtb` to a branch", "compareToBranch"),
  moveFromBranch: finer("Of `mfb`", "alu"),
  moveFromLink: finer("Of a move from the link register", "alu"),
  copy: finer("Of a copy that reaches the cluster", "interconnect.latency"),
  customA: integer("Of custom operations 0 to 63.", LATENCY, 1),
  customA1: bySlots("A", 1), customA2: bySlots("A", 2), customA3: bySlots("A", 3), customA4: bySlots("A", 4),
  customB: integer("Of custom operations 64 to 127.", LATENCY, 2),
  customB1: bySlots("B", 1), customB2: bySlots("B", 2), customB3: bySlots("B", 3), customB4: bySlots("B", 4),
};

// prettier-ignore
export const CUSTOM_PARAMETERS = {
  unit: choice("What it runs on: one of the cluster's `custom`, `alu`, `mul` or `memory` units, or a kind that runs nothing else.", ["custom", "own", "alu", "mul", "memory"], "custom"),
  units: optional(integer("With `unit = \"own\"`, how many each cluster has. Default: 1.", [1, MAX_UNITS])),
  slots: optional(integer("Issue slots. Default: the larger of its results and half its sources.", [1, MAX_UNITS])),
  latency: optional(integer("Of its results. Default: that of its group and size in `[cluster.latency]`.", LATENCY)),
};

// prettier-ignore
export const INTERCONNECT_PARAMETERS = {
  buses: optional(integer("Copies between clusters in one instruction. Default: all that the clusters can send.", TOTAL)),
  latency: integer("Of a copy.", LATENCY, 2),
  slots: choice("The clusters in which a copy takes an issue slot.", ["both", "source", "destination", "none"], "both"),
};

/** Reads the table of a cluster. What it leaves out comes from `defaults`. */
function readCluster(value: unknown, path: string, origins: Origins, defaults?: Cluster): Cluster {
  const table = tableAt(value, path, origins);
  const latencyPath = `${path}.latency`;
  const latency = { ...defaults?.latency, ...tableAt(table.latency ?? {}, latencyPath, origins) };
  const place = { path, origins, otherKeys: ["latency"] };
  return {
    ...check({ ...defaults, ...table }, CLUSTER_PARAMETERS, place),
    latency: check(latency, LATENCY_PARAMETERS, { path: latencyPath, origins }),
  };
}

function readClusters({ cluster = {}, clusters }: Table, origins: Origins): Cluster[] {
  const defaults = readCluster(cluster, "cluster", origins);
  if (clusters === undefined || typeof clusters === "number") {
    const count = check({ clusters }, CLUSTER_COUNT, { path: "", origins }).clusters;
    return repeat(count, () => defaults);
  }
  if (!Array.isArray(clusters) || clusters.length === 0 || clusters.length > MAX_CLUSTERS) {
    const problem = `clusters must be a number from 1 to ${MAX_CLUSTERS}, or a list of as many tables, such as [{ alu = 2 }, { mul = 0 }]`;
    throw machineError(origins, "clusters", problem);
  }
  return clusters.map((own, index) => readCluster(own, `clusters.${index}`, origins, defaults));
}

function readCustomCosts(table: Table, origins: Origins): VexCore["custom"] {
  const costs = Object.entries(table).map(([key, value]): [number, CustomCost] => {
    const path = `custom.${key}`;
    if (!/^(0|[1-9]\d*)$/.test(key) || Number(key) >= CUSTOM_NUMBERS) {
      const problem = `${quote(key)} is no custom operation; write its decimal number, from 0 to ${CUSTOM_NUMBERS - 1}, as in [custom.18]`;
      throw machineError(origins, path, problem);
    }
    const cost = check(tableAt(value, path, origins), CUSTOM_PARAMETERS, { path, origins });
    if (cost.units !== undefined && cost.unit !== "own") {
      const problem = `${path}.units needs unit = "own"; shared units are counted by cluster.${cost.unit}`;
      throw machineError(origins, `${path}.units`, problem);
    }
    return [Number(key), cost];
  });
  return costs.length > 0 ? Object.fromEntries(costs) : undefined;
}

/** Reads the core from the top level of a machine file. */
export function readVexCore(file: Table, origins: Origins): VexCore {
  const tableOf = (path: string): Table => tableAt(file[path] ?? {}, path, origins);
  const written = check(tableOf("core"), VEX_PARAMETERS, {
    path: "core",
    origins,
    hintFor(key) {
      if (VEX_TABLES.includes(key)) return "; it belongs at the top of the file, above [core]";
      return Object.hasOwn(CLUSTER_PARAMETERS, key) ? `; write cluster.${key}` : undefined;
    },
  });
  if (written.controlRegisterBase % CONTROL_SPACE_BYTES !== 0) {
    const problem = "controlRegisterBase must be a multiple of 0x400";
    throw machineError(origins, "core.controlRegisterBase", problem);
  }
  const clusters = readClusters(file, origins);
  const interconnect = check(tableOf("interconnect"), INTERCONNECT_PARAMETERS, {
    path: "interconnect",
    origins,
  });
  const total = (key: "width" | "memory" | "copiesOut"): number =>
    clusters.reduce((sum, cluster) => sum + cluster[key], 0);
  return {
    ...written,
    width: written.width ?? total("width"),
    loads: written.loads ?? total("memory"),
    stores: written.stores ?? total("memory"),
    clusters,
    interconnect: { ...interconnect, buses: interconnect.buses ?? total("copiesOut") },
    custom: readCustomCosts(tableOf("custom"), origins),
  };
}
