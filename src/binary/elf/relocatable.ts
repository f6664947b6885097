import { InputError, locating, type Location } from "../../support/errors.js";
import { isPowerOfTwo } from "../../support/numbers.js";
import { quote } from "../../support/text.js";
import { toInt32, type Term } from "../expression.js";
import { MAX_BINARY_BYTES } from "../image.js";
import {
  evaluateUnlinked,
  MADE_UP,
  sectionBase,
  spelling,
  type Definition,
  type ObjectFile,
  type ObjectSymbol,
  type Relocation,
  type Section,
} from "../object-file.js";
import { packTarget, processorOf, unpackTarget } from "./built-for.js";
import {
  ElfMachine,
  FileType,
  packElf,
  SectionFlag,
  SectionType,
  SpecialSection,
  type ElfFile,
  type ElfSection,
} from "./container.js";
import { packLines, unpackLines } from "./lines.js";
import { damaged, numberingOf, RELOCATION, relocationsOf } from "./relocations.js";
import { inTableOrder, packSymbols, SymbolType, unpackSymbols, type ElfSymbol } from "./symbols.js";
import { bytesOf, packTable } from "./tables.js";

const NOT_LINEAR =
  "an object file can only hold a number or a symbol plus a number here; link from source instead";

/** The value as a word, if it is below `limit`. */
function narrowed(value: bigint, limit: number, location: Location): number {
  if (value >= -(2 ** 31) && value < limit) return toInt32(value);
  throw new InputError(
    "an object file can only hold 32 bits here; link from source instead",
    location,
  );
}

function elfSectionOf({ name, kind, align, size, pieces }: Section): ElfSection {
  if (kind !== "bss" && size > MAX_BINARY_BYTES) {
    throw new InputError(`with its gaps, section ${name} is larger than the limit of 64 MiB`);
  }
  const bytes = new Uint8Array(kind === "bss" ? 0 : size);
  for (const piece of pieces) bytes.set(piece.bytes, piece.offset);
  const flags = SectionFlag.allocate | (kind === "code" ? SectionFlag.execute : SectionFlag.write);
  return {
    name,
    type: kind === "bss" ? SectionType.zeroes : SectionType.bytes,
    flags,
    align,
    size,
    bytes,
  };
}

function elfSymbolsOf({ sections, symbols }: ObjectFile): ElfSymbol[] {
  const sectionOf = (base: string): number =>
    sections.findIndex(({ name }) => sectionBase(name) === base) + 1;
  return [...symbols].flatMap(([name, symbol]): ElfSymbol[] => {
    const { binding, definition, location } = symbol;
    if (name.includes(MADE_UP)) return [];
    const named = { name, binding, type: symbol.function ? SymbolType.function : SymbolType.none };
    if (!definition) return binding === "local" ? [] : [{ ...named, value: 0, section: 0 }];
    if ("common" in definition) {
      return [
        {
          ...named,
          value: definition.align,
          size: definition.common,
          section: SpecialSection.common,
        },
      ];
    }
    const term =
      "section" in definition
        ? { base: sectionBase(definition.section), offset: BigInt(definition.offset) }
        : locating(location, () => evaluateUnlinked(definition.expression, symbols));
    const section = term?.base === undefined ? SpecialSection.absolute : sectionOf(term.base);
    if (term && section > 0)
      return [{ ...named, value: narrowed(term.offset, 2 ** 32, location), section }];
    if (binding === "local") return [];
    throw new InputError(NOT_LINEAR, location);
  });
}

