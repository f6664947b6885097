import { InputError } from "../../support/errors.js";
import type { Endian } from "../../support/numbers.js";
import { suggestion } from "../../support/suggest.js";
import { quote, type SourceText } from "../../support/text.js";
import { ignored, parseAssignment } from "../directives.js";
import { tokenise, type Tokens } from "../lexer.js";
import type { Located } from "../statement.js";
import { SymbolTable } from "../symbol-table.js";
import type { C62xParsing, Dialect, FileState } from "./dialect.js";
import { Expander } from "./expander.js";
import { SECTION_DIRECTIVES } from "./gnu-dialect.js";
import { parseInstruction } from "./instruction-parser.js";
import type { C62xStatement } from "./statement.js";

export interface ParsedC62xFile {
  readonly statements: readonly Located<C62xStatement>[];
  readonly symbols: SymbolTable;
  readonly endian?: Endian;
}

/** These hold in any section. */
const ABOUT_SYMBOLS = /^\.(globa?l|weak(ref)?|local|(l|s|near)?comm|set|equ|type|end)$/;

function parseDirective(
  parsing: C62xParsing,
  { directives, ignores, hintFor, macros }: Dialect,
): void {
  const { text } = parsing.tokens.take();
  const name = text.toLowerCase();
  const directive = directives.get(name) ?? (ignores.test(name) ? ignored : undefined);
  if (directive) return directive(parsing);
  const hint = macros.roles.has(name) ? "it must start its line" : hintFor(name);
  throw new InputError(
    `unknown directive ${quote(text)}${hint ? `; ${hint}` : suggestion(text, directives.keys())}`,
  );
}

/** In a section that is not loaded. GCC's debugging information holds its options. */
function skipUnloaded(parsing: C62xParsing, { directives }: Dialect): void {
  const { tokens, file } = parsing;
  const order = /^\.string\s+"GNU .* -m(big|little)-endian\b/.exec(tokens.rest)?.[1];
  if (order === "big" || order === "little") file.endian = order;
  const { text } = tokens.take();
  const counts = SECTION_DIRECTIVES.has(text) || ABOUT_SYMBOLS.test(text);
  if (!tokens.accept(":")) ((counts && directives.get(text)) || ignored)(parsing);
}

function parseStatement(parsing: C62xParsing, dialect: Dialect): void {
  const { tokens, symbols, file, add } = parsing;
  if (tokens.accept(dialect.syntax.separator)) return;
  if (!file.section.contents) return skipUnloaded(parsing, dialect);
  if (dialect.parseLabel(parsing)) return;
  const { kind, text } = tokens.peek();
  if (kind === "name" && tokens.peek(1).text === "=") parseAssignment(parsing);
  else if (kind === "name" && text.startsWith(".")) parseDirective(parsing, dialect);
  else {
    const here: string[] = [];
    const nameOf = (written: string): string => {
      const name = dialect.scoped(written, file);
      return name === "." ? (here[0] ??= symbols.anonymous()) : symbols.reference(name);
    };
    add({ kind: "instruction", instruction: parseInstruction(tokens, nameOf, here) });
  }
  if (!tokens.atEndOfStatement) throw tokens.unexpected("the end of the line");
}

/** Parses a whole file, so that the emitter knows even the constants that are defined last. */
export function parseC62x(
  source: SourceText,
  dialect: Dialect,
  names: Map<string, string>,
): ParsedC62xFile {
  const statements: Located<C62xStatement>[] = [];
  const symbols = new SymbolTable();
  const section = { name: ".text", contents: "code" } as const;
  const file: FileState = {
    section,
    previous: section,
    pushed: [],
    locals: new Set(),
    block: 0,
    ended: false,
  };

  const parseLine = (tokens: Tokens): boolean => {
    const add = (statement: C62xStatement): void =>
      void statements.push({ statement, location: tokens.location });
    const nameOf = (written: string): string => {
      const scoped = dialect.scoped(written, file);
      if (scoped !== ".") return symbols.reference(scoped);
      const name = symbols.anonymous();
      add({ kind: "here", name });
      return name;
    };
    const parsing = { tokens, symbols, file, add, nameOf };
    while (!tokens.atEndOfLine) parseStatement(parsing, dialect);
    return !file.ended;
  };
  new Expander(dialect, symbols, names, parseLine).run(tokenise(source, dialect.syntax));
  return { statements, symbols, endian: file.endian };
}
