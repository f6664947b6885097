/** What a reader must know to trust the figures of a report. */
import { counted, grouped, percent } from "../../support/text.js";
import type { Breakdown } from "../../trace/cost/estimate.js";
import { COST_KEYS, type Comparison, type CostKey } from "./comparison.js";

/** The first few of a list. */
function some(names: readonly string[], most = 6): string {
  const rest = names.length - most;
  return names.slice(0, most).join(", ") + (rest > 0 ? ` and ${grouped(rest)} more` : "");
}

/** What the means and the plots leave out. */
export function gapsOf({ rows, variants, programs, overall, baseline }: Comparison): string[] {
  if (programs.length === 0) return ["No point counts, so there is nothing to compare."];
  const all = [...new Set(rows.map(({ point }) => point.program))];
  const lost = all.filter((program) => !programs.includes(program));
  const unmeasured = programs.filter((program) => !baseline?.measures.has(program));
  const partial = variants.length - overall.length;
  return [
    lost.length > 0 && `No variant ran ${some(lost)}, which the means therefore leave out.`,
    unmeasured.length > 0 &&
      `The baseline has no point that counts for ${some(unmeasured)}, so there is no speed-up either.`,
    partial > 0 &&
      programs.length > 1 &&
      `${grouped(partial)} of ${counted(variants.length, "variant")} did not run every program. Such a variant has no means, and is only in the plots of single programs.`,
  ].filter((gap) => gap !== false);
}

const costsOf = ({ rows }: Comparison, key: CostKey): Breakdown[] =>
  rows.flatMap(({ point, measure }) => (measure && point[key] ? [point[key]] : []));

/** What every point leaves out, and what only some do. */
function omissions(costs: readonly Breakdown[]): Record<"shared" | "uneven", string[]> {
  const notes = [...new Set(costs.flatMap(({ leftOut }) => leftOut))];
  const shared = notes.filter((note) => costs.every(({ leftOut }) => leftOut.includes(note)));
  return { shared, uneven: notes.filter((note) => !shared.includes(note)) };
}

const quoted = (notes: readonly string[]): string => some(notes.map((note) => `“${note}”`));

/** A part that only some variants are spared flatters them. */
export function unevenCosts(comparison: Comparison): string[] {
  return COST_KEYS.flatMap((key) => {
    const { uneven } = omissions(costsOf(comparison, key));
    return uneven.length > 0
      ? [`Some points look cheaper than they are, as their ${key} leaves out ${quoted(uneven)}.`]
      : [];
  });
}

/** How far energy and area rest on proxies, and what they leave out. */
export function costRemarks(comparison: Comparison): string[] {
  return COST_KEYS.flatMap((key) => {
    const costs = costsOf(comparison, key);
    if (costs.length === 0) return [];
    const shares = costs.map(({ proxyShare }) => proxyShare).sort((a, b) => a - b);
    const ends = new Set([shares[0], shares[shares.length - 1]].map((share) => percent(share, 1)));
    const { shared } = omissions(costs);
    const without = shared.length > 0 ? ` It leaves out ${quoted(shared)}.` : "";
    return `The ${key} is a model's estimate, of which ${[...ends].join(" to ")} rests on proxies.${without}`;
  });
}

/** All that a reader should be warned of, besides the sweep's own warnings. */
export const doubtsAbout = (comparison: Comparison): string[] => [
  ...gapsOf(comparison),
  ...unevenCosts(comparison),
];
