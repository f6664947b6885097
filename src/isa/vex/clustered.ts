/**
 * The encoding of the `vex` family: the ρ-VEX's opcode map, with clusters.
 *
 * An instruction is its operations, sorted by cluster, and then an `xnop` if it has one. An
 * operation is its annotations, a `limmh` if its number is long, and its own syllable.
 */
import { lowBits } from "../../support/numbers.js";
import { CUSTOM_OPCODE, encodeCustom } from "./custom-encoding.js";
import type { CustomOperands } from "./custom.js";
import { extract, FIELDS, insert, LIMMH, NOP, STOP_BIT, type FieldName } from "./encoding.js";
import { formOf, FORMS, formsOf, type Form } from "./forms.js";
import { CLUSTERED_OPERATIONS } from "./operations.js";

/** Set in the first word of an operation that stands in the cluster after the last one's. */
export const CLUSTER_BIT = 1 << 0;
export const MAX_INSTRUCTION_WORDS = 2048;
export const MAX_IDLE = 1000;

/** What a memory operation tells the cache: `.s` and `.l`. */
export type CacheHint = "none" | "stream" | "lock";

/** A hint is in the top three bits of the opcode, which are 0 in every memory operation. */
export const HINT_BITS: Readonly<Record<CacheHint, number>> = {
  none: 0,
  stream: 0b101 << 29,
  lock: 0b111 << 29,
};

export function hintIn(word: number): CacheHint {
  const bits = word & HINT_BITS.lock;
  return bits === HINT_BITS.stream ? "stream" : bits === HINT_BITS.lock ? "lock" : "none";
}

/** The syllables that are no operation. Their value is in bits 23 to 2. */
export const Opcode = {
  xnop: 0x61,
  /** Names the cluster of the next operation, where the cluster bit cannot reach it. */
  clusterAnnotation: 0xc0,
  /** Holds the bits of the next operation's register numbers that its syllable has no room for. */
  registerAnnotation: 0xc1,
} as const;

export const payloadOf = (word: number): number => (word >>> 2) & lowBits(22);
const withPayload = (opcode: number, payload: number): number => (opcode << 24) | (payload << 2);

/** A copy between clusters. It stands in the receiving one, and its field `y` names the other. */
export const COPY: Form = formOf(
  {
    mnemonic: "mov",
    opcode: 0x2a,
    unit: "alu",
    format: "unary",
    summary: "Copy from another cluster",
    evaluate: (x) => x,
  },
  { syntax: "d = x", immediateBit: 0 },
);

/** Stands for every custom operation. The operands are in `custom`, and in no field. */
export const CUSTOM: Form = formOf(
  {
    mnemonic: "asm",
    opcode: CUSTOM_OPCODE,
    unit: "alu",
    format: "bare",
    summary: "The user's own",
  },
  { syntax: "" },
);

/** The forms that the ρ-VEX lacks. */
export const ADDED_FORMS: readonly Form[] = [COPY, ...CLUSTERED_OPERATIONS.flatMap(formsOf)];

/** The family has no use for what the ρ-VEX saves its state with, and places each `limmh` itself. */
export const CLUSTERED_FORMS: ReadonlySet<Form> = new Set([
  ...FORMS.filter(({ operation: { format } }) => !["branchFile", "longImmediate"].includes(format)),
  ...ADDED_FORMS,
]);

/** Where a register annotation keeps the high bits of each field: their shift and their number. */
// prettier-ignore
const HIGH_BITS: Partial<Record<FieldName, readonly [shift: number, bits: number]>> = {
  d: [0, 2], s: [0, 2], x: [2, 2], y: [4, 2], bd: [6, 3], cout: [6, 3], bs: [9, 3], cin: [9, 3],
};

/** An operation, apart from the value of its number. */
export interface ClusterOperation {
  readonly form: Form;
  /** Its syllable, without the number, the stop bit and the cluster bit. */
  readonly word: number;
  /** The value of its register annotation; 0 if it needs none. */
  readonly highBits: number;
  /** The cluster that executes it, and that its results go to. */
  readonly cluster: number;
  /** The cluster of the registers that it reads: another for a copy, or for a remote condition. */
  readonly sourceCluster: number;
  /** A `limmh` extends its number to 32 bits, which makes a branch target absolute. */
  readonly long: boolean;
  readonly custom?: CustomOperands;
}

/** The part of a register annotation that a field needs to hold `index`. */
export function highBitsOf(name: FieldName, index: number): number {
  const place = HIGH_BITS[name];
  return place ? (index >> FIELDS[name].bits) << place[0] : 0;
}

/** The whole number of the register in a field. */
export function registerIn(word: number, highBits: number, name: FieldName): number {
  const [shift, bits] = HIGH_BITS[name] ?? [0, 0];
  return extract(word, name) | (((highBits >> shift) & lowBits(bits)) << FIELDS[name].bits);
}

export const isPrefetch = ({ operation }: Form): boolean => operation.format === "prefetch";

export const isConditional = ({ operation }: Form): boolean => operation.format === "branch";

export const numberFieldOf = ({ operands }: Form): FieldName | undefined =>
  operands.find((name) => FIELDS[name].kind === "number");

/** A conditional branch has its register where the low bits of a long number would be. */
export const canBeLong = (form: Form): boolean => !!numberFieldOf(form) && !isConditional(form);

/** A conditional branch stands with its condition, which saves it naming that cluster. */
const sectionOf = ({ form, cluster, sourceCluster }: ClusterOperation): number =>
  isConditional(form) ? sourceCluster : cluster;

export interface EncodedWord<T> {
  readonly word: number;
  /** The operation that it is part of. */
  readonly of?: T;
  /** Which part of that operation's number is still to go into it. */
  readonly part?: "whole" | "high" | "low";
  /** The source of a custom operation which that number is. */
  readonly source?: number;
}

function wordsOf(operation: ClusterOperation): EncodedWord<never>[] {
  const { form, word, highBits, sourceCluster, long, custom } = operation;
  if (custom) return encodeCustom(custom);
  return [
    ...(highBits ? [{ word: withPayload(Opcode.registerAnnotation, highBits) }] : []),
    ...(long ? [{ word: LIMMH, part: "high" as const }] : []),
    { word: form === COPY ? insert(word, "y", sourceCluster) : word, part: long ? "low" : "whole" },
  ];
}

/** The words of an instruction that is followed by `idle` idle cycles, without their numbers. */
export function encodeInstruction<T extends ClusterOperation>(
  operations: readonly T[],
  idle: number,
): EncodedWord<T>[] {
  const words: (EncodedWord<T> & { word: number })[] = [];
  let section = 0;
  for (const of of operations.toSorted((a, b) => sectionOf(a) - sectionOf(b))) {
    const first = words.length;
    const step = sectionOf(of) - section;
    section += step;
    if (step > 1) words.push({ word: withPayload(Opcode.clusterAnnotation, section), of });
    for (const { word, part, source } of wordsOf(of)) words.push({ word, of, part, source });
    if (step === 1) words[first].word |= CLUSTER_BIT;
  }
  if (idle > 0) words.push({ word: withPayload(Opcode.xnop, idle) });
  if (words.length === 0) words.push({ word: NOP });
  words[words.length - 1].word |= STOP_BIT;
  return words;
}
