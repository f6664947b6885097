/** The keys of HP's vex.cfg, and where each lives in one of our machines. */
import {
  MAX_CACHE_BYTES,
  MAX_HERTZ,
  MAX_LINE_BYTES,
  MAX_PENALTY,
  MAX_WAYS,
  MIN_LINE_BYTES,
} from "../cache-limits.js";
import { isTable, type Table } from "../toml.js";
import { MAX_CLUSTERS, MAX_LATENCY } from "../vex-keys.js";

/** The part of a machine that a key sets. */
export type Part = "core" | "host" | "bus" | "data" | "instructions";

/** `log2` and `megahertz` are how the file writes our value. A flag is 0 or 1. */
type Kind = "count" | "log2" | "megahertz" | "flag" | "granularity";

export interface CfgKey {
  readonly name: string;
  readonly kind: Kind;
  /** HP's, as the file would write it. */
  readonly standard: number;
  readonly range: readonly [min: number, max: number];
  readonly part: Part;
  /** Absent if it has no meaning here. */
  readonly ours?: string;
}

const MEGA = 1e6;
const FREQUENCIES = [1 / MEGA, MAX_HERTZ / MEGA] as const;
const SIZES = [Math.log2(MIN_LINE_BYTES), Math.log2(MAX_CACHE_BYTES)] as const;
const WAYS = [0, Math.log2(MAX_WAYS)] as const;
const LINES = [Math.log2(MIN_LINE_BYTES), Math.log2(MAX_LINE_BYTES)] as const;
const PENALTIES = [0, MAX_PENALTY] as const;
const FLAGS = [0, 1] as const;

type Row = [name: string, kind: Kind, standard: number, range: CfgKey["range"], Part, string?];

// prettier-ignore
const ROWS: readonly Row[] = [
  ["CoreCkFreq",        "megahertz",   500, FREQUENCIES,       "host",         "hertz"],
  ["BusCkFreq",         "megahertz",   200, FREQUENCIES,       "bus",          "hertz"],
  ["lg2CacheSize",      "log2",        15,  SIZES,             "data",         "size"],
  ["lg2Sets",           "log2",        2,   WAYS,              "data",         "ways"],
  ["lg2LineSize",       "log2",        5,   LINES,             "data",         "lineSize"],
  ["MissPenalty",       "count",       36,  PENALTIES,         "data",         "missPenalty"],
  ["WBPenalty",         "count",       33,  PENALTIES,         "data",         "writeBackPenalty"],
  ["lg2StrSize",        "log2",        9,   SIZES,             "data",         "streamSize"],
  ["lg2StrSets",        "log2",        4,   WAYS,              "data",         "streamWays"],
  ["lg2StrLineSize",    "log2",        5,   LINES,             "data",         "streamLineSize"],
  ["StrMissPenalty",    "count",       36,  PENALTIES,         "data",         "streamMissPenalty"],
  ["StrWBPenalty",      "count",       33,  PENALTIES,         "data",         "streamWriteBackPenalty"],
  ["lg2ICacheSize",     "log2",        15,  SIZES,             "instructions", "size"],
  ["lg2ICacheSets",     "log2",        0,   WAYS,              "instructions", "ways"],
  ["lg2ICacheLineSize", "log2",        6,   LINES,             "instructions", "lineSize"],
  ["ICachePenalty",     "count",       45,  PENALTIES,         "instructions", "missPenalty"],
  ["NumCaches",         "count",       1,   [1, MAX_CLUSTERS], "data",         "banks"],
  ["BranchStall",       "count",       1,   [0, MAX_LATENCY],  "core",         "branchPenalty"],
  ["StreamEnable",      "flag",        0,   FLAGS,             "data",         "stream"],
  ["PrefetchEnable",    "flag",        1,   FLAGS,             "data",         "prefetch"],
  ["LockEnable",        "flag",        0,   FLAGS,             "data",         "lock"],
  ["ProfGranularity",   "granularity", 0,   [0, Infinity],     "core"],
];

/** In the order in which HP's simulator lists them. */
export const CFG_KEYS: readonly CfgKey[] = ROWS.map(
  ([name, kind, standard, range, part, ours]) => ({
    ...{ name, kind, standard, range, part, ours },
  }),
);

export const cfgKeyNamed = (word: string): CfgKey | undefined =>
  CFG_KEYS.find(({ name }) => name.toLowerCase() === word.toLowerCase());

export function toOurs({ kind }: CfgKey, value: number): number | boolean {
  if (kind === "log2") return 2 ** value;
  if (kind === "megahertz") return Math.round(value * MEGA);
  return kind === "flag" ? value !== 0 : value;
}

function fromOurs({ kind }: CfgKey, value: number): number {
  if (kind === "log2") return Math.round(Math.log2(value));
  return kind === "megahertz" ? value / MEGA : value;
}

/** A machine, or the table of its files before it is checked. */
export interface MachineTable {
  readonly core?: unknown;
  readonly components?: unknown;
  readonly clusters?: unknown;
}

export interface Place {
  /** Such as `components.dcache`. */
  readonly path: string;
  readonly name: string;
  readonly table: Table;
}

/** Where a machine has a part: its caches are those that the core's ports lead straight to. */
export function placeOf(machine: MachineTable, part: Part): Place | undefined {
  const [core, components] = [machine.core, machine.components].map((own) =>
    isTable(own) ? own : {},
  );
  if (part === "core") return { path: "core", name: "core", table: core };
  const isCache = part === "data" || part === "instructions";
  for (const [name, table] of Object.entries(components)) {
    if (!isTable(table) || table.type !== (isCache ? "cache" : part)) continue;
    if (!isCache || core[part] === name) return { path: `components.${name}`, name, table };
  }
  return undefined;
}

/** What a vex.cfg would say of this machine. Without a cache, a miss costs nothing. */
export function cfgValueOf(machine: MachineTable, key: CfgKey): number {
  const place = placeOf(machine, key.part);
  if (!place && key.ours === "missPenalty") return 0;
  const value = key.ours && place?.table[key.ours];
  if (typeof value === "number" || typeof value === "boolean") return fromOurs(key, Number(value));
  // What a table leaves out has the defaults of a cache, which are those of HP's data cache.
  const twin = CFG_KEYS.find(({ part, ours }) => part === "data" && ours === key.ours);
  return (place && twin ? twin : key).standard;
}

const NAME_COLUMNS = 20;

/** The lines of a vex.cfg for this machine, as HP's simulator prints them. */
export function printVexCfg(machine: MachineTable): string[] {
  return CFG_KEYS.map((key) => {
    const value = cfgValueOf(machine, key);
    const start = `\t${key.name.padEnd(NAME_COLUMNS)} `;
    if (key.kind === "granularity") return `${start}AUTO`;
    if (key.kind === "flag") return start + (value ? "TRUE" : "FALSE");
    if (key.kind !== "log2") return start + String(value);
    const meaning = key.name.slice("lg2".length).padEnd(NAME_COLUMNS);
    return `${start}${value}\t# (${meaning} = ${2 ** value})`;
  });
}
