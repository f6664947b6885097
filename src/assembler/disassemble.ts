import { viewOf } from "../binary/bytes.js";
import { labelsIn, type Image, type Segment } from "../binary/image.js";
import { SYLLABLE_BYTES } from "../isa/vex/encoding.js";
import { endianOf, mainMemory, type Machine } from "../machine/machine.js";
import { countAtOrBelow, hex, repeat, type Endian } from "../support/numbers.js";
import { c62xListing, c62xStyle } from "./c62x/listing.js";
import { isSymbolName } from "./lexer.js";
import type { ListedBundle, Listing, ListingStyle } from "./listing.js";
import { rvexListing } from "./rvex-listing.js";
import { vexListing } from "./vex-listing.js";

/** A stretch of the image: a bundle, or bytes that only a directive can express. */
interface Row {
  readonly address: number;
  readonly length: number;
  /** Absent for zeroes that are only counted. */
  readonly bytes?: Uint8Array;
  readonly bundle?: ListedBundle;
  /** Why its words are not listed as instructions. */
  readonly problem?: string;
}

interface Reading {
  readonly style: ListingStyle;
  readonly endian: Endian;
  /** The addresses that have names, as a set and in ascending order. */
  readonly named: ReadonlySet<number>;
  readonly ascending: readonly number[];
}

const COMMENT_COLUMN = 52;
const ROW_BYTES = 16;

const wordsOf = (bytes: Uint8Array, endian: Endian): number[] => {
  const view = viewOf(bytes);
  return repeat(bytes.length >> 2, (index) => view.getInt32(4 * index, endian === "little"));
};

/** Data in front of a label can look like the start of the bundle that follows it. */
const hidesLabel = (
  address: number,
  { words }: ListedBundle,
  labels: ReadonlySet<number>,
): boolean =>
  repeat(words - 1, (index) => address + (index + 1) * SYLLABLE_BYTES).some((at) => labels.has(at));

/** Cuts a segment into rows, so that every label stands at the start of one. */
function rowsOf(
  { address: start, bytes, code }: Segment,
  { style, endian, named }: Reading,
): Row[] {
  const alignment = style.listing.align * SYLLABLE_BYTES;
  const step = code ? Math.min(alignment, ROW_BYTES) : ROW_BYTES;
  const view = viewOf(bytes);
  const rowAt = (offset: number): Row => {
    const address = start + offset;
    const read = (index: number): number | undefined => {
      const at = offset + index * SYLLABLE_BYTES;
      return at + SYLLABLE_BYTES <= bytes.length
        ? view.getInt32(at, endian === "little")
        : undefined;
    };
    const continues = (at: number): boolean =>
      offset + at < bytes.length && !named.has(address + at);
    const zeroes = (): number => {
      let count = 0;
      while (bytes[offset + count] === 0 && (count === 0 || continues(count))) count++;
      return count >= 2 * ROW_BYTES ? count - ((address + count) % step) : 0;
    };
    const isCode = code && address % alignment === 0 && !(style.zeroIsNop && zeroes() > 0);
    const found = isCode ? style.listing.bundleAt(address, read) : undefined;
    const bundle = found && !hidesLabel(address, found, named) ? found : undefined;
    const order = style.follow?.(bundle?.problem ? undefined : bundle);
    let length = bundle ? bundle.words * SYLLABLE_BYTES : zeroes();
    if (!bundle && length > 0) return { address, length };
    if (!bundle) for (length = 1; continues(length) && (address + length) % step !== 0;) length++;
    const problem = bundle
      ? (bundle.problem ?? order)
      : isCode
        ? style.explain?.(read(0) ?? 0)
        : undefined;
    return { address, length, bytes: bytes.subarray(offset, offset + length), bundle, problem };
  };
  const rows: Row[] = [];
  for (let offset = 0; offset < bytes.length; offset += rows[rows.length - 1].length)
    rows.push(rowAt(offset));
  return rows;
}

function zeroRowsOf(start: number, end: number, { ascending }: Reading): Row[] {
  const inside = ascending.slice(
    countAtOrBelow(ascending, start),
    countAtOrBelow(ascending, end - 1),
  );
  return [start, ...inside].map((address, at) => ({
    address,
    length: (inside.at(at) ?? end) - address,
  }));
}

