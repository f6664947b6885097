/** The tables of a sweep. They hold no timing, so they are the same wherever it ran. */
import { significant } from "../../support/numbers.js";
import { counted } from "../../support/text.js";
import { COST_KEYS, frontOf, type Comparison, type CostKey, type Variant } from "./comparison.js";
import { CAUSES } from "./cycle-causes.js";
import { settingOf } from "./labels.js";
import type { Cell, Column, TableData } from "./table-data.js";

type Field<T> = readonly [string, Column["format"], (item: T) => Cell | undefined];

const DIGITS = 6;

function tableOf<T>(items: readonly T[], fields: readonly Field<T>[]): TableData {
  const cellOf = (item: T, [, format, read]: Field<T>): Cell => {
    const value = read(item) ?? null;
    const inexact = typeof value === "number" && (format === "figure" || format === "speedup");
    return inexact ? significant(value, DIGITS) : value;
  };
  return {
    columns: fields.map(([name, format]) => ({ name, format })),
    rows: items.map((item) => fields.map((field) => cellOf(item, field))),
  };
}

/** Such as `area_mm2`. */
const withUnit = ({ units }: Comparison, key: CostKey): string =>
  units[key] ? `${key}_${units[key].normalize("NFKC")}` : key;

const variantFields = (keys: readonly string[]): Field<{ variant: Variant }>[] => [
  ["variant", "setting", ({ variant }) => variant.number],
  ...keys.map((key): Field<{ variant: Variant }> => [
    key,
    "setting",
    ({ variant }) => settingOf(variant.settings, key),
  ]),
];

/** A row for each point. */
export function pointTable(comparison: Comparison, keys: readonly string[]): TableData {
  type Own = Field<Comparison["rows"][number]>;
  const count = (key: "executionCycles" | "operations" | "codeBytes"): Own => [
    key,
    "count",
    ({ point }) => point[key],
  ];
  return tableOf(comparison.rows, [
    ["program", "text", ({ point }) => point.program],
    ...variantFields(keys),
    ["status", "text", ({ point }) => point.status],
    ["reason", "text", ({ point }) => point.reason],
    ["cycles", "count", ({ point }) => point.cycles],
    ["speedup", "speedup", ({ measure }) => measure?.speedup],
    [withUnit(comparison, "energy"), "figure", ({ measure }) => measure?.energy],
    [withUnit(comparison, "area"), "figure", ({ point }) => point.area?.total],
    ...[count("codeBytes"), count("operations"), count("executionCycles")],
    ...CAUSES.map(({ column }, at): Own => [
      column,
      "count",
      ({ measure }) => measure?.causes?.[at],
    ]),
    ["result", "setting", ({ point }) => point.result],
    ["rerun", "command", ({ point }) => point.rerun],
  ]);
}

/** A row for each variant, with its means and the speed-up of each of `programs`. */
export function variantTable(
  comparison: Comparison,
  keys: readonly string[],
  programs: readonly string[],
): TableData {
  const { variants, overall } = comparison;
  const means = new Map(overall.map((entry) => [entry.variant, entry]));
  const fronts = COST_KEYS.map((key) => new Set(frontOf(overall, key)));
  const items = variants.map((variant) => ({ variant, mean: means.get(variant) }));
  type Item = (typeof items)[number];
  const remarks = ({ variant, mean }: Item): string =>
    [
      ...(variant.isBaseline ? ["baseline"] : []),
      ...(mean ? [] : [`ran ${counted(variant.measures.size, "program")}`]),
    ].join(", ");
  return tableOf(items, [
    ...variantFields(keys),
    ["speedup", "speedup", ({ mean }) => mean?.speedup],
    ["cycles", "count", ({ mean }) => mean && Math.round(mean.cycles)],
    [withUnit(comparison, "energy"), "figure", ({ mean }) => mean?.energy],
    [
      withUnit(comparison, "area"),
      "figure",
      ({ variant }) => [...variant.measures.values()].at(0)?.area,
    ],
    [
      "front",
      "text",
      ({ mean }) => COST_KEYS.filter((_, at) => mean && fronts[at].has(mean)).join(", "),
    ],
    ["remark", "text", remarks],
    ...programs.map((own): Field<Item> => [
      own,
      "speedup",
      ({ variant }) => variant.measures.get(own)?.speedup,
    ]),
  ]);
}
