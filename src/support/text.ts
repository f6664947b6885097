import { InputError } from "./errors.js";
import { significant } from "./numbers.js";

/** A text file's name and decoded contents. */
export interface SourceText {
  readonly name: string;
  readonly text: string;
}

/** Reads UTF-8 or, if it is not that, Latin-1. */
export function decodeOutput(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("latin1").decode(bytes);
  }
}

function decodeBytes(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return decodeOutput(bytes.subarray(marked ? 3 : 0));
}

/** Drops a byte-order mark and a DOS end-of-file mark, and makes every line end in LF. */
export function normaliseText(text: string): string {
  const body = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  return body.replace(/^\ufeff/, "").replace(/\r\r?\n|\r/g, "\n");
}

/** Reads UTF-8, marked UTF-16 or, failing both, Latin-1. */
export function decodeText(name: string, bytes: Uint8Array): SourceText {
  const text = decodeBytes(bytes);
  if (text.includes("\0")) {
    throw new InputError(
      "holds NUL bytes, so it is not text; save it as UTF-8, or as UTF-16 with a byte-order mark",
      { file: name },
    );
  }
  return { name, text: normaliseText(text) };
}

/** Replaces control characters, which could steer a terminal or break a line-based format. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\ufffe\uffff]/gu, " ");
}

/** Text for HTML or XML, in an element or an attribute. */
export const escapeMarkup = (text: string): string =>
  printable(text).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** User text for a message: quoted, on one line, and cut if it is long. */
export function quote(text: string): string {
  return `"${printable(text.length > 60 ? `${text.slice(0, 57)}...` : text)}"`;
}

/** `toLocaleString` would load the locale data, which takes longer than a small run. */
export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

export const percent = (part: number, whole: number): string =>
  `${((100 * part) / (whole || 1)).toFixed(1)}%`;

/** An estimate: four digits, or all of its whole part. */
export function figure(value: number): string {
  if (value >= 1e15 || (value > 0 && value < 1e-6)) return value.toExponential(3);
  return value >= 999.95 ? grouped(Math.round(value)) : value.toPrecision(4);
}

/** A round number, as on an axis: 25k, 1.5M. */
export function abbreviated(value: number): string {
  const thousands = Math.min(4, Math.floor(Math.log10(Math.max(1, Math.abs(value))) / 3));
  return `${significant(value / 1000 ** thousands, 9)}${["", "k", "M", "G", "T"][thousands]}`;
}

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : nouns}`;
}

/** Like `plural`, for counts that may run into thousands. */
export const counted = (count: number, noun: string): string =>
  `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Lines with aligned columns. A column whose index is in `right` is aligned to the right. */
export function tabulate(rows: readonly (readonly string[])[], right: number[] = []): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, column) => (widths[column] = Math.max(widths.at(column) ?? 0, cell.length)));
  }
  const pad = (cell: string, column: number): string =>
    right.includes(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd());
}
