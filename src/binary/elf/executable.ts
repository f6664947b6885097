import { InputError } from "../../support/errors.js";
import { printable } from "../../support/text.js";
import {
  joinSegments,
  MAX_BINARY_BYTES,
  type Image,
  type ImageSymbol,
  type Segment,
} from "../image.js";
import { isListed, looksLikeFunction } from "../labels.js";
import { packTarget, processorOf, unpackTarget } from "./built-for.js";
import {
  ElfMachine,
  FileType,
  packElf,
  parseElf,
  SectionFlag,
  SectionType,
  SpecialSection,
  type ElfFile,
  type ElfSection,
} from "./container.js";
import { packLines, unpackLines } from "./lines.js";
import { inTableOrder, packSymbols, SymbolType, unpackSymbols, type ElfSymbol } from "./symbols.js";

/** Holds `customCode`, as an executable of its own. */
const CUSTOM_SECTION = ".vliwsim.custom";

/** `untyped` takes a global label in code for a function, as GNU's tools leave those of assembly. */
function symbolsOf(file: ElfFile, { untyped }: { untyped: boolean }): ImageSymbol[] {
  const listed = unpackSymbols(file)
    .filter(({ name, type = 0 }) => name !== "" && isListed(name) && type < SymbolType.section)
    .filter(
      ({ section }) => section !== SpecialSection.undefined && section <= SpecialSection.absolute,
    );
  const declares = listed.some(({ type }) => type === SymbolType.function);
  const kindOf = ({ name, type, binding, section }: ElfSymbol): ImageSymbol["kind"] => {
    if (section === SpecialSection.absolute) return "constant";
    const inCode = ((file.sections.at(section - 1)?.flags ?? 0) & SectionFlag.execute) !== 0;
    const guessed = !declares || (untyped && type === SymbolType.none && binding !== "local");
    const isFunction =
      type === SymbolType.function || (guessed && inCode && looksLikeFunction(name));
    return isFunction ? "function" : "label";
  };
  return listed.map((symbol) => ({
    name: printable(symbol.name),
    address: symbol.value,
    global: symbol.binding !== "local",
    kind: kindOf(symbol),
  }));
}

function programOf(file: ElfFile): Image {
  const target = unpackTarget(file);
  if (file.segments.length === 0) throw new InputError("has no segment to load");
  const pieces = file.segments.map(({ address, bytes, size, executable }) => {
    if (address + size > 2 ** 32)
      throw new InputError("damaged ELF file: a segment ends beyond 4 GiB");
    return { address, bytes, zeroes: size - bytes.length, code: executable };
  });
  if (pieces.reduce((sum, { bytes }) => sum + bytes.length, 0) > MAX_BINARY_BYTES) {
    throw new InputError("its segments hold more than the limit of 64 MiB");
  }
  const sources = unpackLines(file);
  const symbols = symbolsOf(file, { untyped: !sources && file.machine === ElfMachine.c6000 });
  const lines = sources?.lines.at(0) ?? new Map();
  return { segments: joinSegments(pieces), entry: file.entry, symbols, lines, ...target };
}

export function imageFromElf(file: ElfFile): Image {
  const custom = file.sections.find(({ name }) => name === CUSTOM_SECTION);
  return { ...programOf(file), ...(custom && { customCode: programOf(parseElf(custom.bytes)) }) };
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
  const symbols = image.symbols.map(({ name, address, global, kind }) => ({
    ...{ name, value: address, binding: global ? ("global" as const) : ("local" as const) },
    type: kind === "function" ? SymbolType.function : SymbolType.none,
    section:
      sections.length > 0 && kind !== "constant" ? sectionAt(address) : SpecialSection.absolute,
  }));
  const processor = processorOf(image);
  const tables = packSymbols(inTableOrder(symbols), sections.length + 1, processor.endian);
  return packElf({
    ...processor,
    type: FileType.executable,
    entry: image.entry,
    sections: [
      ...sections,
      ...tables,
      packLines({ lines: [image.lines] }),
      ...packTarget(image),
      ...(image.customCode
        ? [{ name: CUSTOM_SECTION, type: SectionType.bytes, bytes: writeElf(image.customCode) }]
        : []),
    ],
  });
}
