import type { Endian } from "../../support/numbers.js";
import type { Binding } from "../object-file.js";
import { packStrings, SectionType, stringAt, type ElfFile, type ElfSection } from "./container.js";
import { bytesOf, packTable, unpackTable, type Row } from "./tables.js";

const SYMBOL: Row = [4, 4, 4, 1, 1, 2];
const BINDINGS: readonly Binding[] = ["local", "global", "weak"];
export const SymbolType = { none: 0, function: 2, section: 3, file: 4 } as const;

export interface ElfSymbol {
  readonly name: string;
  readonly value: number;
  readonly size?: number;
  readonly binding: Binding;
  readonly type?: number;
  readonly section: number;
}

/** ELF wants the local symbols first. */
export const inTableOrder = (symbols: readonly ElfSymbol[]): ElfSymbol[] =>
  symbols.toSorted((a, b) => +(a.binding !== "local") - +(b.binding !== "local"));

/** The symbol table and its strings, to become sections `index` and `index + 1`. */
export function packSymbols(
  ordered: readonly ElfSymbol[],
  index: number,
  endian: Endian,
): ElfSection[] {
  const names = packStrings(ordered.map(({ name }) => name));
  const entries = ordered.map(({ value, size = 0, binding, type = 0, section }, at) => [
    ...[names.offsets[at], value, size],
    ...[(BINDINGS.indexOf(binding) << 4) | type, 0, section],
  ]);
  const bytes = packTable([SYMBOL.map(() => 0), ...entries], SYMBOL, endian);
  const locals = ordered.filter(({ binding }) => binding === "local").length;
  return [
    {
      ...{ name: ".symtab", type: SectionType.symbols, bytes },
      ...{ link: index + 1, info: locals + 1, align: 4, entrySize: bytesOf(SYMBOL) },
    },
    { name: ".strtab", type: SectionType.strings, bytes: names.bytes },
  ];
}

/** The file's symbols; symbol n is at index n - 1. */
export function unpackSymbols({ sections, endian }: ElfFile): ElfSymbol[] {
  const table = sections.find(({ type }) => type === SectionType.symbols);
  if (!table) return [];
  const names = sections.at((table.link ?? 0) - 1)?.bytes;
  return unpackTable(table.bytes, SYMBOL, endian)
    .slice(1)
    .map(([name, value, size, info, , section]) => ({
      ...{ name: stringAt(names, name), value, size, section },
      binding: BINDINGS.at(info >>> 4) ?? "global",
      type: info & 0xf,
    }));
}
