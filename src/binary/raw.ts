import { InputError } from "../support/errors.js";
import { hex } from "../support/numbers.js";
import { EMPTY_IMAGE, MAX_BINARY_BYTES, type Image } from "./image.js";

/** A raw binary is loaded at `base`, and starts there. */
export function readRaw(bytes: Uint8Array, base: number): Image {
  return {
    ...EMPTY_IMAGE,
    entry: base,
    segments: [{ address: base, bytes, zeroes: 0, code: true }],
  };
}

/** The memory from `base` to the last byte that is not BSS, with zeros in the gaps. */
export function writeRaw({ segments }: Image, base: number): Uint8Array {
  const filled = segments.filter(({ bytes }) => bytes.length > 0);
  const last = filled.at(-1);
  const size = last ? last.address + last.bytes.length - base : 0;
  if (size > MAX_BINARY_BYTES || filled.some(({ address }) => address < base)) {
    throw new InputError(
      `a raw binary holds only the 64 MiB from ${hex(base)} up; write .elf or .srec instead`,
    );
  }
  const memory = new Uint8Array(size);
  for (const { address, bytes } of filled) memory.set(bytes, address - base);
  return memory;
}
