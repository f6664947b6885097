import type { Expression } from "../binary/expression.js";
import type { Binding, SectionKind } from "../binary/object-file.js";
import type { RelocationKind } from "../binary/relocation.js";
import { InputError } from "../support/errors.js";
import { decodeOutput, printable } from "../support/text.js";
import { parseExpression, parseWord, type Namer } from "./expression-parser.js";
import { isSymbolName, unescape, unquoted, type Tokens } from "./lexer.js";
import type { Statement } from "./statement.js";
import type { SymbolTable } from "./symbol-table.js";

/** What a directive parses its arguments with, and where it puts the outcome. */
export interface Parsing {
  readonly tokens: Tokens;
  readonly symbols: SymbolTable;
  readonly nameOf: Namer;
  readonly nameInOperation: Namer;
  readonly add: (statement: Statement) => void;
}

type Directive = (parsing: Parsing) => void;

const word = ({ tokens, nameOf }: Parsing): Expression => parseWord(tokens, nameOf);
const nextWord = (parsing: Parsing): Expression | undefined =>
  parsing.tokens.accept(",") ? word(parsing) : undefined;

function symbolName({ tokens }: Parsing): string {
  const { kind, text } = tokens.peek();
  if (kind !== "name" || !(isSymbolName(text) || text !== unquoted(text)))
    throw tokens.unexpected("a symbol");
  return tokens.take().text;
}

function comma({ tokens }: Parsing): void {
  if (!tokens.accept(",")) throw tokens.unexpected('","');
}

const list =
  (item: Directive): Directive =>
  (parsing) => {
    do item(parsing);
    while (parsing.tokens.accept(","));
  };

const values = (size: RelocationKind): Directive =>
  list((parsing) => {
    const { tokens, nameOf, add } = parsing;
    const value = size === "data8" ? parseExpression(tokens, nameOf) : word(parsing);
    add({ kind: "value", size, value, count: tokens.accept(":") ? word(parsing) : undefined });
  });

function stringBytes({ tokens }: Parsing): number[] {
  if (tokens.peek().kind !== "string") throw tokens.unexpected('a string in "quotes"');
  return unescape(tokens.take().text.slice(1, -1));
}

const strings = (terminator: number[]): Directive =>
  list((parsing) => parsing.add({ kind: "bytes", bytes: stringBytes(parsing).concat(terminator) }));

const source: Directive = (parsing) =>
  parsing.tokens.nameSource(printable(decodeOutput(Uint8Array.from(stringBytes(parsing)))));

/** Only `@function` has a meaning. GNU's assembler also spells it `%function` and `STT_FUNC`. */
const type: Directive = (parsing) => {
  const { tokens, symbols } = parsing;
  const name = symbolName(parsing);
  tokens.accept(",");
  if (!tokens.accept("@")) tokens.accept("%");
  if (/^(function|STT_FUNC)$/.test(tokens.peek().text)) symbols.markFunction(name, tokens.location);
  tokens.skipRest();
};

const bind = (binding: Binding): Directive =>
  list((parsing) => parsing.symbols.bind(symbolName(parsing), binding, parsing.tokens.location));

const common =
  (local: boolean): Directive =>
  (parsing) => {
    const { symbols, tokens } = parsing;
    const name = symbols.claim(symbolName(parsing), tokens.location);
    comma(parsing);
    parsing.add({ kind: "common", name, local, size: word(parsing), align: nextWord(parsing) });
  };

function contentsOf(name: string, flags: string): SectionKind {
  if (/^\.(text|init|fini)\b/.test(name) || flags.includes("x")) return "code";
  return /^\.s?bss\b/.test(name) ? "bss" : "data";
}

const switchTo =
  (name: string): Directive =>
  ({ add }) =>
    add({ kind: "section", name, contents: contentsOf(name, "") });

const section: Directive = (parsing) => {
  const { tokens, add } = parsing;
  const name = unquoted(symbolName(parsing));
  const flags = tokens.accept(",") && tokens.peek().kind === "string" ? tokens.take().text : "";
  tokens.skipRest();
  add({ kind: "section", name, contents: contentsOf(name, flags) });
};

const equate: Directive = (parsing) => {
  const { tokens, symbols, nameOf } = parsing;
  const name = symbolName(parsing);
  if (!tokens.accept("=")) comma(parsing);
  symbols.equate(name, parseExpression(tokens, nameOf), tokens.location);
};

const equateOnce: Directive = (parsing) => {
  parsing.symbols.refuseClaimed(parsing.tokens.peek().text);
  equate(parsing);
};

const padding =
  (kind: "skip" | "align" | "alignToPower"): Directive =>
  (parsing) =>
    parsing.add({ kind, amount: word(parsing), fill: nextWord(parsing) });

const fill: Directive = (parsing) => {
  const count = word(parsing);
  const bytes = parsing.symbols.requireConstant(
    nextWord(parsing) ?? [{ number: 1n }],
    "the size",
    [1, 8],
  );
  if (bytes & (bytes - 1)) throw new InputError("the size must be 1, 2, 4 or 8");
  const value = nextWord(parsing) ?? [{ number: 0n }];
  parsing.add({ kind: "value", size: `data${bytes}` as RelocationKind, value, count });
};

/** HP's compiler marks every function so, and gives only some a `.type`. */
const entry: Directive = ({ tokens, symbols }) => {
  let hasArguments = true;
  for (let at = 0; tokens.peek(at).kind !== "end"; at++) {
    if (tokens.peek(at).text === "arg" && tokens.peek(at + 2).text === ")") hasArguments = false;
  }
  symbols.expectFunction({ hasArguments });
  tokens.skipRest();
};

const version: Directive = ({ tokens, add }) => {
  add({ kind: "fromHp" });
  tokens.skipRest();
};

const ignored: Directive = ({ tokens }) => tokens.skipRest();

const TABLE: readonly (readonly [names: string, directive: Directive])[] = [
  [".text", switchTo(".text")],
  [".data", switchTo(".data")],
  [".bss", switchTo(".bss")],
  [".section", section],
  [".global .globl", bind("global")],
  [".weak", bind("weak")],
  [".type", type],
  [".source", source],
  [".generic", ({ add }) => add({ kind: "generic" })],
  [".equ .set", equate],
  [".equiv", equateOnce],
  [".comm", common(false)],
  [".lcomm", common(true)],
  [".byte .data1", values("data1")],
  [".short .half .hword .2byte .data2", values("data2")],
  [".word .long .int .4byte .data4 .real4", values("data4")],
  [".quad .8byte .data8 .real8", values("data8")],
  [".ascii", strings([])],
  [".asciz .string", strings([0])],
  [".skip .space .zero", padding("skip")],
  [".fill", fill],
  [".align .balign", padding("align")],
  [".p2align", padding("alignToPower")],
  [".org", (parsing) => parsing.add({ kind: "origin", offset: word(parsing) })],
  [".entry", entry],
  [".proc .endp .call .return .setjmp .longjmp .trace .import .extern .local .end", ignored],
  [".sversion", version],
  [".comment .rta .size .file .ident .loc .stabs .stabn .stabd", ignored],
];

export const DIRECTIVES: ReadonlyMap<string, Directive> = new Map(
  TABLE.flatMap(([names, directive]) => names.split(" ").map((name) => [name, directive])),
);

/** `name = value`, which is `.set` by another spelling. */
export const parseAssignment: Directive = equate;
