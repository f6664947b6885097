/** The tables of relocations in an object file. */
import { InputError, type Location } from "../../support/errors.js";
import { quote } from "../../support/text.js";
import type { Expression } from "../expression.js";
import type { Relocation } from "../object-file.js";
import { RELOCATION_KINDS, relocationBytes, type RelocationKind } from "../relocation.js";
import { C6000_RELOCATIONS, IDLE_RELOCATIONS } from "./c62x.js";
import { ElfMachine, SectionType } from "./container.js";
import type { ElfFile, ElfSection, Processor } from "./container.js";
import type { LineTable } from "./lines.js";
import { unpackTable, words } from "./tables.js";

export const RELOCATION = words(3);

/** The number that an object file gives each kind of relocation. */
export const numberingOf = ({ machine }: Processor): ReadonlyMap<RelocationKind, number> =>
  machine === ElfMachine.c6000
    ? C6000_RELOCATIONS
    : new Map(RELOCATION_KINDS.map((kind, at) => [kind, at + 1]));

export const damaged = (what: string): InputError =>
  new InputError(`damaged object file: ${what}; rebuild it`);

interface Context {
  readonly file: ElfFile;
  readonly kinds: ReadonlyMap<number, RelocationKind>;
  /** Symbol n is at index n - 1. */
  readonly symbolNames: readonly string[];
  readonly whole: Location;
}

export function relocationsOf(
  { name, bytes }: ElfSection,
  table: ElfSection | undefined,
  lines: LineTable | undefined,
  { file, kinds, symbolNames, whole }: Context,
): Relocation[] {
  const isC6000 = file.machine === ElfMachine.c6000;
  const unlinkable = (what: string): InputError =>
    new InputError(`${quote(name)} has ${what}; link it with its own tools, and run the result`);
  if (table?.type === SectionType.relocationsInPlace) {
    throw unlinkable("relocations without addends (REL), as TI's tools write them");
  }
  return (table ? unpackTable(table.bytes, RELOCATION, file.endian) : [])
    .filter(([, info]) => !(isC6000 && IDLE_RELOCATIONS.includes(info & 0xff)))
    .map(([offset, info, addend]) => {
      const [kind, symbol] = [kinds.get(info & 0xff), info >>> 8];
      if (!kind && isC6000) {
        throw unlinkable(
          `a relocation of type ${info & 0xff}, which static C62x code does not use`,
        );
      }
      if (!kind || offset + relocationBytes(kind) > bytes.length || symbol > symbolNames.length) {
        throw damaged(`a relocation of ${quote(name)} makes no sense`);
      }
      const base = symbol ? { symbol: symbolNames[symbol - 1] } : { number: 0n };
      const expression: Expression = [base, { number: BigInt(addend | 0) }, { binary: "+" }];
      return { offset, kind, expression, location: lines?.get(offset) ?? whole };
    });
}
