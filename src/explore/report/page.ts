/** `report.html`. All but the tables is plain markup, and so reads without JavaScript. */
import { counted, escapeMarkup, figure, grouped } from "../../support/text.js";
import { htmlDocument } from "../../trace/page/document.js";
import type { SweepResults } from "../sweep/results.js";
import type { Comparison, Entry, Row } from "./comparison.js";
import { shortened, spelledOut } from "./labels.js";
import type { DrawnView } from "./plots/views.js";
import { costRemarks, doubtsAbout } from "./remarks.js";
import type { TableData } from "./table-data.js";

const MOST_REASONS = 8;
const LONGEST_REASON = 400;

/** Markup, as against a string, which is text. */
class Markup {
  constructor(readonly source: string) {}
}
type Content = string | Markup | readonly Content[];

const sourceOf = (content: Content): string =>
  typeof content === "string"
    ? escapeMarkup(content)
    : content instanceof Markup
      ? content.source
      : content.map(sourceOf).join("");

/** Escapes whatever is put into the template, unless that is markup already. */
const markup = (pieces: TemplateStringsArray, ...contents: Content[]): Markup =>
  new Markup(String.raw({ raw: pieces }, ...contents.map(sourceOf)));

const list = (items: readonly Content[]): Markup =>
  markup`<ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`;

function highlights({ overall, units }: Comparison, keys: readonly string[]): Content {
  if (overall.length < 2) return [];
  const card = (
    heading: string,
    key: "cycles" | "energy" | "area",
    show: (best: Entry) => string,
  ): Content => {
    const best = overall
      .filter((entry) => entry[key] !== undefined)
      .sort((a, b) => (a[key] ?? 0) - (b[key] ?? 0) || a.cycles - b.cycles)
      .at(0);
    if (!best) return [];
    const { number, settings } = best.variant;
    const name = shortened(`#${number} ${spelledOut(settings, keys)}`, 200);
    return markup`<div class="card"><h3>${heading}</h3><strong>${show(best)}</strong><code>${name}</code></div>`;
  };
  return markup`<div class="cards">${[
    card("Fastest", "cycles", ({ speedup, cycles }) =>
      speedup ? `${speedup.toFixed(2)}× the baseline` : counted(Math.round(cycles), "cycle"),
    ),
    card(
      "Least energy, estimated",
      "energy",
      ({ energy = 0 }) => `${figure(energy)} ${units.energy ?? ""}`,
    ),
    card("Smallest, estimated", "area", ({ area = 0 }) => `${figure(area)} ${units.area ?? ""}`),
  ]}</div>`;
}

function searchSummary({ search, keys }: SweepResults): Content {
  if (!search) return [];
  const { objective, space, tried, best } = search;
  const found = best
    ? markup`The best is <code>${spelledOut(best.settings, keys)}</code>, at ${figure(best.value)}.`
    : "None ran every program within the limits.";
  return markup`<p class="about">A search for the least <code>${objective}</code> tried ${grouped(tried)} of ${grouped(space)} variants. ${found}</p>`;
}

/** The commonest reasons, each with its first point. */
function failures({ rows }: Comparison): Content {
  const byReason = new Map<string, Row[]>();
  const failed = rows.filter(({ measure }) => !measure);
  for (const row of failed) {
    const reason = row.point.reason ?? row.point.status;
    if (!byReason.has(reason)) byReason.set(reason, []);
    byReason.get(reason)?.push(row);
  }
  if (failed.length === 0) return [];
  const items = [...byReason]
    .sort(([, a], [, b]) => b.length - a.length)
    .slice(0, MOST_REASONS)
    .map(([reason, [{ point, variant }, ...more]]) => {
      const others = more.length > 0 ? ` and ${grouped(more.length)} more` : "";
      return markup`<code>${shortened(point.program, 60)} on ${variant.label}</code>${others}: ${shortened(reason, LONGEST_REASON)}`;
    });
  const rest = byReason.size - items.length;
  return markup`<section class="notice failures"><h2>${grouped(failed.length)} of ${counted(rows.length, "point")} did not count</h2>
${list(rest > 0 ? [...items, `and ${counted(rest, "other reason")}`] : items)}
<a href="#points" data-filter="reason!=">Show them in the table</a></section>`;
}

/** Only the first view is laid out at the start. */
function plots(views: readonly DrawnView[]): Content {
  const figures = ({ files }: DrawnView): Content =>
    [...files].map(
      ([name, svg]) => markup`<figure data-file="${name}">${new Markup(svg)}</figure>`,
    );
  const options = views.map(({ subject }) => markup`<option>${shortened(subject, 80)}</option>`);
  const choice = markup`<label>Show <select>${options}</select></label>`;
  return markup`<section id="plots"><header><h2>Plots</h2>${views.length > 1 ? choice : []}</header>
<div class="view">${figures(views[0])}</div>
${views.slice(1).map((view) => markup`<div class="view" hidden>${figures(view)}</div>`)}</section>`;
}

function table(id: string, heading: string, about: string, data: TableData): Content {
  const json = new Markup(JSON.stringify(data).replaceAll("<", "\\u003c"));
  return markup`<section id="${id}" class="table"><header><h2>${heading}</h2></header><p class="about">${about}</p>
<noscript>The table needs JavaScript; results.csv has every point.</noscript>
<script type="application/json">${json}</script></section>`;
}

export interface PageParts {
  readonly comparison: Comparison;
  readonly views: readonly DrawnView[];
  readonly variants: TableData;
  readonly points: TableData;
  /** About the page itself. */
  readonly notes: readonly string[];
}

export function reportPage(results: SweepResults, parts: PageParts): Promise<string> {
  const { title, version, keys, baseline } = results;
  const { comparison } = parts;
  const programs = new Set(results.points.map(({ program }) => program)).size;
  const sizes = `${counted(results.points.length, "point")}: ${counted(programs, "program")} on ${counted(comparison.variants.length, "variant")}.`;
  const against =
    keys.length > 0 ? markup` The baseline is <code>${spelledOut(baseline, keys)}</code>.` : [];
  const warnings = [...results.warnings, ...doubtsAbout(comparison), ...parts.notes];
  const body = markup`<main>
<header><h1>${title}</h1><nav><a href="#plots">Plots</a><a href="#variants">Variants</a><a href="#points">Points</a></nav></header>
<p class="about">${sizes}${against}</p>
${searchSummary(results)}
${highlights(comparison, keys)}
${failures(comparison)}
${warnings.length > 0 ? markup`<section class="notice warnings"><h2>Warnings</h2>${list(warnings)}</section>` : []}
${comparison.programs.length > 0 ? plots(parts.views) : []}
${table("variants", "Variants", "Speed-up, cycles and energy are geometric means over the programs, whose own speed-ups follow.", parts.variants)}
${table("points", "Points", "The rows of results.csv. Click one for the command that repeats it, from the folder of the sweep file.", parts.points)}
<footer>${list([...costRemarks(comparison), `Speed-ups count cycles, as if every variant had the same clock. Made by vliwsim ${version}.`])}</footer>
</main>`;
  return htmlDocument("report", title, body.source);
}
