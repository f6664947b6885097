/** What all plots share: their frame, their colours, and the way from ECharts to SVG. */
import type { EChartsOption } from "echarts";
import { escapeMarkup } from "../../../support/text.js";
import type { Comparison, Entry } from "../comparison.js";
import { shortened } from "../labels.js";

export const WIDTH = 1040;
export const MARGIN = 24;
/** Below the title and two lines of notes. */
export const TOP = 84;

export const Colour = {
  ink: "#1b2230",
  muted: "#687385",
  grid: "#e6e9ee",
  faint: "#b4bcc9",
  accent: "#2563eb",
  baseline: "#d97706",
} as const;

/** No browser measures the text, so labels use a font whose width is known. */
export const MONO = { fontFamily: "Menlo, Consolas, DejaVu Sans Mono, monospace", fontSize: 11 };
export const MONO_WIDTH = 6.7;

export const VALUE_AXIS = {
  nameLocation: "middle",
  nameTextStyle: { color: Colour.muted },
  axisLine: { show: false },
  axisTick: { show: false },
  splitLine: { lineStyle: { color: Colour.grid } },
} as const;

/** What is plotted: one program, or the means over all. */
export interface View {
  readonly comparison: Comparison;
  readonly entries: readonly Entry[];
  /** Such as "fir.c" or "5 programs". */
  readonly subject: string;
  readonly isMean: boolean;
}

export interface Plot {
  readonly title: string;
  readonly notes: readonly (string | undefined)[];
  readonly height: number;
  readonly option?: EChartsOption;
  /** For each series and item, what pointing at it shows. */
  readonly tips?: readonly (readonly string[])[];
}

export const emptyPlot = (title: string, why: string): Plot => ({
  title,
  notes: [why],
  height: 72,
});

/** ECharts numbers its classes and clip paths through the process; no plot here needs either. */
function tidied(svg: string, { title, tips = [] }: Plot): string {
  const item = /<path ([^>]*?)ecmeta_series_index="(\d+)" ecmeta_data_index="(\d+)"([^>]*)>/g;
  return svg
    .replace(/<style[^]*<\/style>|<defs[^]*<\/defs>/g, "")
    .replace(item, (tag: string, _: string, series: string, index: string) => {
      const tip = tips.at(Number(series))?.at(Number(index));
      return tip && tag.includes('"chart"') ? `${tag}<title>${escapeMarkup(tip)}</title>` : tag;
    })
    .replace(/ (class|clip-path|ecmeta_\w+)="[^"]*"/g, "")
    .replace(">", () => ` role="img"><desc>${escapeMarkup(title)}</desc>`);
}

export async function svgOf(plot: Plot): Promise<string> {
  const { init } = await import("echarts/dist/echarts.esm.min");
  const chart = init(null, null, { ssr: true, renderer: "svg", width: WIDTH, height: plot.height });
  try {
    chart.setOption({
      ...plot.option,
      animation: false,
      backgroundColor: "#fff",
      textStyle: { fontFamily: "Helvetica, Arial, sans-serif" },
      title: {
        ...{ left: MARGIN - 5, top: 12, itemGap: 7 },
        text: shortened(plot.title, 100),
        subtext: plot.notes.flatMap((note) => (note ? [shortened(note, 160)] : [])).join("\n"),
        textStyle: { color: Colour.ink, fontSize: 16 },
        subtextStyle: { color: Colour.muted, fontSize: 12, lineHeight: 17 },
      },
    });
    return `${tidied(chart.renderToSVGString(), plot)}\n`;
  } finally {
    chart.dispose();
  }
}
