/** Cycles against area or energy, with the Pareto front. */
import type { EChartsOption, ScatterSeriesOption } from "echarts";
import { repeat } from "../../../support/numbers.js";
import { abbreviated, counted, figure, grouped } from "../../../support/text.js";
import { frontOf, type CostKey, type Entry } from "../comparison.js";
import {
  Colour,
  emptyPlot,
  MARGIN,
  MONO,
  MONO_WIDTH,
  TOP,
  VALUE_AXIS,
  WIDTH,
  type Plot,
  type View,
} from "./plot.js";

const HEIGHT = 480;
const LINE = 17;
/** As many as the key beside the plot has room for. */
const MOST_NAMED = 16;
/** Of the dots that share one cell of a grid with so many along each side, one is drawn. */
const CELLS = 48;
const MOST_DOTS = 400;
/** From this ratio of the ends on, an axis is logarithmic. */
const WIDE_RANGE = 30;

interface Scale {
  readonly type: "log" | "value";
  readonly cellOf: (value: number) => number;
}

function scaleOf(values: readonly number[]): Scale {
  const least = values.reduce((a, b) => Math.min(a, b));
  const most = values.reduce((a, b) => Math.max(a, b));
  const type = least > 0 && most > WIDE_RANGE * least ? "log" : "value";
  const along = type === "log" ? Math.log : (value: number): number => value;
  const span = along(most) - along(least) || 1;
  return { type, cellOf: (value) => Math.round((CELLS * (along(value) - along(least))) / span) };
}

/** Both ends, and an even choice of those between. */
const spread = <T>(items: readonly T[], most: number): readonly T[] =>
  items.length <= most
    ? items
    : repeat(most, (index) => items[Math.round((index * (items.length - 1)) / (most - 1))]);

/** Numbers those of a series' entries that the key names. Nothing lies to the lower left of the front. */
const numbers = (entries: readonly Entry[], named: readonly Entry[]): ScatterSeriesOption => ({
  labelLayout: { hideOverlap: true },
  label: {
    ...{ ...MONO, show: true, position: [-1, 11], align: "right", color: Colour.ink },
    formatter: ({ dataIndex }) =>
      named.includes(entries[dataIndex]) ? `#${entries[dataIndex].variant.number}` : "",
  },
});

type Line = readonly [text: string, colour: string];

/** An empty line, a heading and the names, if there are any. */
function section(heading: string, colour: string, entries: readonly Entry[]): Line[] {
  const names = entries.map(({ variant }): Line => [variant.label, Colour.ink]);
  return names.length > 0 ? [["", colour], [heading, colour], ...names] : [];
}

/** The names of the numbered dots. */
function keyOf(lines: readonly Line[], left: number): EChartsOption["graphic"] {
  return lines.map(([text, fill], line) => ({
    ...{ type: "text", x: left, y: TOP + 4 + LINE * line },
    style: { ...MONO, text, fill },
  }));
}

export function frontPlot({ comparison, entries, subject, isMean }: View, key: CostKey): Plot {
  const title = `Cycles against ${key}: ${subject}`;
  const priced = entries.filter((entry) => entry[key] !== undefined);
  if (priced.length === 0) return emptyPlot(title, `The results hold no ${key}.`);
  const unit = comparison.units[key] ?? "";
  const at = (entry: Entry): [number, number] => [entry[key] ?? 0, entry.cycles];
  const [x, y] = [0, 1].map((axis) => scaleOf(priced.map((entry) => at(entry)[axis])));
  /** Of those that `placeOf` cannot tell apart, the first. */
  const distinct = (all: readonly Entry[], placeOf: (entry: Entry) => number[]): Entry[] =>
    [
      ...new Map(all.toReversed().map((entry) => [placeOf(entry).join(), entry])).values(),
    ].reverse();
  const thinned = (all: Entry[]): Entry[] =>
    all.length <= MOST_DOTS
      ? all
      : distinct(all, (own) => [x.cellOf(at(own)[0]), y.cellOf(own.cycles)]);

  const wholeFront = new Set(frontOf(priced, key));
  const corners = distinct([...wholeFront], at);
  const front = thinned(corners);
  const named = spread(front, MOST_NAMED);
  const others = thinned(priced.filter((entry) => !wholeFront.has(entry)));
  const baseline = priced.filter(({ variant }) => variant.isBaseline);
  const dots = (all: readonly Entry[], look: ScatterSeriesOption): ScatterSeriesOption => ({
    ...{ type: "scatter", clip: false, data: all.map(at), ...look },
  });
  const tipOf = (entry: Entry): string =>
    `${entry.variant.label}: ${grouped(Math.round(entry.cycles))} cycles, ${figure(at(entry)[0])} ${unit}`;

  const unnamed = wholeFront.size - named.length;
  const namedOthers = priced.length <= MOST_NAMED - 2 ? others : [];
  const lines = [
    ...section("● on the front", Colour.accent, named),
    ...(unnamed > 0
      ? [[`and ${grouped(unnamed)} more, between or equal to these`, Colour.muted] as const]
      : []),
    ...section("● behind it", Colour.muted, namedOthers),
    ...section("◇ baseline", Colour.baseline, baseline),
  ].slice(1);
  const keyWidth = MARGIN + Math.ceil(MONO_WIDTH * Math.max(...lines.map(([text]) => text.length)));
  const axis = ({ type }: Scale, name: string, nameGap: number): object => ({
    ...{ ...VALUE_AXIS, type, scale: true, boundaryGap: ["4%", "4%"], nameGap },
    name: type === "log" ? `${name}, logarithmic` : name,
    axisLabel: { color: Colour.muted, formatter: abbreviated },
  });
  const means = isMean ? "Geometric means. " : "";
  const overlap = priced.length > MOST_DOTS ? " One dot can stand for several." : "";
  const { legend } = comparison;
  return {
    title,
    notes: [
      `${means}${grouped(wholeFront.size)} of ${counted(priced.length, "variant")} on the Pareto front, where no other is as good in both and better in one.${overlap}`,
      legend && `Labels: ${legend}`,
    ],
    height: HEIGHT,
    option: {
      grid: { left: 92, right: keyWidth + 36, top: TOP + 4, bottom: 56, outerBoundsMode: "none" },
      graphic: keyOf(lines, WIDTH - keyWidth),
      xAxis: axis(x, `estimated ${key} (${unit})`, 30),
      yAxis: axis(y, "cycles", 56),
      series: [
        dots(others, {
          symbolSize: 7,
          itemStyle: { color: Colour.faint, opacity: 0.75 },
          ...(namedOthers.length > 0 && numbers(others, others)),
        }),
        dots(baseline, {
          ...{ symbol: "diamond", symbolSize: 19, z: 3 },
          itemStyle: { color: "#fff0", borderColor: Colour.baseline, borderWidth: 2, opacity: 1 },
        }),
        dots(front, {
          ...{ symbolSize: 9, z: 4, itemStyle: { color: Colour.accent, opacity: 1 } },
          ...numbers(front, named),
        }),
        {
          ...{ type: "line", step: "end", symbol: "none", clip: false, data: front.map(at) },
          lineStyle: { color: Colour.accent, width: 1.5, opacity: 0.6 },
        },
      ],
    },
    tips: [others, baseline, front].map((all) => all.map(tipOf)),
  };
}
