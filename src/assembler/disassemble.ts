import { viewOf } from "../binary/bytes.js";
import { labelsIn, type Image, type Segment } from "../binary/image.js";
import {
  aimsAtNeighbour,
  BRANCH_UNIT,
  branchField,
  extract,
  insert,
  longImmediate,
  STOP_BIT,
  SYLLABLE_BYTES,
} from "../isa/vex/encoding.js";
import { decode, isLongImmediate, type Form } from "../isa/vex/forms.js";
import { printSyllable } from "../isa/vex/print.js";
import { mainMemory, type Machine } from "../machine/machine.js";
import type { RvexCore } from "../machine/rvex-core.js";
import { hex, repeat } from "../support/numbers.js";
import { isSymbolName } from "./lexer.js";
import { isPlaced } from "./placement.js";

/** A stretch of the image: a bundle, or bytes that only a directive can express. */
interface Row {
  readonly address: number;
  readonly bytes: Uint8Array;
  readonly syllables?: readonly number[];
}

const COMMENT_COLUMN = 52;
const ROW_BYTES = 16;

const wordsOf = (bytes: Uint8Array): number[] => {
  const view = viewOf(bytes);
  return repeat(bytes.length >> 2, (index) => view.getInt32(4 * index));
};

const extendedLane = (limmh: number, lane: number): number =>
  aimsAtNeighbour(limmh, lane) ? lane ^ 1 : lane + 2;

/** Whether the assembler would write exactly this word for the syllable's text. */
function isCanonical(word: number, form: Form): boolean {
  const rebuilt = form.operands.reduce(
    (sum, name) => insert(sum, name, extract(word, name)),
    form.template,
  );
  return rebuilt === (word & ~STOP_BIT);
}

/** The bundle at the start of `words`, if there is one that the assembler would leave as it is. */
function bundleAt(words: readonly number[], core: RvexCore): number[] | undefined {
  const bundle = words.slice(0, words.findIndex((word) => word & STOP_BIT) + 1);
  const needs = [];
  for (const [lane, word] of bundle.entries()) {
    const form = decode(word);
    if (!form || !isCanonical(word, form)) return undefined;
    const target = isLongImmediate(word) ? extendedLane(word, lane) : undefined;
    if (target !== undefined) {
      const extended = target < bundle.length ? decode(bundle[target]) : undefined;
      if (extract(word, "lane") !== target % 8 || !extended?.operands.includes("imm"))
        return undefined;
    }
    needs.push({ unit: form.operation.unit, long: false, extends: target });
  }
  return isPlaced(needs, core) ? bundle : undefined;
}

/** Cuts a segment into rows, so that every label stands at the start of one. */
function rowsOf(
  { address: start, bytes, code }: Segment,
  core: RvexCore,
  labels: Set<number>,
): Row[] {
  const alignment = core.bundleAlign * SYLLABLE_BYTES;
  const rows: Row[] = [];
  for (let offset = 0; offset < bytes.length;) {
    const address = start + offset;
    const window = bytes.subarray(offset, offset + core.genericBundleSize * SYLLABLE_BYTES);
    const syllables =
      code && address % alignment === 0 ? bundleAt(wordsOf(window), core) : undefined;
    let length = (syllables?.length ?? 0) * SYLLABLE_BYTES;
    if (!syllables) {
      const step = code ? Math.min(alignment, ROW_BYTES) : ROW_BYTES;
      const continues = (at: number): boolean =>
        offset + at < bytes.length && !labels.has(address + at);
      while (bytes[offset + length] === 0 && (length === 0 || continues(length))) length++;
      if (length >= 2 * ROW_BYTES) length -= (address + length) % step;
      else for (length = 1; continues(length) && (address + length) % step !== 0;) length++;
    }
    rows.push({ address, bytes: bytes.subarray(offset, offset + length), syllables });
    offset += length;
  }
  return rows;
}

const targetOf = ({ address, bytes }: Row, offset: number): number =>
  (address + bytes.length + offset) >>> 0;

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
  for (const row of rows) {
    const last = row.syllables?.at(-1) ?? 0;
    if (!decode(last)?.operands.includes("target")) continue;
    const target = targetOf(row, branchField(last) * BRANCH_UNIT);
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

function printBundle(
  row: Row,
  syllables: readonly number[],
  labels: Map<number, string[]>,
): string[] {
  const immediates = new Map<number, number>();
  syllables.forEach((word, lane) => {
    if (!isLongImmediate(word)) return;
    const value = longImmediate(syllables[extendedLane(word, lane)], word);
    immediates.set(lane, value).set(extendedLane(word, lane), value);
  });
  const target = (offset: number): string =>
    labels.get(targetOf(row, offset))?.[0] ?? hex(targetOf(row, offset));
  const lines = syllables.map((word, lane) => {
    let text = printSyllable(word, { immediate: immediates.get(lane), target });
    // The field holds only three bits of the lane.
    if (isLongImmediate(word)) text = text.replace(/\d+/, String(extendedLane(word, lane)));
    const numbers = [row.address + lane * SYLLABLE_BYTES, word].map((value) =>
      hex(value, 8).slice(2),
    );
    return line(`c0 ${text}`, numbers.join("  "));
  });
  return [...lines, ";;"];
}

/** A listing that assembles back to the same bytes at the same addresses, for the same machine. */
export function disassemble(image: Image, machine: Machine): string {
  const { base } = mainMemory(machine);
  const named = new Set([image.entry, ...labelsIn(image).map(({ address }) => address)]);
  const rows = image.segments.flatMap((segment) => rowsOf(segment, machine.core, named));
  const labels = labelsOf(image, rows);
  const lines = [".text", ".global _start"];
  if (!labels.has(image.entry)) lines.push(`.equ _start, ${hex(image.entry)}`);
  let next = base;
  for (const row of rows) {
    if (row.address !== next) lines.push(`.org ${hex(row.address - base)}`);
    for (const label of labels.get(row.address) ?? []) lines.push(`${label}:`);
    lines.push(...(row.syllables ? printBundle(row, row.syllables, labels) : [printData(row)]));
    next = row.address + row.bytes.length;
  }
  return `${lines.join("\n")}\n`;
}
