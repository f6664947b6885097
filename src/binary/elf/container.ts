/** ELF32 as a box of sections, segments and symbols, whatever they mean. */
import { InputError } from "../../support/errors.js";
import { roundUp, type Endian } from "../../support/numbers.js";
import { isOtherProcessor, otherProcessor, refuseCoff } from "../foreign.js";
import { bytesOf, packTable, unpackTable, words, type Row } from "./tables.js";

export const ElfMachine = { c6000: 140, rvex: 0xffab } as const;
export const FileType = { relocatable: 1, executable: 2 } as const;
// prettier-ignore
export const SectionType = {
  bytes: 1, symbols: 2, strings: 3, relocations: 4, zeroes: 8, relocationsInPlace: 9,
} as const;
export const SectionFlag = { write: 1, allocate: 2, execute: 4 } as const;
export const SpecialSection = {
  undefined: 0,
  nearCommon: 0xff00,
  absolute: 0xfff1,
  common: 0xfff2,
} as const;

const MAGIC = [0x7f, 0x45, 0x4c, 0x46];
const Width = { narrow: 1, wide: 2 } as const;
const ORDERS = { little: 1, big: 2 } as const;
const BARE_METAL_C6000 = 64;
const LOADABLE = 1;
const IDENTITY_BYTES = 16;
const HEADER: Row = [2, 2, ...words(5), 2, 2, 2, 2, 2, 2];
const [SEGMENT, SECTION] = [words(8), words(10)];
const HEADER_BYTES = IDENTITY_BYTES + bytesOf(HEADER);
const MAX_SECTIONS = 0xfe00;
const MAX_NAME_BYTES = 4096;

export interface ElfSection {
  readonly name: string;
  readonly type: number;
  readonly bytes: Uint8Array;
  /** Default: the length of `bytes`. */
  readonly size?: number;
  readonly flags?: number;
  readonly address?: number;
  readonly link?: number;
  readonly info?: number;
  readonly align?: number;
  readonly entrySize?: number;
}

export interface ElfSegment {
  readonly address: number;
  readonly bytes: Uint8Array;
  readonly size: number;
  readonly executable: boolean;
}

export interface Processor {
  readonly machine: number;
  readonly endian: Endian;
}

export interface ElfFile extends Processor {
  readonly type: number;
  readonly entry: number;
  /** Section n of the file is at index n - 1. */
  readonly sections: readonly ElfSection[];
  readonly segments: readonly ElfSegment[];
}

export const isElf = (bytes: Uint8Array): boolean => MAGIC.every((byte, at) => bytes[at] === byte);

/** A string table, and the offset of each name in it. */
export function packStrings(names: readonly string[]): { bytes: Uint8Array; offsets: number[] } {
  const encoder = new TextEncoder();
  let next = 1;
  const offsets = names.map((name) => {
    const offset = next;
    next += encoder.encode(name).length + 1;
    return offset;
  });
  return { bytes: encoder.encode(`\0${names.join("\0")}\0`), offsets };
}

export function stringAt(table: Uint8Array | undefined, offset: number): string {
  const rest = table?.subarray(offset, offset + MAX_NAME_BYTES) ?? new Uint8Array(0);
  const end = rest.indexOf(0);
  return new TextDecoder().decode(end < 0 ? rest : rest.subarray(0, end));
}

/** The ρ-VEX has no registered number, so any big-endian file may be its own. */
function refuseOthers(width: number, { machine, endian }: Processor): void {
  if (width === Width.wide) throw otherProcessor(machine, true);
  if (machine === ElfMachine.c6000) return;
  if (endian === "little" || isOtherProcessor(machine)) throw otherProcessor(machine);
}

