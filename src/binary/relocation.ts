import {
  BRANCH_UNIT,
  fitsSigned,
  insert,
  SHORT_IMMEDIATE_BITS,
  SYLLABLE_BYTES,
} from "../isa/vex/encoding.js";
import { InputError } from "../support/errors.js";
import { hex } from "../support/numbers.js";
import { withC62xField } from "./c62x/fields.js";
import { toInt32 } from "./expression.js";
import { C62X_KINDS, type C62xRelocationKind, type Place } from "./relocation-kinds.js";

/**
 * The ways to put a value into a binary: as data, or into the syllable field of that name.
 * `wordTarget` is the `target` of a `vex` core, which counts words from the branch's own syllable.
 * VEX's object files store a kind as its place in this list plus one, so the list can only grow.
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
  "wordTarget",
  ...C62X_KINDS,
] as const;

export type RelocationKind = (typeof RELOCATION_KINDS)[number];
export type NumberField = "imm" | "high" | "target" | "adjust";

export const relocationBytes = (kind: RelocationKind): number =>
  kind.startsWith("data") ? Number(kind.slice(4)) : SYLLABLE_BYTES;

/** The syllable with `value` in a field. For a target, that is the distance in bytes. */
export function withField(
  syllable: number,
  field: NumberField | "wordTarget",
  value: number,
): number {
  if (field === "imm") return insert(syllable, field, value);
  if (field === "high") return insert(syllable, field, value >> SHORT_IMMEDIATE_BITS);
  if (field === "adjust") {
    if (fitsSigned(value, field)) return insert(syllable, field, value);
    throw new InputError(`the stack adjustment ${value} is outside -262144 to 262143`);
  }
  const unit = field === "target" ? BRANCH_UNIT : SYLLABLE_BYTES;
  if (value % unit !== 0) {
    throw new InputError(`the branch target is not a multiple of ${unit} bytes away`);
  }
  if (fitsSigned(value / unit, "target")) return insert(syllable, "target", value / unit);
  throw new InputError(
    `the branch target is ${hex(Math.abs(value))} bytes away, beyond the ${unit / 4} MiB that a branch reaches; jump through $l0.0`,
  );
}

/** Whether the value depends on where the instruction, or the near data, lies. */
export const isRelative = (kind: RelocationKind): boolean =>
  kind === "target" || kind === "wordTarget" || kind === "displacement" || isNear(kind);

export const isNear = (kind: RelocationKind): boolean => kind.startsWith("near");

const isC62xKind = (kind: RelocationKind): kind is C62xRelocationKind =>
  (C62X_KINDS as readonly string[]).includes(kind);

/** Puts `value` into `bytes`. */
export function relocate(
  bytes: Uint8Array,
  place: Place,
  kind: RelocationKind,
  value: bigint,
): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset + place.offset, relocationBytes(kind));
  const [word, little] = [toInt32(value), place.endian === "little"];
  if (kind === "data8") view.setBigInt64(0, value, little);
  else if (kind === "data4") view.setInt32(0, word, little);
  else if (kind === "data1" || kind === "data2") {
    const limit = 1 << (8 * view.byteLength);
    if (word < -limit / 2 || word >= limit) {
      throw new InputError(
        `${word} is outside ${-limit / 2} to ${limit - 1}; use a wider directive`,
      );
    }
    if (kind === "data1") view.setInt8(0, word);
    else view.setInt16(0, word, little);
  } else if (isC62xKind(kind)) {
    view.setInt32(0, withC62xField(view.getInt32(0, little), kind, word, place), little);
  } else {
    // A branch of the ρ-VEX is the last syllable of its issue.
    const origin = place.address + (kind === "target" ? SYLLABLE_BYTES : 0);
    const relative = isRelative(kind) ? (word - origin) | 0 : word;
    view.setInt32(0, withField(view.getInt32(0), kind, relative));
  }
}
