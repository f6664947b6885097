/** Checks the tables of a machine file against their parameters. */
import { suggestion } from "../support/suggest.js";
import { printable, quote } from "../support/text.js";
import { machineError, type Origins } from "./machine.js";
import { descriptionOf, type ParameterTable, type Settings } from "./parameters.js";
import { isTable, type Table } from "./toml.js";

export interface Place {
  readonly path: string;
  readonly origins: Origins;
  readonly otherKeys?: readonly string[];
  /** Says where an unknown key belongs, if it is known elsewhere. */
  readonly hintFor?: (key: string) => string | undefined;
}

export function tableAt(value: unknown, path: string, origins: Origins): Table {
  if (isTable(value)) return value;
  throw machineError(
    origins,
    path,
    `${printable(path)} must be a table, such as [${printable(path)}]`,
  );
}

/** Checks a table against its parameters. `otherKeys` are allowed, and left to the caller. */
export function check<P extends ParameterTable>(
  table: Table,
  parameters: P,
  place: Place,
): Settings<P> {
  const { path, origins, otherKeys = [], hintFor } = place;
  const pathOf = (key: string): string => (path ? `${path}.${key}` : key);
  const known = [...Object.keys(parameters), ...otherKeys];
  for (const key of Object.keys(table)) {
    if (known.includes(key)) continue;
    const hint = hintFor?.(key) ?? suggestion(key, known);
    throw machineError(origins, pathOf(key), `unknown key ${quote(pathOf(key))}${hint}`);
  }
  const settings = Object.entries(parameters).map(([key, type]) => {
    const value = table[key];
    const result = type.safeParse(value);
    if (result.success) return [key, result.data];
    if (value === undefined) {
      throw machineError(origins, path, `${pathOf(key)} is missing. ${descriptionOf(type)}`);
    }
    const { message, path: inner } = result.error.issues[0];
    const subject = inner.length > 0 ? `each item of ${pathOf(key)}` : pathOf(key);
    const text = typeof value === "string" ? `, not the text ${quote(value)}` : "";
    const found = typeof value === "number" ? `, not ${value}` : text;
    throw machineError(origins, pathOf(key), `${subject} ${message}${found}`);
  });
  return Object.fromEntries(settings) as Settings<P>;
}