/** `extra` sections are for other tools; the linker passes over them. */
export function writeObject(object: ObjectFile, extra: readonly ElfSection[] = []): Uint8Array {
  const { sections } = object;
  const processor = processorOf(object);
  const numbering = numberingOf(processor);
  const termOf = ({ expression, location }: Relocation): Term => {
    const term = locating(location, () => evaluateUnlinked(expression, object.symbols));
    if (!term) throw new InputError(NOT_LINEAR, location);
    if (term.base && term.base.indexOf(MADE_UP) > 0) {
      throw new InputError(
        `no label ${spelling(term.base)}: follows ${spelling(term.base)}f`,
        location,
      );
    }
    return term;
  };
  const terms = sections.map(({ relocations }) => relocations.map(termOf));

  const byBase = new Map<string, ElfSymbol>();
  sections.forEach(({ name }, index) => {
    const symbol = { name: "", value: 0, type: SymbolType.section, section: index + 1 };
    byBase.set(sectionBase(name), { ...symbol, binding: "local" });
  });
  for (const symbol of elfSymbolsOf(object)) byBase.set(symbol.name, symbol);
  for (const { base: name } of terms.flat()) {
    if (name && !byBase.has(name))
      byBase.set(name, { name, value: 0, binding: "global", section: 0 });
  }
  const symbols = inTableOrder([...byBase.values()]);
  const numbers = new Map<ElfSymbol | undefined, number>(
    symbols.map((symbol, at) => [symbol, at + 1]),
  );

  const tables = sections.flatMap(({ name, relocations }, index) => {
    const entries = relocations.map(({ offset, kind, location }, at) => {
      const { base = "", offset: addend } = terms[index][at];
      const symbol = numbers.get(byBase.get(base)) ?? 0;
      const word = kind === "data8" ? narrowed(addend, 2 ** 31, location) : toInt32(addend);
      return [offset, (symbol << 8) | (numbering.get(kind) ?? 0), word];
    });
    const bytes = packTable(entries, RELOCATION, processor.endian);
    const table = {
      ...{ name: `.rela${name}`, type: SectionType.relocations, bytes, align: 4 },
      ...{ link: sections.length + 1, info: index + 1, entrySize: bytesOf(RELOCATION) },
    };
    return entries.length > 0 ? [table] : [];
  });
  return packElf({
    ...processor,
    type: FileType.relocatable,
    entry: 0,
    sections: [
      ...locating({ file: object.name }, () => sections.map(elfSectionOf)),
      ...packSymbols(symbols, sections.length + 1, processor.endian),
      ...tables,
      packLines({
        lines: sections.map(({ lines }) => lines),
        relocations: sections.map(
          ({ relocations }) =>
            new Map(relocations.map(({ offset, location }) => [offset, location])),
        ),
        symbols: new Map(
          symbols.map(({ name }, index) => [
            index,
            object.symbols.get(name)?.location ?? { file: object.name },
          ]),
        ),
      }),
      ...packTarget(object),
      ...extra,
    ],
  });
}

const UNWIND_TABLES = ".c6xabi.ex";

/** The sections to link, by their number in the file. Symbols find them by name, so no two share one. */
function linkedSections({ sections }: ElfFile): Map<number, ElfSection> {
  const linked = new Map<number, ElfSection>();
  const names = new Set<string>();
  sections.forEach((section, index) => {
    const { name, flags = 0 } = section;
    if (!(flags & SectionFlag.allocate) || name.startsWith(UNWIND_TABLES)) return;
    linked.set(
      index + 1,
      names.has(name) ? { ...section, name: `${name}.${MADE_UP}${index}` } : section,
    );
    names.add(name);
  });
  return linked;
}

function definitionOf(
  { name, value, size = 0, section }: ElfSymbol,
  { sections }: ElfFile,
  linked: ReadonlyMap<number, ElfSection>,
): Definition | undefined {
  if (section === SpecialSection.absolute) return { expression: [{ number: BigInt(value) }] };
  if (section === SpecialSection.common || section === SpecialSection.nearCommon) {
    return { common: size, align: Math.max(1, value) };
  }
  if (section > sections.length) throw damaged(`symbol ${quote(name)} is in no section`);
  const own = linked.get(section);
  return own && { section: own.name, offset: value };
}

/** Reads one of our objects, or one of GNU as for the C62x. */
export function objectFromElf(name: string, file: ElfFile): ObjectFile {
  const [target, sources] = [unpackTarget(file), unpackLines(file)];
  if (!sources && file.machine !== ElfMachine.c6000) {
    throw new InputError(
      "is an object file of another tool chain; link it there, and run the result",
    );
  }
  const linked = linkedSections(file);
  const whole: Location = { file: name };
  const symbols = new Map<string, ObjectSymbol>();
  const symbolNames = unpackSymbols(file).map((symbol, index) => {
    const isNamed = symbol.name !== "" && (symbol.type ?? 0) < SymbolType.section;
    const isRepeated = symbol.binding === "local" && symbols.has(symbol.name);
    const key = isNamed && !isRepeated ? symbol.name : MADE_UP + String(index);
    symbols.set(key, {
      binding: symbol.binding,
      definition: definitionOf(symbol, file, linked),
      function: symbol.type === SymbolType.function,
      location: sources?.symbols.get(index) ?? whole,
    });
    return key;
  });

  const kinds = new Map([...numberingOf(file)].map(([kind, number]) => [number, kind]));
  const context = { file, kinds, symbolNames, whole };
  const tables = new Map(
    file.sections
      .filter(
        ({ type }) => type === SectionType.relocations || type === SectionType.relocationsInPlace,
      )
      .map((table) => [table.info, table]),
  );
  const sections = [...linked].map(([number, section]): Section => {
    const { name, type, flags = 0, size = 0, bytes } = section;
    const align = Math.max(1, section.align ?? 1);
    if (!isPowerOfTwo(align)) throw damaged(`${quote(name)} has the alignment ${align}`);
    const [lines, uses] = [sources?.lines.at(number - 1), sources?.relocations.at(number - 1)];
    const relocations = relocationsOf(section, tables.get(number), uses, context);
    const kind =
      type === SectionType.zeroes ? "bss" : flags & SectionFlag.execute ? "code" : "data";
    const pieces = kind === "bss" ? [] : [{ offset: 0, bytes }];
    return { name, kind, align, size, pieces, relocations, lines: lines ?? new Map() };
  });
  return { name, sections, symbols, ...target };
}
