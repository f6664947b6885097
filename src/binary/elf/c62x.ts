/** What the C6000's embedded ABI adds to ELF: build attributes, and the numbers of relocations. */
import { InputError } from "../../support/errors.js";
import type { Endian } from "../../support/numbers.js";
import type { RelocationKind } from "../relocation.js";
import { stringAt, type ElfFile, type ElfSection } from "./container.js";
import { packTable, unpackTable, words } from "./tables.js";

/** `R_C6000_ABS32` and so on. The ABI has none for `data8`, so that takes a number it leaves free. */
// prettier-ignore
export const C6000_RELOCATIONS: ReadonlyMap<RelocationKind, number> = new Map([
  ["data4", 1], ["data2", 2], ["data1", 3], ["displacement", 4], ["signed16", 8], ["lowHalf", 9],
  ["highHalf", 10], ["near1", 11], ["near2", 12], ["near4", 13], ["nearSigned16", 14],
  ["nearLow1", 15], ["nearLow2", 16], ["nearLow4", 17], ["nearHigh1", 18], ["nearHigh2", 19],
  ["nearHigh4", 20], ["data8", 200],
]);

/** `R_C6000_NONE`, and the marks `ALIGN`, `FPHEAD` and `NOCMP`, which change no bits. */
export const IDLE_RELOCATIONS: readonly number[] = [0, 253, 254, 255];

const ATTRIBUTES_TYPE = 0x7000_0003;
const FORMAT = "A".charCodeAt(0);
const VENDOR = "c6xabi";
const Tag = { file: 1, isa: 4, compatibility: 32 } as const;
const C62X = 1;
// prettier-ignore
const LATER_ISAS = new Map([
  [3, "C67x"], [4, "C67x+"], [6, "C64x"], [7, "C64x+"], [8, "C674x"], [10, "C66x"],
]);

export function packAttributes(endian: Endian): ElfSection {
  // A length counts itself, and the tag before it.
  const sized = (tag: number[], body: number[]): number[] => [
    ...tag,
    ...packTable([[tag.length + 4 + body.length]], words(1), endian),
    ...body,
  ];
  const vendor = [...new TextEncoder().encode(`${VENDOR}\0`)];
  const bytes = [FORMAT, ...sized([], [...vendor, ...sized([Tag.file], [Tag.isa, C62X])])];
  return { name: ".c6xabi.attributes", type: ATTRIBUTES_TYPE, bytes: Uint8Array.from(bytes) };
}

/** The parts of a list in which each has `tagBytes` of tag, and then its length. */
function* partsOf(
  list: Uint8Array,
  tagBytes: number,
  endian: Endian,
): Generator<{ tag: number; body: Uint8Array }> {
  const head = tagBytes + 4;
  for (let at = 0; at + head <= list.length;) {
    const [[length]] = unpackTable(list.subarray(at + tagBytes, at + head), words(1), endian);
    if (length < head) return;
    yield { tag: list[at], body: list.subarray(at + head, at + length) };
    at += length;
  }
}

function isaIn(attributes: Uint8Array): number | undefined {
  let at = 0;
  const number = (): number => {
    let [value, weight] = [0, 1];
    for (; attributes[at] & 0x80; weight *= 0x80) value += (attributes[at++] & 0x7f) * weight;
    return value + (attributes.at(at++) ?? 0) * weight;
  };
  while (at < attributes.length) {
    const tag = number();
    if (tag === Tag.isa) return number();
    const isText = tag > Tag.compatibility && tag % 2 === 1;
    if (!isText) number();
    if (isText || tag === Tag.compatibility) at = attributes.indexOf(0, at) + 1 || Infinity;
  }
  return undefined;
}

function isaOf({ sections, endian }: ElfFile): number | undefined {
  const bytes = sections.find(({ type }) => type === ATTRIBUTES_TYPE)?.bytes;
  if (bytes?.[0] !== FORMAT) return undefined;
  for (const vendor of partsOf(bytes.subarray(1), 0, endian)) {
    if (stringAt(vendor.body.subarray(0, VENDOR.length + 1), 0) !== VENDOR) continue;
    for (const { tag, body } of partsOf(vendor.body.subarray(VENDOR.length + 1), 1, endian)) {
      if (tag === Tag.file) return isaIn(body);
    }
  }
  return undefined;
}

/** A file that names no instruction set passes. */
export function refuseLaterIsa(file: ElfFile): void {
  const isa = isaOf(file) ?? 0;
  if (isa <= C62X) return;
  const name = LATER_ISAS.get(isa) ?? `C6000 with Tag_ISA ${isa}`;
  throw new InputError(
    `was built for the ${name}, which has instructions that the C62x lacks; build it with GCC's -march=c62x, TI's -mv6200, or "vliwsim cc -m c6201"`,
  );
}
