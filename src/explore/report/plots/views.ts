/** The same four plots for all programs together and for each. */
import { counted } from "../../../support/text.js";
import { entriesOf, type Comparison } from "../comparison.js";
import { speedupPlot, stallPlot } from "./bars.js";
import { frontPlot } from "./fronts.js";
import { emptyPlot, svgOf, type Plot, type View } from "./plot.js";

const PLOTS: Readonly<Record<string, (view: View) => Plot>> = {
  "speedup.svg": speedupPlot,
  "stalls.svg": stallPlot,
  "pareto-area.svg": (view) => frontPlot(view, "area"),
  "pareto-energy.svg": (view) => frontPlot(view, "energy"),
};

export interface DrawnView {
  readonly subject: string;
  /** SVG by file name. */
  readonly files: ReadonlyMap<string, string>;
}

async function drawn(view: View): Promise<DrawnView> {
  const { comparison, entries, subject } = view;
  const why = comparison.programs.length > 0 ? "No variant ran every program." : "No point counts.";
  const files = new Map<string, string>();
  for (const [name, plotOf] of Object.entries(PLOTS)) {
    const plot = plotOf(view);
    files.set(name, await svgOf(entries.length > 0 ? plot : emptyPlot(plot.title, why)));
  }
  return { subject, files };
}

/** The view of all programs, and then one for each of `singled`. */
export async function drawViews(
  comparison: Comparison,
  singled: readonly string[],
): Promise<DrawnView[]> {
  const { programs, overall } = comparison;
  const subject = programs.length === 1 ? programs[0] : counted(programs.length, "program");
  const views = [
    await drawn({ comparison, entries: overall, subject, isMean: programs.length > 1 }),
  ];
  for (const program of singled) {
    const entries = entriesOf(comparison, program);
    views.push(await drawn({ comparison, entries, subject: program, isMean: false }));
  }
  return views;
}
