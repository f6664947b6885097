import { classes, element } from "../dom.js";
import { contextHue, tint } from "../paint/surface.js";
import { contextAt, differsAt, textAt, type Line, type Row, type Section } from "../rows.js";
import { runBadge } from "../run-badge.js";
import { pathLabel } from "../signals/path-label.js";
import type { Viewer } from "../viewer.js";

export function contextChip(context: number): HTMLElement {
  const chip = element("span", "chip", `context ${context}`);
  chip.style.background = tint(contextHue(context), 0.35);
  return chip;
}

function heading(viewer: Viewer, { name, run, collapsed }: Section): HTMLElement[] {
  const text = run ? [runBadge(viewer, run), `${name} · ${run.name}`] : [name];
  return [element("span", "title", element("span", "twisty", collapsed ? "▸" : "▾"), ...text)];
}

function nameAndValue(viewer: Viewer, row: Row): HTMLElement[] {
  const badge = row.kind !== "lane" && row.peers ? runBadge(viewer, row.run) : "";
  const name = element("span", "name", badge, ...pathLabel(row.name));
  name.title = row.name;
  if (row.kind === "lane") {
    const owner =
      row.run.playback.recording.contexts.length > 1 ? contextAt(row, viewer.cursor) : undefined;
    if (owner !== undefined) name.append(contextChip(owner));
  } else if (row.radix !== "label") name.append(element("span", "chip", row.radix));
  if (viewer.isRemovable(row)) name.append(element("span", "remove", "×"));

  const text = textAt(row, viewer.cursor) ?? "";
  const value = element(
    "span",
    classes({ value: true, differs: differsAt(row, viewer.cursor) }),
    text,
  );
  value.title = text;
  return [name, value];
}

/** The part of a line that is left of the canvas. */
export function rowLabel(viewer: Viewer, line: Line): HTMLElement {
  const cells = line.kind === "section" ? heading(viewer, line) : nameAndValue(viewer, line);
  return element(
    "div",
    classes({ line: true, [line.kind]: true, selected: line === viewer.selected }),
    ...cells,
  );
}
