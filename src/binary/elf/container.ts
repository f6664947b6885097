/** Big-endian ELF32 as a box of sections, segments and symbols, whatever they mean. */
import { InputError } from "../../support/errors.js";
import { roundUp } from "../../support/numbers.js";
import { viewOf } from "../bytes.js";

export const FileType = { relocatable: 1, executable: 2 } as const;
export const SectionType = { bytes: 1, symbols: 2, strings: 3, relocations: 4, zeroes: 8 } as const;
export const SectionFlag = { write: 1, allocate: 2, execute: 4 } as const;
export const SpecialSection = { undefined: 0, absolute: 0xfff1, common: 0xfff2 } as const;

const MAGIC = [0x7f, 0x45, 0x4c, 0x46];
const RVEX_MACHINE = 0xffab;
/** Big-endian processors whose files would otherwise load. The ρ-VEX has no registered number. */
// prettier-ignore
const OTHER_MACHINES = new Map([
  [2, "SPARC"], [4, "the 68000"], [8, "MIPS"], [20, "PowerPC"], [40, "ARM"], [140, "the C6000"],
  [189, "MicroBlaze"],
]);
const LOADABLE = 1;
const HEADER_BYTES = 52;
const SEGMENT_BYTES = 32;
const SECTION_BYTES = 40;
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

export interface ElfFile {
  readonly type: number;
  readonly entry: number;
  /** Section n of the file is at index n - 1. */
  readonly sections: readonly ElfSection[];
  readonly segments: readonly ElfSegment[];
}

export const isElf = (bytes: Uint8Array): boolean => MAGIC.every((byte, at) => bytes[at] === byte);

export function packWords(words: readonly number[]): Uint8Array {
  const bytes = new Uint8Array(4 * words.length);
  const view = viewOf(bytes);
  words.forEach((word, index) => view.setUint32(4 * index, word));
  return bytes;
}

/** The table's entries, each as its `size / 4` unsigned words. */
export function unpackEntries(bytes: Uint8Array, size: number): number[][] {
  const view = viewOf(bytes);
  return Array.from({ length: Math.floor(bytes.length / size) }, (_, entry) =>
    Array.from({ length: size / 4 }, (_, word) => view.getUint32(entry * size + 4 * word)),
  );
}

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

export function parseElf(bytes: Uint8Array): ElfFile {
  const slice = (offset: number, size: number, what: string): Uint8Array => {
    if (size === 0 || offset + size <= bytes.length) return bytes.subarray(offset, offset + size);
    throw new InputError(
      `truncated ELF file: ${what} ends at byte ${offset + size}, but the file has ${bytes.length}`,
    );
  };
  if (!isElf(bytes) && bytes.length >= MAGIC.length) {
    throw new InputError("is no ELF file: it does not start with 0x7f and ELF");
  }
  const header = viewOf(slice(0, HEADER_BYTES, "the header"));
  if (bytes[4] !== 1 || bytes[5] !== 2) {
    throw new InputError("is no 32-bit big-endian ELF file, so it was not built for a VEX core");
  }
  const other = OTHER_MACHINES.get(header.getUint16(18));
  if (other) throw new InputError(`was built for ${other}, not for a VEX core`);
  const table = (offsetAt: number, sizeAt: number, size: number, what: string): number[][] => {
    const count = header.getUint16(sizeAt + 2);
    if (count > 0 && header.getUint16(sizeAt) !== size) {
      throw new InputError(`damaged ELF file: the entries of ${what} are not ${size} bytes long`);
    }
    return unpackEntries(slice(header.getUint32(offsetAt), count * size, what), size);
  };

  const segments = table(28, 42, SEGMENT_BYTES, "the program header table")
    .filter(([type]) => type === LOADABLE)
    .map(([, offset, , address, fileSize, size, flags], index) => ({
      address,
      bytes: slice(offset, fileSize, `segment ${index}`),
      size: Math.max(size, fileSize),
      executable: (flags & 1) !== 0,
    }));
  const headers = table(32, 46, SECTION_BYTES, "the section header table");
  const contents = headers.map(([, type, , , offset, size], index) =>
    slice(offset, type === SectionType.zeroes ? 0 : size, `section ${index}`),
  );
  const names = contents.at(header.getUint16(50));
  const sections = headers.map(
    ([name, type, flags, address, , size, link, info, align], index) => ({
      ...{ name: stringAt(names, name), bytes: contents[index] },
      ...{ type, flags, address, size, link, info, align },
    }),
  );
  return {
    type: header.getUint16(16),
    entry: header.getUint32(24),
    sections: sections.slice(1),
    segments,
  };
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

  let end = HEADER_BYTES + loaded * SEGMENT_BYTES;
  const segmentTable: number[] = [];
  const sectionTable = new Array<number>(SECTION_BYTES / 4).fill(0);
  const offsets = sections.map((section, index) => {
    const { type, bytes, size = bytes.length, flags = 0, address = 0 } = section;
    const { link = 0, info = 0, align = 1, entrySize = 0 } = section;
    const offset = roundUp(end, 4);
    end = offset + bytes.length;
    sectionTable.push(
      names.offsets[index],
      type,
      flags,
      address,
      offset,
      size,
      link,
      info,
      align,
      entrySize,
    );
    const access = flags & SectionFlag.execute ? 0b101 : 0b110;
    if (isLoaded(section))
      segmentTable.push(LOADABLE, offset, address, address, bytes.length, size, access, 1);
    return offset;
  });

  const tableOffset = roundUp(end, 4);
  const halves = (high: number, low: number): number => high * 0x1_0000 + low;
  const header = [
    ...[0x7f45_4c46, 0x0102_0100, 0, 0, halves(file.type, RVEX_MACHINE), 1, file.entry],
    ...[loaded > 0 ? HEADER_BYTES : 0, tableOffset, 0, halves(HEADER_BYTES, SEGMENT_BYTES)],
    ...[halves(loaded, SECTION_BYTES), halves(sections.length + 1, sections.length)],
  ];
  const bytes = new Uint8Array(tableOffset + 4 * sectionTable.length);
  bytes.set(packWords([...header, ...segmentTable]));
  sections.forEach((section, index) => bytes.set(section.bytes, offsets[index]));
  bytes.set(packWords(sectionTable), tableOffset);
  return bytes;
}