/** The labels of each address: the image's own where they can be used, else made-up ones. */
function labelsOf(image: Image, rows: readonly Row[], style: ListingStyle): Map<number, string[]> {
  const starts = new Set(rows.map(({ address }) => address));
  const labels = new Map<number, string[]>();
  const taken = new Set(["_start"]);
  if (starts.has(image.entry)) labels.set(image.entry, ["_start"]);
  const add = (address: number, name: string): void => {
    if (!starts.has(address) || taken.has(name) || !isSymbolName(name)) return;
    taken.add(name);
    labels.set(address, [...(labels.get(address) ?? []), style.spell?.(name) ?? name]);
  };
  for (const { address, name } of labelsIn(image)) add(address, name);
  for (const target of rows.flatMap(({ bundle }) => bundle?.targets ?? [])) {
    if (!labels.has(target)) add(target, `L${target.toString(16)}`);
  }
  return labels;
}

const digitsOf = (value: number): string => hex(value, 8).slice(2);

function printRow(row: Row, labels: Map<number, string[]>, { style, endian }: Reading): string[] {
  const { address, length, bytes, bundle, problem } = row;
  const line = (text: string, ...comments: (string | undefined)[]): string =>
    `${`        ${text}`.padEnd(COMMENT_COLUMN - 1)} ${style.comment} ${comments.filter(Boolean).join("  ")}`;
  if (!bytes) return [line(`.skip ${length}`, digitsOf(address))];
  if ((address | length) % SYLLABLE_BYTES !== 0)
    return [line(`.byte ${[...bytes].join(", ")}`, digitsOf(address))];
  const words = wordsOf(bytes, endian);
  const asData = (own: number[]): string => `.word ${own.map((word) => hex(word, 8)).join(", ")}`;
  if (!bundle) return [line(asData(words), digitsOf(address), problem)];
  const printed = bundle.print((target) => labels.get(target)?.[0] ?? hex(target));
  const lines = printed.map(({ text: plain, word: last }, index) => {
    const text = (style.prefixes?.[Math.min(index, 1)] ?? "") + plain;
    const first = index === 0 ? 0 : printed[index - 1].word + 1;
    const [place, own] = [digitsOf(address + first * SYLLABLE_BYTES), words.slice(first, last + 1)];
    return problem ? line(asData(own), place, text) : line(text, place, ...own.map(digitsOf));
  });
  return problem
    ? [`        ${style.comment} ${problem}`, ...lines]
    : [...lines, ...style.bundleEnd];
}

export function listingOf(machine: Machine): Listing {
  const { core } = machine;
  if (core.family === "c62x") return c62xListing(machine, core);
  return core.family === "rvex" ? rvexListing(core) : vexListing(core);
}

/** One section, in which `.org` leads to each segment. */
function vexStyle(machine: Machine): ListingStyle {
  const { base } = mainMemory(machine);
  let next = base;
  return {
    ...{ listing: listingOf(machine), header: [".text"], comment: "#", bundleEnd: [";;"] },
    enter({ address, bytes }) {
      const gap = address !== next;
      next = address + bytes.length;
      return gap ? [`.org ${hex(address - base)}`] : [];
    },
  };
}

/** A listing that assembles back to the same bytes at the same addresses, for the same machine. */
export function disassemble(image: Image, machine: Machine): string {
  const [{ core }, endian] = [machine, image.endian ?? endianOf(machine.core)];
  const style: ListingStyle =
    core.family === "c62x" ? c62xStyle(machine, core, endian) : vexStyle(machine);
  const named = new Set([image.entry, ...labelsIn(image).map(({ address }) => address)]);
  const reading = { style, endian, named, ascending: [...named].sort((a, b) => a - b) };
  const parts: { directives: string[]; rows: Row[] }[] = [];
  for (const segment of image.segments) {
    const filled = segment.address + segment.bytes.length;
    if (segment.bytes.length > 0)
      parts.push({ directives: style.enter(segment), rows: rowsOf(segment, reading) });
    const directives = segment.zeroes > 0 ? style.enterZeroes?.(filled) : undefined;
    if (directives)
      parts.push({ directives, rows: zeroRowsOf(filled, filled + segment.zeroes, reading) });
  }
  const labels = labelsOf(
    image,
    parts.flatMap(({ rows }) => rows),
    style,
  );
  const lines = [...style.header, ".global _start"];
  if (!labels.has(image.entry)) lines.push(`.equ _start, ${hex(image.entry)}`);
  for (const { directives, rows } of parts) {
    lines.push(...directives);
    for (const row of rows) {
      for (const label of labels.get(row.address) ?? []) lines.push(`${label}:`);
      lines.push(...printRow(row, labels, reading));
    }
  }
  return `${lines.join("\n")}\n`;
}
