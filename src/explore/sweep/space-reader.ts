/** Reads `vary`, `link`, `exclude` and `baseline`. */
import { tableAt } from "../../machine/check.js";
import { machineError, type Origins } from "../../machine/machine.js";
import type { Table } from "../../machine/toml.js";
import { repeat } from "../../support/numbers.js";
import { suggestion } from "../../support/suggest.js";
import { plural, printable, quote } from "../../support/text.js";
import type { Setting } from "./results.js";
import { PROGRAM, Space, type Axis, type Choice, type Exclusion } from "./space.js";
import { describeSettings, entriesOf, settingOf, valuesOf } from "./values.js";

type Values = ReadonlyMap<string, readonly Setting[]>;

const isListOf = <T>(value: unknown, isItem: (item: unknown) => item is T): value is T[] =>
  Array.isArray(value) && value.every(isItem);
const isKeyList = (value: unknown): value is string[] =>
  isListOf(value, (key) => typeof key === "string");

function requireVaried(key: string, varied: Values, path: string, origins: Origins): void {
  if (varied.has(key)) return;
  const problem = `${quote(key)} is not a key of [vary]${suggestion(key, varied.keys())}`;
  throw machineError(origins, path, problem);
}

function readLinks(link: unknown, varied: Values, origins: Origins): string[][] {
  const groups = isKeyList(link) ? [link] : link;
  if (!isListOf(groups, isKeyList)) {
    const example = 'link = [["cluster.width", "cluster.alu"]]';
    throw machineError(origins, "link", `link must hold lists of keys, such as ${example}`);
  }
  const linked = new Set<string>();
  groups.forEach((keys, group) => {
    const path = `link.${group}`;
    for (const key of keys) {
      requireVaried(key, varied, path, origins);
      if (linked.has(key)) {
        throw machineError(origins, path, `${quote(key)} is linked twice; join its lists into one`);
      }
      linked.add(key);
    }
  });
  return groups;
}

function axisOf(keys: readonly string[], varied: Values, origins: Origins): Axis {
  const columns = keys.map((key) => varied.get(key) ?? []);
  const { length } = columns[0];
  const odd = columns.findIndex((column) => column.length !== length);
  if (odd >= 0) {
    const problem = `${quote(keys[odd])} has ${plural(columns[odd].length, "value")}, but is linked to ${quote(keys[0])}, which has ${length}; give both as many`;
    throw machineError(origins, `vary.${keys[odd]}`, problem);
  }
  const rows = repeat(length, (row) => columns.map((column) => column[row]));
  const seen = new Set<string>();
  rows.forEach((values, row) => {
    if (seen.add(JSON.stringify(values)).size > row) return;
    const settings = Object.fromEntries(keys.map((key, at) => [key, values[at]]));
    const problem = `${describeSettings(settings)} is there twice; remove one`;
    throw machineError(origins, `vary.${keys[0]}.${row}`, problem);
  });
  return { keys, rows };
}

/** A value that the sweep never has is a slip, which would otherwise go unnoticed. */
function requireOffered(
  [key, values]: readonly [string, readonly Setting[]],
  varied: Values,
  table: string,
  origins: Origins,
): void {
  const path = `${table}.${key}`;
  requireVaried(key, varied, path, origins);
  const offered = new Set(varied.get(key));
  const stray = values.find((value) => !offered.has(value));
  if (stray === undefined) return;
  const choices = [...offered].slice(0, 24).map((value) => JSON.stringify(value));
  const problem = `${key} is never ${JSON.stringify(stray)}; its values are ${choices.join(", ")}`;
  throw machineError(origins, path, printable(problem));
}

function readExclusions(exclude: unknown, varied: Values, origins: Origins): Exclusion[] {
  const isList = Array.isArray(exclude);
  return [exclude].flat().map((item, index) => {
    const path = isList ? `exclude.${index}` : "exclude";
    const entries = [...entriesOf(tableAt(item, path, origins), path, origins)];
    if (entries.length === 0) throw machineError(origins, path, "this exclusion names no key");
    const exclusion = new Map(
      entries.map(([key, value]) => [key, valuesOf(value, `${path}.${key}`, origins)]),
    );
    for (const entry of exclusion) requireOffered(entry, varied, path, origins);
    return exclusion;
  });
}

function readBaseline(table: Table, space: Space, varied: Values, origins: Origins): Choice {
  const wanted = [...entriesOf(table, "baseline", origins)].map(
    ([key, value]) => [key, settingOf(value)] as const,
  );
  for (const [key, value] of wanted) requireOffered([key, [value]], varied, "baseline", origins);
  const first = space.choices(Object.fromEntries(wanted)).next();
  if (!first.done) return first.value;
  throw wanted.length > 0
    ? machineError(origins, "baseline", "the links and exclusions leave no such variant")
    : machineError(origins, "exclude", "the exclusions leave no variant");
}

export function readSpace(
  { vary = {}, link = [], exclude = [], baseline = {} }: Table,
  programs: readonly string[],
  origins: Origins,
): { space: Space; baseline: Choice } {
  const entries = [...entriesOf(tableAt(vary, "vary", origins), "vary", origins)];
  const varied: Values = new Map(
    entries.map(([key, value]) => [key, valuesOf(value, `vary.${key}`, origins)]),
  );
  const links = readLinks(link, varied, origins);
  const keys = [...varied.keys()];
  const groups = new Set(keys.map((key) => links.find((own) => own.includes(key)) ?? [key]));
  const space = new Space(
    keys,
    [...groups].map((group) => axisOf(group, varied, origins)),
    readExclusions(exclude, new Map([...varied, [PROGRAM, programs]]), origins),
  );
  const wanted = tableAt(baseline, "baseline", origins);
  return { space, baseline: readBaseline(wanted, space, varied, origins) };
}
