import type { SweepResults } from "../sweep/results.js";
import { compare } from "./comparison.js";
import { csvOf } from "./csv.js";
import { reportPage } from "./page.js";
import { drawViews } from "./plots/views.js";
import { pointTable, variantTable } from "./tables.js";

/** Those that get plots and a column of their own. */
const MOST_PROGRAMS = 32;

/** The table, the page and the plots of a sweep, by file name. The names are always the same. */
export async function reportFiles(results: SweepResults): Promise<Map<string, string>> {
  const comparison = compare(results);
  const { programs } = comparison;
  const singled = programs.length > 1 ? programs.slice(0, MOST_PROGRAMS) : [];
  const views = await drawViews(comparison, singled);
  const points = pointTable(comparison, results.keys);
  const variants = variantTable(comparison, results.keys, singled);
  const cut = `Only the first ${MOST_PROGRAMS} programs have plots and columns of their own. The means cover all.`;
  const notes = programs.length > MOST_PROGRAMS ? [cut] : [];
  return new Map([
    ["results.csv", csvOf(points)],
    ["report.html", await reportPage(results, { comparison, views, variants, points, notes })],
    ...views[0].files,
  ]);
}
