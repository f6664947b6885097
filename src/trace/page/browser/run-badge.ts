import { element } from "./dom.js";
import type { Run } from "./load.js";
import type { Viewer } from "./viewer.js";

/** A letter for one of several runs, and nothing for the only one. */
export function runBadge({ runs }: Viewer, run: Run): HTMLElement | string {
  if (runs.length === 1) return "";
  const index = runs.indexOf(run);
  const badge = element(
    "span",
    index % 2 === 0 ? "badge" : "badge other",
    String.fromCharCode(65 + index),
  );
  badge.title = run.name;
  return badge;
}
