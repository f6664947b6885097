import { viewOf } from "../binary/bytes.js";
import { labelsIn, type Image, type Segment } from "../binary/image.js";
import { SYLLABLE_BYTES } from "../isa/vex/encoding.js";
import { vexIsa, mainMemory, type Machine } from "../machine/machine.js";
import { hex, repeat } from "../support/numbers.js";
import { isSymbolName } from "./lexer.js";
import type { ListedBundle, Listing } from "./listing.js";
import { rvexListing } from "./rvex-listing.js";
import { vexListing } from "./vex-listing.js";

/** A stretch of the image: a bundle, or bytes that only a directive can express. */
interface Row {
  readonly address: number;
  readonly bytes: Uint8Array;
  readonly bundle?: ListedBundle;
}

const COMMENT_COLUMN = 52;
const ROW_BYTES = 16;

const wordsOf = (bytes: Uint8Array): number[] => {
  const view = viewOf(bytes);
  return repeat(bytes.length >> 2, (index) => view.getInt32(4 * index));
};

/** Data in front of a label can look like the start of the bundle that follows it. */
const hidesLabel = (address: number, { words }: ListedBundle, labels: Set<number>): boolean =>
  repeat(words - 1, (index) => address + (index + 1) * SYLLABLE_BYTES).some((at) => labels.has(at));

/** Cuts a segment into rows, so that every label stands at the start of one. */
function rowsOf(
  { address: start, bytes, code }: Segment,
  listing: Listing,
  labels: Set<number>,
): Row[] {
  const alignment = listing.align * SYLLABLE_BYTES;
  const view = viewOf(bytes);
  const rows: Row[] = [];
  for (let offset = 0; offset < bytes.length;) {
    const address = start + offset;
    const read = (index: number): number | undefined => {
      const at = offset + index * SYLLABLE_BYTES;
      return at + SYLLABLE_BYTES <= bytes.length ? view.getInt32(at) : undefined;
    };
    const found = code && address % alignment === 0 ? listing.bundleAt(address, read) : undefined;
    const bundle = found && !hidesLabel(address, found, labels) ? found : undefined;
    let length = (bundle?.words ?? 0) * SYLLABLE_BYTES;
    if (!bundle) {
      const step = code ? Math.min(alignment, ROW_BYTES) : ROW_BYTES;
      const continues = (at: number): boolean =>
        offset + at < bytes.length && !labels.has(address + at);
      while (bytes[offset + length] === 0 && (length === 0 || continues(length))) length++;
      if (length >= 2 * ROW_BYTES) length -= (address + length) % step;
      else for (length = 1; continues(length) && (address + length) % step !== 0;) length++;
    }
    rows.push({ address, bytes: bytes.subarray(offset, offset + length), bundle });
    offset += length;
  }
  return rows;
}

/** The labels of each address: the image's own where they can be used, else made-up ones. */
function labelsOf(image: Image, rows: readonly Row[]): Map<number, string[]> {
  const starts = new Set(rows.map(({ address }) => address));
  const labels = new Map<number, string[]>();
  const taken = new Set(["_start"]);
  if (starts.has(image.entry)) labels.set(image.entry, ["_start"]);
  const add = (address: number, name: string): void => {
    if (!starts.has(address) || taken.has(name) || !isSymbolName(name)) return;
    taken.add(name);
    labels.set(address, [...(labels.get(address) ?? []), name]);
  };
  for (const { address, name } of labelsIn(image)) add(address, name);
  for (const target of rows.flatMap(({ bundle }) => bundle?.targets ?? [])) {
    if (!labels.has(target)) add(target, `L${target.toString(16)}`);
  }
  return labels;
}

const line = (text: string, comment: string): string =>
  `${`        ${text}`.padEnd(COMMENT_COLUMN - 1)} # ${comment}`;

function printData({ address, bytes }: Row): string {
  const place = hex(address, 8).slice(2);
  if (bytes.length > ROW_BYTES) return line(`.skip ${bytes.length}`, place);
  if ((address | bytes.length) % SYLLABLE_BYTES === 0) {
    return line(
      `.word ${wordsOf(bytes)
        .map((word) => hex(word, 8))
        .join(", ")}`,
      place,
    );
  }
  return line(`.byte ${[...bytes].join(", ")}`, place);
}

function printBundle(row: Row, bundle: ListedBundle, labels: Map<number, string[]>): string[] {
  const words = wordsOf(row.bytes);
  const printed = bundle.print((target) => labels.get(target)?.[0] ?? hex(target));
  const lines = printed.map(({ text, word: last }, index) => {
    const first = index === 0 ? 0 : printed[index - 1].word + 1;
    const numbers = [row.address + first * SYLLABLE_BYTES, ...words.slice(first, last + 1)];
    return line(text, numbers.map((value) => hex(value, 8).slice(2)).join("  "));
  });
  return [...lines, ";;"];
}

/** A listing that assembles back to the same bytes at the same addresses, for the same machine. */
export function disassemble(image: Image, machine: Machine): string {
  const { base } = mainMemory(machine);
  const named = new Set([image.entry, ...labelsIn(image).map(({ address }) => address)]);
  const core = vexIsa(machine.core);
  const listing = core.family === "rvex" ? rvexListing(core) : vexListing(core);
  const rows = image.segments.flatMap((segment) => rowsOf(segment, listing, named));
  const labels = labelsOf(image, rows);
  const lines = [".text", ".global _start"];
  if (!labels.has(image.entry)) lines.push(`.equ _start, ${hex(image.entry)}`);
  let next = base;
  for (const row of rows) {
    if (row.address !== next) lines.push(`.org ${hex(row.address - base)}`);
    for (const label of labels.get(row.address) ?? []) lines.push(`${label}:`);
    lines.push(...(row.bundle ? printBundle(row, row.bundle, labels) : [printData(row)]));
    next = row.address + row.bytes.length;
  }
  return `${lines.join("\n")}\n`;
}
