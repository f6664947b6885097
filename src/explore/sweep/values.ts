/** The keys and values in the tables of a sweep file. */
import { machineError, type Origins } from "../../machine/machine.js";
import { printValue } from "../../machine/print.js";
import { isTable, type Table } from "../../machine/toml.js";
import { grouped, printable } from "../../support/text.js";
import type { Setting, Settings } from "./results.js";

/** As a value, it leaves the key as it would be without the sweep. */
export const DEFAULT = "default";

const MAX_RANGE_VALUES = 100_000;

const isRange = (value: unknown): value is Table => isTable(value) && "from" in value;

/** `dcache.size = 1`, `"dcache.size" = 1` and a table `dcache` all give the key `dcache.size`. */
export function entriesOf(table: Table, path: string, origins: Origins): Map<string, unknown> {
  const entries = new Map<string, unknown>();
  const visit = (inner: Table, prefix: string): void => {
    for (const [name, value] of Object.entries(inner)) {
      const key = prefix + name;
      if (isTable(value) && !isRange(value)) visit(value, `${key}.`);
      else if (!entries.has(key)) entries.set(key, value);
      else throw machineError(origins, `${path}.${key}`, `${printable(key)} is given twice`);
    }
  };
  visit(table, "");
  return entries;
}

/** A list or a table stands in a row as its TOML, which is also what `--set` takes. */
export function settingOf(value: unknown): Setting {
  const isPlain = typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
  return isPlain ? (value as Setting) : printValue(value);
}

function valuesOfRange(range: Table, fail: (problem: string) => never): number[] {
  const { from, to, step = 1, times, ...others } = range;
  const isWellFormed =
    [from, to, times ?? step].every(Number.isSafeInteger) &&
    Object.keys(others).length === 0 &&
    !("step" in range && "times" in range);
  if (!isWellFormed) {
    fail("write a range of whole numbers as { from = 1, to = 8 }, with step = 2 or times = 2");
  }
  const next = (value: number): number =>
    times === undefined ? value + Number(step) : value * Number(times);
  const values: number[] = [];
  for (let value = Number(from); value <= Number(to); value = next(value)) {
    if (next(value) <= value) fail("this range never grows; check its from, step and times");
    if (values.push(value) > MAX_RANGE_VALUES) {
      fail(`this range has more than the limit of ${grouped(MAX_RANGE_VALUES)} values`);
    }
  }
  return values;
}

/** The values of a list or a range. Anything else is one value. */
export function valuesOf(value: unknown, path: string, origins: Origins): Setting[] {
  const fail = (problem: string): never => {
    throw machineError(origins, path, problem);
  };
  const values = isRange(value) ? valuesOfRange(value, fail) : [value].flat().map(settingOf);
  return values.length > 0 ? values : fail(`${printable(path)} has no values; give at least one`);
}

/** For a message. */
export const describeSettings = (settings: Settings): string =>
  Object.entries(settings)
    .map(([key, value]) => printable(`${key} = ${String(value)}`))
    .join(", ");
