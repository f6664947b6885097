import type { Expression } from "../binary/expression.js";
import type { Binding, SectionKind } from "../binary/object-file.js";
import type { RelocationKind } from "../binary/relocation.js";
import { InputError } from "../support/errors.js";
import { decodeOutput, printable } from "../support/text.js";
import { unescape } from "./escapes.js";
import { parseExpression, parseWord, type Namer } from "./expression-parser.js";
import { unquoted, type Tokens } from "./lexer.js";
import type { DataStatement, Label } from "./statement.js";
import type { SymbolTable } from "./symbol-table.js";

/** What a directive parses its arguments with, and where it puts the outcome. */
export interface Parsing<Statement = DataStatement> {
  readonly tokens: Tokens;
  readonly symbols: SymbolTable;
  readonly nameOf: Namer;
  readonly add: (statement: Statement) => void;
}

export type Directive<Context = Parsing> = (parsing: Context) => void;

/** Each directive under all its names, which have blanks between them. */
export type DirectiveRows<Context = Parsing> = readonly (readonly [string, Directive<Context>])[];

/** Of two rows with the same name, the later counts. */
export const directivesOf = <Context>(
  rows: DirectiveRows<Context>,
): ReadonlyMap<string, Directive<Context>> =>
  new Map(
    rows.flatMap(([names, directive]) => names.split(/\s+/).map((name) => [name, directive])),
  );

export const word = ({ tokens, nameOf }: Parsing): Expression => parseWord(tokens, nameOf);
export const nextWord = (parsing: Parsing): Expression | undefined =>
  parsing.tokens.accept(",") ? word(parsing) : undefined;

export function symbolName({ tokens }: Parsing): string {
  const { kind, text } = tokens.peek();
  const isRegister = text.startsWith("$") && tokens.scan.syntax.reservesDollar;
  if (kind !== "name" || text === "." || isRegister) throw tokens.unexpected("a symbol");
  return tokens.take().text;
}

export function comma({ tokens }: Parsing): void {
  if (!tokens.accept(",")) throw tokens.unexpected('","');
}

export const list =
  <Context extends Parsing>(item: Directive<Context>): Directive<Context> =>
  (parsing) => {
    do item(parsing);
    while (parsing.tokens.accept(","));
  };

export const values = (size: RelocationKind): Directive =>
  list((parsing) => {
    const { tokens, nameOf, add } = parsing;
    const value = size === "data8" ? parseExpression(tokens, nameOf) : word(parsing);
    add({ kind: "value", size, value, count: tokens.accept(":") ? word(parsing) : undefined });
  });

export function stringBytes({ tokens }: Parsing): number[] {
  if (tokens.peek().kind !== "string") throw tokens.unexpected('a string in "quotes"');
  return unescape(tokens.take().text.slice(1, -1));
}

export const strings = (terminator: number[]): Directive =>
  list((parsing) => parsing.add({ kind: "bytes", bytes: stringBytes(parsing).concat(terminator) }));

const source: Directive = (parsing) =>
  parsing.tokens.scan.nameSource(printable(decodeOutput(Uint8Array.from(stringBytes(parsing)))));

/** Only `@function` has a meaning. GNU's assembler also spells it `%function` and `STT_FUNC`. */
const type: Directive = (parsing) => {
  const { tokens, symbols } = parsing;
  const name = symbolName(parsing);
  tokens.accept(",");
  if (!tokens.accept("@")) tokens.accept("%");
  if (/^(@?function|STT_FUNC)$/.test(tokens.peek().text))
    symbols.markFunction(name, tokens.location);
  tokens.skipRest();
};

export const bind = (binding: Binding): Directive =>
  list((parsing) => parsing.symbols.bind(symbolName(parsing), binding, parsing.tokens.location));

export const common =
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

export const padding =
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

export const ignored: Directive = ({ tokens }) => tokens.skipRest();

/** Those of the GNU assembler that mean the same for every family of cores. */
export const GNU_DIRECTIVES: DirectiveRows = [
  [".text", switchTo(".text")],
  [".data", switchTo(".data")],
  [".bss", switchTo(".bss")],
  [".section", section],
  [".global .globl", bind("global")],
  [".weak", bind("weak")],
  [".type", type],
  [".source", source],
  [".equ .set", equate],
  [".equiv", equateOnce],
  [".comm", common(false)],
  [".lcomm", common(true)],
  [".byte", values("data1")],
  [".short .half .hword .2byte", values("data2")],
  [".word .long .int .4byte", values("data4")],
  [".quad .8byte", values("data8")],
  [".ascii", strings([])],
  [".asciz .string", strings([0])],
  [".skip .space .zero", padding("skip")],
  [".fill", fill],
  [".balign", padding("align")],
  [".p2align", padding("alignToPower")],
  [".org", (parsing) => parsing.add({ kind: "origin", offset: word(parsing) })],
  [".extern .size .file .ident .loc .stabs .stabn .stabd", ignored],
];

/** `name = value`, which is `.set` by another spelling. */
export const parseAssignment: Directive = equate;

/** Takes `name:` or `1:`, if that is next. `name::` is global too. */
export function parseLabel({ tokens, symbols, add }: Parsing<Label>): boolean {
  const { kind, text } = tokens.peek();
  const colon = tokens.peek(1).text;
  if ((colon !== ":" && colon !== "::") || !(kind === "name" || /^\d+$/.test(text))) return false;
  tokens.take();
  tokens.take();
  const name = symbols.claimLabel(text, tokens.location);
  if (colon === "::") symbols.bind(name, "global", tokens.location);
  add({ kind: "label", name });
  return true;
}
