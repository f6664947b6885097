/**
 * The words of a custom operation. With one result and two sources, all registers below 64, it is
 * one syllable. Any other has its last operand in that syllable, and the rest in annotations.
 */
import { lowBits, signExtend } from "../../support/numbers.js";
import {
  isLongSource,
  MAX_CUSTOM_RESULTS,
  MAX_CUSTOM_SOURCES,
  type CustomOperands,
  type CustomSource,
} from "./custom.js";
import { extract, insert, LIMMH, SHORT_IMMEDIATE_BITS } from "./encoding.js";

/** The first of 16 opcodes, which hold a part of the number. */
export const CUSTOM_OPCODE = 0xd0;
export const isCustomSyllable = (word: number): boolean => word >>> 28 === CUSTOM_OPCODE >> 4;

export const CustomAnnotation = {
  /** Two operands. */
  operands: 0xc2,
  /** The low bits of a long source, behind the `limmh` that has the others. */
  long: 0xc3,
} as const;

const ANNOTATED = 1 << 2;
const OPERAND_BITS = SHORT_IMMEDIATE_BITS + 2;
const Kind = { register: 0, short: 1, long: 2 } as const;
const Shift = { numberLow: 3, sources: 5, results: 9, operand: 12, numberHigh: 23 } as const;
const PLAIN_FIELDS = ["d", "x", "y"] as const;

/** A word without the bits of the long source `source`, whose `part` is still to go into it. */
export interface CustomWord {
  readonly word: number;
  readonly source?: number;
  readonly part?: "high" | "low";
}

function codeOf(operand: CustomSource): number {
  if ("register" in operand) return operand.register;
  if (operand.long) return Kind.long << SHORT_IMMEDIATE_BITS;
  return (Kind.short << SHORT_IMMEDIATE_BITS) | (operand.value & lowBits(SHORT_IMMEDIATE_BITS));
}

export function encodeCustom({ number, results, sources }: CustomOperands): CustomWord[] {
  const base =
    (CUSTOM_OPCODE << 24) | ((number >> 2) << Shift.numberHigh) | ((number & 3) << Shift.numberLow);
  const codes = [...results, ...sources.map(codeOf)];
  if (results.length === 1 && sources.length === 2 && codes.every((code) => code < 64)) {
    return [{ word: PLAIN_FIELDS.reduce((word, name, at) => insert(word, name, codes[at]), base) }];
  }
  const words = sources.flatMap((own, source): CustomWord[] => {
    if (!isLongSource(own)) return [];
    const low = { word: CustomAnnotation.long << 24, source, part: "low" } as const;
    return [{ word: LIMMH, source, part: "high" }, low];
  });
  const last = codes.pop() ?? 0;
  for (let at = 0; at < codes.length; at += 2) {
    const pair = codes[at] | ((codes.at(at + 1) ?? 0) << OPERAND_BITS);
    words.push({ word: (CustomAnnotation.operands << 24) | (pair << 2) });
  }
  const counts = (results.length << Shift.results) | (sources.length << Shift.sources);
  return [...words, { word: base | ANNOTATED | counts | (last << Shift.operand) }];
}

/** What the annotations in front of a custom operation hold. */
export interface CustomPrefix {
  readonly pairs: number[];
  readonly longs: number[];
}

/** Undefined if the annotations do not fit the syllable. */
export function decodeCustom(word: number, prefix: CustomPrefix): CustomOperands | undefined {
  const bits = (shift: number, count: number): number => (word >> shift) & lowBits(count);
  const number = (bits(Shift.numberHigh, 5) << 2) | bits(Shift.numberLow, 2);
  const annotated = (word & ANNOTATED) !== 0;
  const [results, sources] = annotated ? [bits(Shift.results, 3), bits(Shift.sources, 4)] : [1, 2];
  const count = results + sources;
  const pairs = annotated ? count >> 1 : 0;
  if (results > MAX_CUSTOM_RESULTS || sources > MAX_CUSTOM_SOURCES) return undefined;
  if (prefix.pairs.length !== pairs) return undefined;

  const halves = prefix.pairs.flatMap((pair) => [
    pair & lowBits(OPERAND_BITS),
    pair >> OPERAND_BITS,
  ]);
  const codes = annotated
    ? [...halves.slice(0, count - 1), bits(Shift.operand, OPERAND_BITS)].slice(0, count)
    : PLAIN_FIELDS.map((name) => extract(word, name));
  const kinds = codes.map((code) => code >> SHORT_IMMEDIATE_BITS);
  if (kinds.some((kind, at) => kind > (at < results ? Kind.register : Kind.long))) return undefined;
  if (kinds.filter((kind) => kind === Kind.long).length !== prefix.longs.length) return undefined;
  let longs = 0;
  const sourceOf = (code: number): CustomSource => {
    const kind = code >> SHORT_IMMEDIATE_BITS;
    if (kind === Kind.register) return { register: code };
    if (kind === Kind.long) return { value: prefix.longs[longs++], long: true };
    return { value: signExtend(code, SHORT_IMMEDIATE_BITS), long: false };
  };
  return { number, results: codes.slice(0, results), sources: codes.slice(results).map(sourceOf) };
}
