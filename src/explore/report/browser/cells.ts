import { figure, grouped, printable } from "../../../support/text.js";
import { button, element } from "../../../trace/page/browser/dom.js";
import type { Cell, Column } from "../table-data.js";

export const isNumeric = ({ format }: Column): boolean =>
  format === "count" || format === "figure" || format === "speedup";

function textOf(cell: Cell, { format }: Column): string {
  if (typeof cell !== "number" || format === "setting") return printable(String(cell ?? ""));
  return format === "count" ? grouped(cell) : format === "speedup" ? cell.toFixed(2) : figure(cell);
}

export function cellOf(cell: Cell, column: Column): HTMLElement {
  const text = textOf(cell, column);
  const made = element("td", isNumeric(column) ? "number" : column.format, text);
  if (typeof cell === "string") made.title = text;
  if (column.format === "speedup" && typeof cell === "number") {
    // The tint is at its fullest from a factor of two on, up or down.
    const strength = 36 * Math.min(1, Math.abs(Math.log2(cell)));
    const colour = cell > 1 ? "accent" : "danger";
    made.style.background = `color-mix(in srgb, var(--${colour}) ${strength}%, transparent)`;
  }
  return made;
}

/** What opens below a row: its reason in full, and its command. */
export function detailsOf(reason: Cell | undefined, command: string): HTMLElement {
  const code = element("code", "", command);
  const copy = button("Copy", "Copy the command", () => {
    // Where the clipboard is refused, the selection is left for the user to copy.
    getSelection()?.selectAllChildren(code);
    (navigator.clipboard as Clipboard | undefined)?.writeText(command).then(
      () => (copy.textContent = "Copied"),
      () => undefined,
    );
  });
  const why = reason ? [element("p", "", String(reason))] : [];
  return element("div", "", ...why, element("div", "", copy, code));
}
