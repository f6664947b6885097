/** ELF's headers and tables are rows of unsigned numbers in the file's byte order. */
import type { Endian } from "../../support/numbers.js";
import { viewOf } from "../bytes.js";

/** The width of each field, in bytes. */
export type Row = readonly (1 | 2 | 4)[];

export const words = (count: number): Row => new Array<4>(count).fill(4);
export const bytesOf = (row: Row): number => row.reduce<number>((sum, width) => sum + width, 0);

export function packTable(
  entries: readonly (readonly number[])[],
  row: Row,
  endian: Endian,
): Uint8Array {
  const bytes = new Uint8Array(entries.length * bytesOf(row));
  const [view, little] = [viewOf(bytes), endian === "little"];
  let at = 0;
  for (const entry of entries) {
    row.forEach((width, field) => {
      if (width === 4) view.setUint32(at, entry[field], little);
      else if (width === 2) view.setUint16(at, entry[field], little);
      else bytes[at] = entry[field];
      at += width;
    });
  }
  return bytes;
}

export function unpackTable(bytes: Uint8Array, row: Row, endian: Endian): number[][] {
  const [view, little] = [viewOf(bytes), endian === "little"];
  let next = 0;
  const field = (width: number): number => {
    const at = (next += width) - width;
    if (width === 4) return view.getUint32(at, little);
    return width === 2 ? view.getUint16(at, little) : bytes[at];
  };
  return Array.from({ length: Math.floor(bytes.length / bytesOf(row)) }, () => row.map(field));
}
