/** What `vliwsim sweep` prints for a person. */
import { join } from "node:path";
import type { SearchSummary, SweepPoint } from "../explore/sweep/results.js";
import { describeSettings } from "../explore/sweep/values.js";
import type { SweepPlan } from "../host/sweep/dry-run.js";
import type { FinishedSweep } from "../host/sweep/run-sweep.js";
import { counted, figure, grouped, printable, tabulate } from "../support/text.js";

const MOST_REASONS = 8;

const sizeOf = (space: number): string =>
  Number.isSafeInteger(space) ? grouped(space) : space.toPrecision(2);

const firstLine = (text: string): string => printable(text.split("\n")[0]);

function fastest({ points, keys, baseline }: FinishedSweep): string[] {
  const programs = new Map<string, { best: SweepPoint; base?: number }>();
  for (const point of points.filter(({ reason }) => !reason)) {
    const { best = point, base } = programs.get(point.program) ?? {};
    const isBase = keys.every((key) => point.settings[key] === baseline[key]);
    programs.set(point.program, {
      best: (point.cycles ?? 0) < (best.cycles ?? 0) ? point : best,
      base: isBase ? point.cycles : base,
    });
  }
  const rows = [...programs].map(([name, { best, base }]) => [
    printable(name),
    base === undefined ? "" : grouped(base),
    grouped(best.cycles ?? 0),
    base === undefined ? "" : (base / (best.cycles ?? 0)).toFixed(2),
    describeSettings(best.settings),
  ]);
  const head = ["program", "baseline cycles", "fewest", "speed-up", "with"];
  return rows.length > 0 ? tabulate([head, ...rows], [1, 2, 3]) : [];
}

function searchLines({ objective, space, tried, best }: SearchSummary): string[] {
  const searched = `searched ${grouped(tried)} of ${sizeOf(space)} variants`;
  if (!best) return [searched];
  const found = `the least ${printable(objective)} is ${figure(best.value)}`;
  return [`${searched}; ${found}, with`, `  ${describeSettings(best.settings)}`];
}

function reasonLines(points: readonly SweepPoint[]): string[] {
  const reasons = new Map<string, { first: SweepPoint; count: number }>();
  for (const point of points) {
    if (point.reason === undefined) continue;
    const { first = point, count = 0 } = reasons.get(firstLine(point.reason)) ?? {};
    reasons.set(firstLine(point.reason), { first, count: count + 1 });
  }
  const lines = [...reasons].slice(0, MOST_REASONS).flatMap(([reason, { first, count }]) => {
    const name = [printable(first.program), describeSettings(first.settings)].filter(Boolean);
    const more = count > 1 ? ` and ${counted(count - 1, "other point")}` : "";
    return [`${name.join(" with ")}${more}:`, `  ${reason}`];
  });
  const unlisted = reasons.size - MOST_REASONS;
  return unlisted > 0 ? [...lines, `and ${counted(unlisted, "other reason")}`] : lines;
}

export function formatSummary(results: FinishedSweep, output: string): string {
  const { points, search, statistics } = results;
  const { ran, reused, failed, disagreeing, damaged } = statistics;
  const counts = [
    `${counted(points.length, "point")}: ${grouped(ran)} new, ${grouped(reused)} reused`,
    ...(damaged > 0 ? [`${counted(damaged, "damaged result")} made anew`] : []),
    ...(failed + disagreeing > 0 ? [`${grouped(failed + disagreeing)} failed`] : []),
  ];
  const wrote = `wrote ${join(output, "report.html")}, results.csv and results.json`;
  const sections = [
    fastest(results),
    search ? searchLines(search) : [],
    reasonLines(points),
    [counts.join(", "), wrote],
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join("\n")}\n`)
    .join("\n");
}

/** A command for each point, with the rest in comments, so that a shell could run it. */
export function* formatPlan({ points, search }: SweepPlan): Generator<string> {
  for (const { rerun, finished, reason } of points) {
    const remark = reason ? `  # fails: ${firstLine(reason)}` : finished ? "  # finished" : "";
    yield `${rerun}${remark}\n`;
  }
  const finished = points.filter((point) => point.finished).length;
  yield search
    ? `# the baseline of a search, which runs up to ${grouped(search.budget)} of ${sizeOf(search.space)} variants\n`
    : `# ${counted(points.length, "point")}, ${grouped(finished)} of them finished\n`;
}
