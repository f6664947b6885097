import type { SectionKind } from "../../binary/object-file.js";
import type { Endian } from "../../support/numbers.js";
import type { Directive, Parsing } from "../directives.js";
import type { Syntax } from "../lexer.js";
import type { Macros } from "./macros.js";
import type { C62xStatement } from "./statement.js";

export interface SectionName {
  readonly name: string;
  /** Absent for a section that no program loads, such as one for a debugger. */
  readonly contents?: SectionKind;
}

/** What the lines so far have said about those that follow. */
export interface FileState {
  section: SectionName;
  previous: SectionName;
  readonly pushed: SectionName[];
  /** The names of `.local`. */
  readonly locals: Set<string>;
  /** Counts the stretches in which TI's labels `$1` and `name?` hold. */
  block: number;
  /** The byte order that the file says it was compiled for. */
  endian?: Endian;
  ended: boolean;
}

export interface C62xParsing extends Parsing<C62xStatement> {
  readonly file: FileState;
}

/** What differs between GNU's assembly and TI's. */
export interface Dialect {
  readonly syntax: Syntax;
  readonly directives: ReadonlyMap<string, Directive<C62xParsing>>;
  /** Matches the families of directives that are read over. */
  readonly ignores: RegExp;
  readonly macros: Macros;
  /** Takes what stands before an instruction or directive, if anything does. */
  readonly parseLabel: (parsing: C62xParsing) => boolean;
  /** The symbol that a name stands for, and `.` for the current address. */
  readonly scoped: (written: string, file: FileState) => string;
  /** Why a directive that this dialect lacks is not there, if that is known. */
  readonly hintFor: (directive: string) => string | undefined;
}

export function enterSection({ file, add }: C62xParsing, section: SectionName): void {
  [file.previous, file.section] = [file.section, section];
  file.block++;
  if (section.contents) add({ kind: "section", name: section.name, contents: section.contents });
}
