/** Puts addresses into the fields of C62x instructions. */
import { MAX_LONG_OFFSET, RANGES, withBits } from "../../isa/c62x/encoding.js";
import { FETCH_PACKET_BYTES, WORD_BYTES } from "../../isa/c62x/instruction.js";
import { InputError } from "../../support/errors.js";
import { hex } from "../../support/numbers.js";
import type { C62xRelocationKind, Place } from "../relocation-kinds.js";

const FAR_REMEDY = "load its address with MVKL and MVKH";

function fits(value: number, type: "scst16" | "label"): boolean {
  const [lowest, highest] = RANGES[type] ?? [0, 0];
  return lowest <= value && value <= highest;
}

/** A displacement counts from the fetch packet that holds the branch. */
const distanceOf = (address: number, target: number): number =>
  (target - (address & -FETCH_PACKET_BYTES)) | 0;

function displacement(address: number, target: number): number {
  const distance = distanceOf(address, target);
  if (distance % WORD_BYTES !== 0) {
    throw new InputError(`the branch target ${hex(target)} is not a multiple of 4`);
  }
  if (fits(distance / WORD_BYTES, "label")) return distance / WORD_BYTES;
  throw new InputError(
    `the branch target is ${hex(Math.abs(distance))} bytes away, beyond the 4 MiB that a branch reaches; ${FAR_REMEDY}, and branch through that register`,
  );
}

function signed16(value: number): number {
  if (fits(value, "scst16")) return value;
  throw new InputError(`${value} (${hex(value)}) is outside -32768 to 32767; use MVKL and MVKH`);
}

/** The offset from B14, in elements of `size` bytes. */
function scaled(address: number, nearBase: number, size: number): number {
  if (address % size === 0) return ((address - nearBase) | 0) / size;
  throw new InputError(
    `the address ${hex(address)} is not a multiple of ${size}, the size of the access; align the variable`,
  );
}

function nearOffset(address: number, nearBase: number, size: number): number {
  const offset = scaled(address, nearBase, size);
  if (offset >= 0 && offset <= MAX_LONG_OFFSET) return offset;
  const reach = `${((MAX_LONG_OFFSET + 1) * size) / 1024} KiB from B14 (${hex(nearBase)})`;
  throw new InputError(
    `the address ${hex(address)} is outside the ${reach} that this access reaches; put the variable in .bss or .neardata and large arrays in .far, or ${FAR_REMEDY}`,
  );
}

/** The instruction with `value` in the field that `kind` names. */
export function withC62xField(
  word: number,
  kind: C62xRelocationKind,
  value: number,
  { address, nearBase = 0 }: Omit<Place, "offset">,
): number {
  const size = Number(kind.at(-1));
  switch (kind) {
    case "displacement":
      return withBits(word, "cst21", displacement(address, value));
    case "lowHalf":
      return withBits(word, "cst16", value);
    case "highHalf":
      return withBits(word, "cst16", value >> 16);
    case "signed16":
      return withBits(word, "cst16", signed16(value));
    case "near1":
    case "near2":
    case "near4":
      return withBits(word, "ucst15", nearOffset(value, nearBase, size));
    case "nearSigned16":
      return withBits(word, "cst16", signed16(scaled(value, nearBase, 1)));
    case "nearLow1":
    case "nearLow2":
    case "nearLow4":
      return withBits(word, "cst16", scaled(value, nearBase, size));
    case "nearHigh1":
    case "nearHigh2":
    case "nearHigh4":
      return withBits(word, "cst16", scaled(value, nearBase, size) >> 16);
  }
}
