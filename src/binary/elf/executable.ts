import { InputError } from "../../support/errors.js";
import { printable } from "../../support/text.js";
import { joinSegments, MAX_BINARY_BYTES, type Image, type Segment } from "../image.js";
import {
  FileType,
  packElf,
  SectionFlag,
  SectionType,
  SpecialSection,
  type ElfFile,
  type ElfSection,
} from "./container.js";
import { packLines, unpackLines } from "./lines.js";
import { inTableOrder, packSymbols, SymbolType, unpackSymbols } from "./symbols.js";

export function imageFromElf(file: ElfFile): Image {
  if (file.segments.length === 0) throw new InputError("has no segment to load");
  const pieces = file.segments.map(({ address, bytes, size, executable }) => {
    if (address + size > 2 ** 32)
      throw new InputError("damaged ELF file: a segment ends beyond 4 GiB");
    return { address, bytes, zeroes: size - bytes.length, code: executable };
  });
  if (pieces.reduce((sum, { bytes }) => sum + bytes.length, 0) > MAX_BINARY_BYTES) {
    throw new InputError("its segments hold more than the limit of 64 MiB");
  }
  const symbols = unpackSymbols(file)
    .filter(({ name, type = 0 }) => name !== "" && type < SymbolType.section)
    .filter(
      ({ section }) => section !== SpecialSection.undefined && section < SpecialSection.absolute,
    )
    .map(({ name, value, binding }) => ({
      name: printable(name),
      address: value,
      global: binding !== "local",
    }));
  const lines = unpackLines(file)?.at(0) ?? new Map();
  return { segments: joinSegments(pieces), entry: file.entry, symbols, lines };
}

function sectionsOf({ address, bytes, zeroes, code }: Segment): ElfSection[] {
  const flags = SectionFlag.allocate | (code ? SectionFlag.execute : SectionFlag.write);
  const filled = { name: code ? ".text" : ".data", type: SectionType.bytes, flags, address, bytes };
  const cleared = {
    ...{ name: ".bss", type: SectionType.zeroes, flags, address: address + bytes.length },
    ...{ bytes: new Uint8Array(0), size: zeroes },
  };
  return [...(bytes.length > 0 ? [filled] : []), ...(zeroes > 0 ? [cleared] : [])];
}

export function writeElf(image: Image): Uint8Array {
  const sections = image.segments.flatMap(sectionsOf);
  const sectionAt = (address: number): number =>
    Math.max(1, sections.findLastIndex((section) => (section.address ?? 0) <= address) + 1);
  const symbols = image.symbols.map(({ name, address, global }) => ({
    ...{ name, value: address, binding: global ? ("global" as const) : ("local" as const) },
    section: sections.length > 0 ? sectionAt(address) : SpecialSection.absolute,
  }));
  const tables = packSymbols(inTableOrder(symbols), sections.length + 1);
  return packElf({
    type: FileType.executable,
    entry: image.entry,
    sections: [...sections, ...tables, packLines([image.lines])],
  });
}