export function parseElf(bytes: Uint8Array): ElfFile {
  const slice = (offset: number, size: number, what: string): Uint8Array => {
    if (size === 0 || offset + size <= bytes.length) return bytes.subarray(offset, offset + size);
    throw new InputError(
      `truncated ELF file: ${what} ends at byte ${offset + size}, but the file has ${bytes.length}`,
    );
  };
  if (!isElf(bytes) && bytes.length >= MAGIC.length) {
    refuseCoff(bytes);
    throw new InputError("is no ELF file: it does not start with 0x7f and ELF");
  }
  const header = slice(0, HEADER_BYTES, "the header");
  const [width, order] = header.subarray(MAGIC.length);
  if (width < Width.narrow || width > Width.wide || order < ORDERS.little || order > ORDERS.big) {
    throw new InputError("damaged ELF file: its header names no word size or no byte order");
  }
  const endian = order === ORDERS.little ? "little" : "big";
  const [fields] = unpackTable(header.subarray(IDENTITY_BYTES), HEADER, endian);
  const [type, machine, , entry, segmentsAt, sectionsAt, , , ...sizes] = fields;
  refuseOthers(width, { machine, endian });
  const table = (offset: number, [size, count]: number[], row: Row, what: string): number[][] => {
    if (count > 0 && size !== bytesOf(row)) {
      const problem = `the entries of ${what} are not ${bytesOf(row)} bytes long`;
      throw new InputError(`damaged ELF file: ${problem}`);
    }
    return unpackTable(slice(offset, count * size, what), row, endian);
  };

  const segments = table(segmentsAt, sizes, SEGMENT, "the program header table")
    .filter(([type]) => type === LOADABLE)
    .map(([, offset, , address, fileSize, size, flags], index) => ({
      address,
      bytes: slice(offset, fileSize, `segment ${index}`),
      size: Math.max(size, fileSize),
      executable: (flags & 1) !== 0,
    }));
  const headers = table(sectionsAt, sizes.slice(2), SECTION, "the section header table");
  const contents = headers.map(([, type, , , offset, size], index) =>
    slice(offset, type === SectionType.zeroes ? 0 : size, `section ${index}`),
  );
  const names = contents.at(sizes[4]);
  const sections = headers.map(
    ([name, type, flags, address, , size, link, info, align], index) => ({
      ...{ name: stringAt(names, name), bytes: contents[index] },
      ...{ type, flags, address, size, link, info, align },
    }),
  );
  return { type, machine, endian, entry, sections: sections.slice(1), segments };
}

/** Writes a file. In an executable, each allocated section is also a segment. */
export function packElf(file: Omit<ElfFile, "segments">): Uint8Array {
  if (file.sections.length > MAX_SECTIONS) {
    throw new InputError(`an ELF file can hold ${MAX_SECTIONS} sections; write .srec instead`);
  }
  const names = packStrings([...file.sections.map(({ name }) => name), ".shstrtab"]);
  const sections: ElfSection[] = [
    ...file.sections,
    { name: ".shstrtab", type: SectionType.strings, bytes: names.bytes },
  ];
  const isLoaded = ({ flags = 0 }: ElfSection): boolean =>
    file.type === FileType.executable && (flags & SectionFlag.allocate) !== 0;
  const loaded = sections.filter(isLoaded).length;

  let end = HEADER_BYTES + loaded * bytesOf(SEGMENT);
  const segmentTable: number[][] = [];
  const sectionTable: number[][] = [SECTION.map(() => 0)];
  const offsets = sections.map((section, index) => {
    const { type, bytes, size = bytes.length, flags = 0, address = 0 } = section;
    const { link = 0, info = 0, align = 1, entrySize = 0 } = section;
    const offset = roundUp(end, 4);
    end = offset + bytes.length;
    const name = names.offsets[index];
    sectionTable.push([name, type, flags, address, offset, size, link, info, align, entrySize]);
    const access = flags & SectionFlag.execute ? 0b101 : 0b110;
    if (isLoaded(section))
      segmentTable.push([LOADABLE, offset, address, address, bytes.length, size, access, 1]);
    return offset;
  });

  const tableOffset = roundUp(end, 4);
  const { type, machine, endian, entry } = file;
  const header = [
    ...[type, machine, 1, entry, loaded > 0 ? HEADER_BYTES : 0, tableOffset, 0, HEADER_BYTES],
    ...[bytesOf(SEGMENT), loaded, bytesOf(SECTION), sections.length + 1, sections.length],
  ];
  const system = machine === ElfMachine.c6000 && loaded > 0 ? BARE_METAL_C6000 : 0;
  const bytes = new Uint8Array(tableOffset + sectionTable.length * bytesOf(SECTION));
  bytes.set([...MAGIC, Width.narrow, ORDERS[endian], 1, system]);
  bytes.set(packTable([header], HEADER, endian), IDENTITY_BYTES);
  bytes.set(packTable(segmentTable, SEGMENT, endian), HEADER_BYTES);
  sections.forEach((section, index) => bytes.set(section.bytes, offsets[index]));
  bytes.set(packTable(sectionTable, SECTION, endian), tableOffset);
  return bytes;
}
