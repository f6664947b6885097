import { MACHINE_FORMAT, type Machine } from "./machine.js";

function printValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(printValue).join(", ")}]`;
  const readsBetterInHex = typeof value === "number" && value >= 0x1000 && value % 16 === 0;
  if (readsBetterInHex) return `0x${value.toString(16).toUpperCase()}`;
  // JSON leaves DEL as it is, which TOML does not allow.
  return JSON.stringify(value).replaceAll("\x7f", "\\u007f");
}

function printEntries(table: object): string[] {
  return Object.entries(table)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${/^\w+$/.test(key) ? key : printValue(key)} = ${printValue(value)}`);
}

/** The machine as a file that stands alone: `extends`, overrides and defaults are written out. */
export function printMachine({ name, description, core, components, wires }: Machine): string {
  const sections = [
    printEntries({ format: MACHINE_FORMAT, name, description }),
    ["[core]", ...printEntries(core)],
    ...Object.entries(components).map(([component, settings]) => [
      `[components.${component}]`,
      ...printEntries(settings),
    ]),
  ];
  if (Object.keys(wires).length > 0) sections.push(["[wires]", ...printEntries(wires)]);
  return sections.map((lines) => `${lines.join("\n")}\n`).join("\n");
}
