import { MACHINE_FORMAT, type Core, type Machine } from "./machine.js";
import { isTable } from "./toml.js";
import type { Cluster } from "./vex-core.js";

/** A value as TOML, on one line. */
export function printValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(printValue).join(", ")}]`;
  if (isTable(value)) return `{ ${printEntries(value).join(", ")} }`;
  if (typeof value === "bigint") return String(value);
  const readsBetterInHex =
    typeof value === "number" && value >= 0x1000 && value % 16 === 0 && value % 1000 !== 0;
  if (readsBetterInHex) return `0x${value.toString(16).toUpperCase()}`;
  // JSON leaves DEL as it is, which TOML does not allow.
  return JSON.stringify(value).replaceAll("\x7f", "\\u007f");
}

function printEntries(table: object): string[] {
  return Object.entries(table)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${/^\w+$/.test(key) ? key : printValue(key)} = ${printValue(value)}`);
}

function printCluster(header: string, path: string, { latency, ...units }: Cluster): string[][] {
  return [
    [header, ...printEntries(units)],
    [`[${path}.latency]`, ...printEntries(latency)],
  ];
}

/** The keys that the core puts at the top level, and its tables. */
function printCore(core: Core): { keys: object; tables: string[][] } {
  if (core.family !== "vex") return { keys: {}, tables: [["[core]", ...printEntries(core)]] };
  const { clusters, interconnect, custom = {}, ...own } = core;
  const equal = new Set(clusters.map((cluster) => JSON.stringify(cluster))).size === 1;
  return {
    keys: equal ? { clusters: clusters.length } : {},
    tables: [
      ["[core]", ...printEntries(own)],
      ...(equal
        ? printCluster("[cluster]", "cluster", clusters[0])
        : clusters.flatMap((cluster) => printCluster("[[clusters]]", "clusters", cluster))),
      ["[interconnect]", ...printEntries(interconnect)],
      ...Object.entries(custom).map(([number, cost]) => [
        `[custom.${number}]`,
        ...printEntries(cost ?? {}),
      ]),
    ],
  };
}

/** The machine as a file that stands alone: `extends`, overrides and defaults are written out. */
export function printMachine({ name, description, core, components, wires }: Machine): string {
  const { keys, tables } = printCore(core);
  const sections = [
    printEntries({ format: MACHINE_FORMAT, name, description, ...keys }),
    ...tables,
    ...Object.entries(components).map(([component, settings]) => [
      `[components.${component}]`,
      ...printEntries(settings),
    ]),
  ];
  if (Object.keys(wires).length > 0) sections.push(["[wires]", ...printEntries(wires)]);
  return sections.map((lines) => `${lines.join("\n")}\n`).join("\n");
}
