/** What all pictures share. They are written in Graphviz's language, with labels of its HTML kind. */
import { InputError } from "../support/errors.js";
import { grouped, printable } from "../support/text.js";

export const INK = "#1f2937";
export const MUTED = "#6b7280";
export const RULE = "#9aa5b5";
export const PAPER = "#f5f6f8";
export const HEADING = "#e2e7ef";
export const BLUE = "#2563eb";
export const ACCENT = "#c2410c";

const UNIT_COLOURS = new Map([
  ["alu", "#cfe2fb"],
  ["multiplier", "#fde3a7"],
  ["float", "#c5eeea"],
  ["memory", "#cdeccd"],
  ["branch", "#f8cfcf"],
  ["copy", "#e2d6f6"],
  ["custom", "#f9d5ec"],
]);

export const colourOf = (unit: string): string => UNIT_COLOURS.get(unit) ?? HEADING;

const LONGEST_TEXT = 100;

/** Any text, safe inside a label. Graphviz would expand what follows a backslash. */
export function escaped(text: string): string {
  const short = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 1)}…` : text;
  const entities = printable(short.replace(/\p{Cs}/gu, "")).replace(
    /[&<>"\]]/g,
    (own) => `&#${own.charCodeAt(0)};`,
  );
  return entities.replaceAll("\\", "\\\\") || " ";
}

export const bold = (text: string): string => `<b>${escaped(text)}</b>`;
export const muted = (text: string): string => `<font color="${MUTED}">${escaped(text)}</font>`;
export const mono = (text: string): string => `<font face="Courier">${escaped(text)}</font>`;

type Attributes = Readonly<Record<string, string | number | undefined>>;

const listed = (attributes: Attributes): string =>
  Object.entries(attributes)
    .flatMap(([name, value]) => (value === undefined ? [] : ` ${name}="${value}"`))
    .join("");

/** `contents` is markup. */
export const cell = (contents: string, attributes: Attributes = {}): string =>
  `<td${listed(attributes)}>${contents}</td>`;

export const table = (rows: readonly (readonly string[])[], attributes: Attributes = {}): string =>
  `<table${listed({ border: 0, cellspacing: 0, cellpadding: 3, ...attributes })}>\n${rows.map((row) => `<tr>${row.join("")}</tr>\n`).join("")}</table>`;

/** A node or an edge. `label` is markup. */
export const statement = (
  subject: string,
  label: string | undefined,
  attributes: Attributes = {},
): string => `${subject} [${label === undefined ? "" : `label=<${label}>`}${listed(attributes)}];`;

/** The cells of a key to the colours of these units. */
export const unitKey = (units: Iterable<string>): string[] => {
  const present = new Set(units);
  return [...UNIT_COLOURS]
    .filter(([unit]) => present.has(unit))
    .map(([unit, bgcolor]) => cell(` ${unit} `, { bgcolor }));
};

export interface Caption {
  readonly title: string;
  /** Each gets a line. */
  readonly notes: readonly string[];
  /** Cells. */
  readonly key?: readonly string[];
}

export function picture(
  { title, notes, key = [] }: Caption,
  body: readonly string[],
  graph: Attributes = {},
): string {
  const rows = [
    [cell(`<font point-size="16">${bold(title)}</font>`)],
    ...notes.map((own) => [cell(muted(own))]),
  ];
  if (key.length > 0) rows.push([cell(table([key], { cellspacing: 4 }))]);
  rows.push([cell("", { height: 6 })]);
  const font = { fontname: "Helvetica", fontcolor: INK, fontsize: 10 };
  const lines = [
    statement("graph", table(rows), { ...font, labelloc: "t", pad: 0.25, ...graph }),
    statement("node", undefined, { ...font, shape: "plain", color: RULE }),
    statement("edge", undefined, { ...font, fontsize: 9, color: MUTED, arrowsize: 0.6 }),
    ...body,
  ];
  return `digraph {\n${lines.join("\n")}\n}\n`;
}

/** Laying out a large graph takes minutes, and nobody could read it. */
export function requireWithin(count: number, limit: number, what: string, remedy: string): void {
  if (count <= limit) return;
  throw new InputError(
    `the picture would have more than the limit of ${grouped(limit)} ${what}; ${remedy}`,
  );
}
