/** The plots with a bar for each variant. */
import type {
  BarSeriesOption,
  EChartsOption,
  ScatterSeriesOption,
  YAXisComponentOption,
} from "echarts";
import { sumOf } from "../../../support/lists.js";
import { abbreviated, counted, grouped, percent } from "../../../support/text.js";
import type { Entry } from "../comparison.js";
import { CAUSES } from "../cycle-causes.js";
import {
  Colour,
  emptyPlot,
  MARGIN,
  MONO,
  MONO_WIDTH,
  TOP,
  VALUE_AXIS,
  type Plot,
  type View,
} from "./plot.js";

const MOST_BARS = 24;
const MOST_DOTS = 64;
const ROW = 24;
const BOTTOM = 52;
/** One for each of `CAUSES`, from Okabe and Ito's palette for colour-blind readers. */
const CAUSE_COLOURS = ["#0072b2", "#56b4e9", "#009e73", "#e69f00", "#d55e00", "#cc79a7", "#b4bcc9"];

/** All in the order of the sweep or, of too many, the fastest and the baseline. */
function chosen(entries: readonly Entry[]): { shown: readonly Entry[]; note: string } {
  if (entries.length <= MOST_BARS) return { shown: entries, note: "" };
  const shown = entries
    .toSorted((a, b) => a.cycles - b.cycles)
    .filter(({ variant }, rank) => rank < MOST_BARS - 1 || variant.isBaseline);
  const baseline = shown.length === MOST_BARS ? ", and the baseline" : "";
  return {
    shown,
    note: ` The ${MOST_BARS - 1} fastest of ${counted(entries.length, "variant")}${baseline}.`,
  };
}

/** Variants down the left, and `values` down the right. */
function frame(shown: readonly Entry[], values: readonly string[], top: number): EChartsOption {
  const labels = shown.map(({ variant }) => variant.label);
  const widthOf = (texts: readonly string[]): number =>
    MARGIN + 10 + Math.ceil(MONO_WIDTH * Math.max(...texts.map(({ length }) => length)));
  const colourOf = (_: unknown, index = 0): string =>
    shown[index].variant.isBaseline ? Colour.baseline : Colour.ink;
  const axis = (texts: readonly string[], own: object): YAXisComponentOption => ({
    ...{ type: "category", inverse: true, data: shown.map((_, index) => index) },
    ...{ axisLine: { show: false }, axisTick: { show: false } },
    axisLabel: {
      ...MONO,
      ...own,
      interval: 0,
      color: colourOf,
      formatter: (_: string, at: number) => texts[at],
    },
  });
  const left = widthOf(labels);
  return {
    grid: { left, right: widthOf(values), top, bottom: BOTTOM, outerBoundsMode: "none" },
    yAxis: [axis(labels, { align: "left", margin: left - MARGIN }), axis(values, {})],
  };
}

const times = (speedup = 0): string => `${speedup.toFixed(2)}×`;

export function speedupPlot({ comparison, entries, subject, isMean }: View): Plot {
  const { baseline, legend, programs } = comparison;
  const title = `Speed-up over the baseline: ${subject}`;
  const { shown, note } = chosen(entries.filter(({ speedup }) => speedup !== undefined));
  if (shown.length === 0) return emptyPlot(title, "The baseline has no point that counts.");
  const measured = programs.filter((program) => baseline?.measures.has(program));
  const dots = (isMean && measured.length <= MOST_DOTS ? measured : []).flatMap((program) =>
    shown.map(({ variant }, row) => ({
      program,
      row,
      speedup: variant.measures.get(program)?.speedup,
    })),
  );
  const bars: BarSeriesOption = {
    ...{ type: "bar", barWidth: ROW - 9 },
    data: shown.map(({ variant, speedup }) => ({
      value: speedup,
      itemStyle: { color: variant.isBaseline ? "#f3c27e" : "#8fb2f7", borderRadius: [0, 2, 2, 0] },
    })),
    markLine: {
      ...{ symbol: "none", label: { show: false }, data: [{ xAxis: 1 }] },
      lineStyle: { color: Colour.baseline, type: "dashed" },
    },
  };
  const scatter: ScatterSeriesOption = {
    ...{ type: "scatter", symbolSize: 6, itemStyle: { color: Colour.ink, opacity: 0.55 } },
    data: dots.map(({ speedup, row }) => [speedup, row]),
  };
  const over =
    measured.length < programs.length ? ` of the ${measured.length} that the baseline ran` : "";
  const how = isMean
    ? `Bars are geometric means${over}${dots.length > 0 ? "; dots are programs" : ""}. `
    : "";
  return {
    title,
    notes: [
      `${how}The baseline is ${baseline?.label ?? ""}.${note}`,
      legend && `Labels: ${legend}`,
    ],
    height: TOP + ROW * shown.length + BOTTOM,
    option: {
      ...frame(
        shown,
        shown.map(({ speedup }) => times(speedup)),
        TOP,
      ),
      xAxis: {
        ...VALUE_AXIS,
        name: "speed-up in cycles (more is better)",
        nameGap: 28,
        axisLabel: { color: Colour.muted },
      },
      series: [bars, scatter],
    },
    tips: [
      shown.map(({ variant, speedup }) => `${variant.label}: ${times(speedup)}`),
      dots.map(({ program, speedup }) => `${program}: ${times(speedup)}`),
    ],
  };
}

export function stallPlot({ comparison: { legend }, entries, subject, isMean }: View): Plot {
  const title = `Where the cycles go: ${subject}`;
  const { shown, note } = chosen(entries.filter(({ causes }) => causes));
  if (shown.length === 0) return emptyPlot(title, "The results hold no counters.");
  const counts = shown.map(({ causes = [] }) => causes);
  const totals = counts.map((own) => sumOf(own, (count) => count));
  const top = TOP + 26;
  return {
    title,
    notes: [
      `${isMean ? "Summed over the programs. " : ""}The parts of a bar add up to its cycles.${note}`,
      legend && `Labels: ${legend}`,
    ],
    height: top + ROW * shown.length + BOTTOM,
    option: {
      ...frame(shown, totals.map(grouped), top),
      color: CAUSE_COLOURS,
      legend: {
        left: MARGIN - 5,
        top: TOP - 6,
        itemWidth: 12,
        itemHeight: 12,
        itemGap: 18,
        icon: "rect",
      },
      xAxis: {
        ...VALUE_AXIS,
        name: "cycles",
        nameGap: 28,
        axisLabel: { color: Colour.muted, formatter: abbreviated },
      },
      series: CAUSES.map(({ label }, cause) => ({
        ...{ type: "bar", name: label, stack: "cycles", barWidth: ROW - 9 },
        data: counts.map((own) => own[cause]),
      })),
    },
    tips: CAUSES.map(({ label }, cause) =>
      counts.map(
        (own, row) => `${label}: ${grouped(own[cause])} (${percent(own[cause], totals[row])})`,
      ),
    ),
  };
}
