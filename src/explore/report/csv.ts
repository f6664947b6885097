import { printable } from "../../support/text.js";
import type { Cell, TableData } from "./table-data.js";

/** A spreadsheet would run such text as a formula, unless an apostrophe comes first. */
const FORMULA = /^(\s*[=+\-@]|[\t\r\n])/;

function fieldOf(cell: Cell): string {
  if (typeof cell !== "string") return cell === null ? "" : String(cell);
  const text = cell.replace(/[^\t\r\n]+/g, printable);
  const safe = FORMULA.test(text) ? `'${text}` : text;
  // Some spreadsheets also split at semicolons and tabs.
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** As RFC 4180 has it. */
export const csvOf = ({ columns, rows }: TableData): string =>
  [columns.map(({ name }) => name), ...rows]
    .map((row) => `${row.map(fieldOf).join(",")}\r\n`)
    .join("");
