/** Filtering and sorting, for the tables of the page. */
import { InputError } from "../../support/errors.js";
import { suggestion } from "../../support/suggest.js";
import { quote } from "../../support/text.js";
import type { Cell, Column } from "./table-data.js";

type Cells = readonly Cell[];

const textOf = (cell: Cell): string => String(cell ?? "").toLowerCase();

const ORDERS: Readonly<Record<string, (a: number, b: number) => boolean>> = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

/** A column's whole name, or a start that only one has. */
function columnOf(columns: readonly Column[], name: string): number {
  const names = columns.map((column) => textOf(column.name));
  const starting = names.filter((own) => own.startsWith(name));
  const found = names.indexOf(starting.length === 1 ? starting[0] : name);
  if (found >= 0) return found;
  const hint = suggestion(
    name,
    columns.map((column) => column.name),
  );
  throw new InputError(`there is no column ${quote(name)}${hint}`);
}

function testOf(columns: readonly Column[], term: string): (row: Cells) => boolean {
  const match = /^([^"<>=!]+|"[^"]+")(!=|<=|>=|[<>=])(.*)$/.exec(term);
  const unquoted = (text: string): string => text.replaceAll('"', "");
  if (!match) {
    const word = unquoted(term);
    const searched = ({ format }: Column): boolean => format === "text" || format === "setting";
    const places = columns.flatMap((column, at) => (searched(column) ? [at] : []));
    return (row) => places.some((at) => textOf(row[at]).includes(word));
  }
  const [at, operator, text] = [
    columnOf(columns, unquoted(match[1])),
    match[2],
    unquoted(match[3]),
  ];
  const number = text === "" ? NaN : Number(text.replace(/[,_]/g, ""));
  if (operator === "=" || operator === "!=") {
    return (row) => (row[at] === number || textOf(row[at]) === text) === (operator === "=");
  }
  if (Number.isNaN(number)) throw new InputError(`${operator} needs a number after it`);
  return (row) => typeof row[at] === "number" && ORDERS[operator](row[at], number);
}

/** A row must meet each term: a word that it holds, or a comparison such as `cycles<1e6`. */
export function filterOf(columns: readonly Column[], query: string): (row: Cells) => boolean {
  const terms = query.toLowerCase().match(/(?:"[^"]*"?|[^\s"])+/g) ?? [];
  const tests = terms.map((term) => testOf(columns, term));
  return (row) => tests.every((test) => test(row));
}

/** Numbers come before text, in which digits count as numbers. Empty cells are last either way. */
export function sortedBy(rows: readonly Cells[], at: number, direction: 1 | -1): Cells[] {
  const collator = new Intl.Collator("en", { numeric: true });
  const order = (a: Cell, b: Cell): number => {
    if (typeof a === "number") return typeof b === "number" ? a - b : -1;
    return typeof b === "number" ? 1 : collator.compare(String(a), String(b));
  };
  const isEmpty = (row: Cells): boolean => row[at] === null || row[at] === "";
  const filled = rows.filter((row) => !isEmpty(row));
  return [...filled.sort((a, b) => direction * order(a[at], b[at])), ...rows.filter(isEmpty)];
}
