import {
  BRANCH_UNIT,
  fitsSigned,
  insert,
  SHORT_IMMEDIATE_BITS,
  SYLLABLE_BYTES,
} from "../isa/vex/encoding.js";
import { InputError } from "../support/errors.js";
import { hex } from "../support/numbers.js";
import { toInt32 } from "./expression.js";

/**
 * The ways to put a value into a binary: as data, or into the syllable field of that name.
 * Object files store a kind as its place in this list plus one, so the list can only grow.
 */
export const RELOCATION_KINDS = [
  "data1",
  "data2",
  "data4",
  "data8",
  "imm",
  "high",
  "target",
  "adjust",
] as const;

export type RelocationKind = (typeof RELOCATION_KINDS)[number];
export type NumberField = "imm" | "high" | "target" | "adjust";

export const relocationBytes = (kind: RelocationKind): number =>
  kind.startsWith("data") ? Number(kind.slice(4)) : SYLLABLE_BYTES;

/** The syllable with `value` in a field. For `target`, that is the distance in bytes. */
export function withField(syllable: number, field: NumberField, value: number): number {
  if (field === "imm") return insert(syllable, field, value);
  if (field === "high") return insert(syllable, field, value >> SHORT_IMMEDIATE_BITS);
  if (field === "adjust") {
    if (fitsSigned(value, field)) return insert(syllable, field, value);
    throw new InputError(`the stack adjustment ${value} is outside -262144 to 262143`);
  }
  if (value % BRANCH_UNIT !== 0) {
    throw new InputError(`the branch target is not a multiple of ${BRANCH_UNIT} bytes away`);
  }
  if (fitsSigned(value / BRANCH_UNIT, field)) return insert(syllable, field, value / BRANCH_UNIT);
  throw new InputError(
    `the branch target is ${hex(Math.abs(value))} bytes away, beyond the 2 MiB that a branch reaches; jump through $l0.0`,
  );
}

/** Puts `value` at `offset` in `bytes`, which is `address` in memory. */
export function relocate(
  bytes: Uint8Array,
  place: { readonly offset: number; readonly address: number },
  kind: RelocationKind,
  value: bigint,
): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset + place.offset, relocationBytes(kind));
  const word = toInt32(value);
  if (kind === "data8") view.setBigInt64(0, value);
  else if (kind === "data4") view.setInt32(0, word);
  else if (kind === "data1" || kind === "data2") {
    const limit = 1 << (8 * view.byteLength);
    if (word < -limit / 2 || word >= limit) {
      throw new InputError(
        `${word} is outside ${-limit / 2} to ${limit - 1}; use a wider directive`,
      );
    }
    if (kind === "data1") view.setInt8(0, word);
    else view.setInt16(0, word);
  } else {
    // A branch is the last syllable of its issue.
    const relative = kind === "target" ? (word - place.address - SYLLABLE_BYTES) | 0 : word;
    view.setInt32(0, withField(view.getInt32(0), kind, relative));
  }
}
