/** The `.vliwsim` section: the version of our conventions, and where each part came from. */
import { InputError, type Location } from "../../support/errors.js";
import { printable } from "../../support/text.js";
import { SectionType, type ElfFile, type ElfSection } from "./container.js";

const NAME = ".vliwsim";
const VERSION = 1;

export type LineTable = ReadonlyMap<number, Location>;

export interface Sources {
  /** Of syllables. An executable has one table, by address; an object one for each section. */
  readonly lines: readonly LineTable[];
  /** Of an object's relocations, by section and offset, and of its symbols, by their number. */
  readonly relocations?: readonly LineTable[];
  readonly symbols?: LineTable;
}

export function packLines({ lines, relocations = [], symbols = new Map() }: Sources): ElfSection {
  const files = new Map<string, number>();
  const pack = (table: LineTable): unknown[] =>
    [...table].flatMap(([at, { file, line = 0 }]) => {
      if (!files.has(file)) files.set(file, files.size);
      return [at, files.get(file), line];
    });
  const tables = {
    lines: lines.map(pack),
    relocations: relocations.map(pack),
    symbols: pack(symbols),
  };
  const json = JSON.stringify({ version: VERSION, files: [...files.keys()], ...tables });
  return { name: NAME, type: SectionType.bytes, bytes: new TextEncoder().encode(json) };
}

const isListOf = <T>(list: unknown, test: (item: unknown) => item is T): list is T[] =>
  Array.isArray(list) && list.every(test);
const isString = (item: unknown): item is string => typeof item === "string";
const isNumbers = (list: unknown): list is number[] =>
  isListOf(list, (item): item is number => Number.isInteger(item));

function parseJson(bytes: Uint8Array): Record<string, unknown> {
  try {
    return { ...(JSON.parse(new TextDecoder().decode(bytes)) as object) };
  } catch {
    return {};
  }
}

/** Undefined for a file from another tool. */
export function unpackLines({ sections }: ElfFile): Required<Sources> | undefined {
  const section = sections.find(({ name }) => name === NAME);
  if (!section) return undefined;
  const { version, files, lines, relocations, symbols } = parseJson(section.bytes);
  if (typeof version === "number" && version > VERSION) {
    throw new InputError(
      `was written by a newer vliwsim (format ${version}); upgrade, or rebuild it`,
    );
  }
  if (
    !isListOf(files, isString) ||
    !isListOf(lines, isNumbers) ||
    !isListOf(relocations, isNumbers) ||
    !isNumbers(symbols)
  ) {
    throw new InputError(`damaged ELF file: its ${NAME} section cannot be read; rebuild it`);
  }
  const unpack = (numbers: readonly number[]): LineTable => {
    const table = new Map<number, Location>();
    for (let at = 0; at + 2 < numbers.length; at += 3) {
      table.set(numbers[at], {
        file: printable(files.at(numbers[at + 1]) ?? "?"),
        line: numbers[at + 2] || undefined,
      });
    }
    return table;
  };
  return {
    lines: lines.map(unpack),
    relocations: relocations.map(unpack),
    symbols: unpack(symbols),
  };
}
