import type { Binding } from "../object-file.js";
import {
  packStrings,
  packWords,
  SectionType,
  stringAt,
  unpackEntries,
  type ElfFile,
  type ElfSection,
} from "./container.js";

const SYMBOL_BYTES = 16;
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
export function packSymbols(ordered: readonly ElfSymbol[], index: number): ElfSection[] {
  const names = packStrings(ordered.map(({ name }) => name));
  const entries = ordered.flatMap(({ value, size = 0, binding, type = 0, section }, at) => [
    ...[names.offsets[at], value, size],
    (BINDINGS.indexOf(binding) << 28) | (type << 24) | section,
  ]);
  const locals = ordered.filter(({ binding }) => binding === "local").length;
  return [
    {
      ...{ name: ".symtab", type: SectionType.symbols, bytes: packWords([0, 0, 0, 0, ...entries]) },
      ...{ link: index + 1, info: locals + 1, align: 4, entrySize: SYMBOL_BYTES },
    },
    { name: ".strtab", type: SectionType.strings, bytes: names.bytes },
  ];
}

/** The file's symbols; symbol n is at index n - 1. */
export function unpackSymbols({ sections }: ElfFile): ElfSymbol[] {
  const table = sections.find(({ type }) => type === SectionType.symbols);
  if (!table) return [];
  const names = sections.at((table.link ?? 0) - 1)?.bytes;
  return unpackEntries(table.bytes, SYMBOL_BYTES)
    .slice(1)
    .map(([name, value, size, packed]) => ({
      ...{ name: stringAt(names, name), value, size },
      binding: BINDINGS.at(packed >>> 28) ?? "global",
      type: (packed >>> 24) & 0xf,
      section: packed & 0xffff,
    }));
}
