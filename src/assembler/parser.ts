import { CONTROL_REGISTER_NAMES } from "../isa/vex/control-registers.js";
import type { VexIsaCore } from "../machine/machine.js";
import { InputError, locating } from "../support/errors.js";
import { suggestion } from "../support/suggest.js";
import { quote, type SourceText } from "../support/text.js";
import { parseAssignment, parseLabel, type Parsing } from "./directives.js";
import { parseWord, type Namer } from "./expression-parser.js";
import { tokenise, type Tokens } from "./lexer.js";
import { parseOperation } from "./operation-parser.js";
import type { Located, Statement } from "./statement.js";
import { SymbolTable } from "./symbol-table.js";
import { VEX_DIRECTIVES } from "./vex-directives.js";

export interface ParsedFile {
  readonly statements: readonly Located[];
  readonly symbols: SymbolTable;
}

interface VexParsing extends Parsing<Statement> {
  readonly nameInOperation: Namer;
}

function parseStatement(parsing: VexParsing, core: VexIsaCore): void {
  const { tokens, nameOf, nameInOperation, add } = parsing;
  if (tokens.accept(";;")) return add({ kind: "endBundle" });
  if (tokens.accept(";") || parseLabel(parsing)) return;
  const { kind, text } = tokens.peek();
  if (kind === "name" && tokens.peek(1).text === "=" && !/^c\d+$/.test(text))
    parseAssignment(parsing);
  else if (kind === "name" && text.startsWith(".")) {
    const directive = VEX_DIRECTIVES.get(tokens.take().text.toLowerCase());
    if (!directive) {
      const hint = /^\.(macro|rept|irpc?|if\w*|include)$/i.test(text)
        ? "; macros, repeats, conditions and includes are left to a C preprocessor"
        : suggestion(text, VEX_DIRECTIVES.keys());
      throw new InputError(`unknown directive ${quote(text)}${hint}`);
    }
    directive(parsing);
  } else if (text === "xnop") {
    tokens.take();
    add({ kind: "idle", count: parseWord(tokens, nameOf) });
  } else add({ kind: "operation", operation: parseOperation(tokens, nameInOperation, core) });
  if (!tokens.atEndOfStatement) throw tokens.unexpected("the end of the line");
}

/** Parses a whole file, so that the emitter knows even the constants that are defined last. */
export function parseAssembly(source: SourceText, core: VexIsaCore): ParsedFile {
  const statements: Located[] = [];
  const symbols = new SymbolTable();
  const registersUsed = new Map<string, number>();

  const parsingOf = (tokens: Tokens): VexParsing => {
    const add = (statement: Statement): void =>
      void statements.push({ statement, location: tokens.location });
    const resolve = (written: string, { inOperation }: { inOperation: boolean }): string => {
      const offset = CONTROL_REGISTER_NAMES.get(/^CR_(\w+)_ADDR$/.exec(written)?.[1] ?? "");
      if (offset !== undefined) registersUsed.set(written, offset);
      if (written !== ".") return symbols.reference(written);
      const name = symbols.anonymous();
      add({ kind: "here", name, inOperation });
      return name;
    };
    return {
      tokens,
      symbols,
      add,
      nameOf: (written) => resolve(written, { inOperation: false }),
      nameInOperation: (written) => resolve(written, { inOperation: true }),
    };
  };
  for (const tokens of tokenise(source)) {
    const parsing = parsingOf(tokens);
    locating(tokens.location, () => {
      while (!tokens.atEndOfLine) parseStatement(parsing, core);
    });
  }

  for (const [name, offset] of registersUsed) {
    const address = [{ number: BigInt(core.controlRegisterBase + offset) }];
    if (!symbols.isClaimed(name)) symbols.equate(name, address, { file: source.name });
  }
  return { statements, symbols };
}
