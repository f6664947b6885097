/** The assembly of GNU as, which GCC and our own compiler write. */
import type { SectionKind } from "../../binary/object-file.js";
import { InputError } from "../../support/errors.js";
import { quote } from "../../support/text.js";
import { comma, common, directivesOf, GNU_DIRECTIVES, ignored, list } from "../directives.js";
import {
  padding,
  parseLabel,
  symbolName,
  type Directive,
  type DirectiveRows,
} from "../directives.js";
import { parseExpression } from "../expression-parser.js";
import { patternsWith, unquoted, type Syntax, type Tokens } from "../lexer.js";
import { enterSection, type C62xParsing, type Dialect } from "./dialect.js";
import { GNU_MACROS } from "./macros.js";

type Own = Directive<C62xParsing>;

/** Any other `@` separates two statements. */
const TYPES = "function|object|notype|progbits|nobits|note|(?:pre)?init_array|fini_array";

export const GNU_SYNTAX: Syntax = {
  patterns: patternsWith({ comment: ";", name: String.raw`@(?:${TYPES})\b(?!:)` }),
  lineComments: "#*",
  separator: "@",
  tag: /;; line (\d{1,9})(?: of (.{1,4096}))?$/su,
  reservesDollar: false,
};

const UNLOADED =
  /^\.(z?debug|comment|note|stab|eh_frame|gcc_except_table|c6xabi\.|gnu\.(lto|debuglto)_|GCC\.)/;
const EXCEPTION_TABLE = ".c6xabi.extab";

function contentsOf(name: string, flags: string): SectionKind | undefined {
  if (UNLOADED.test(name)) return undefined;
  if (/^\.(text|init|fini|vectors)\b/.test(name) || /^, *"\w*x/.test(flags)) return "code";
  return /^\.(bss|far)\b/.test(name) || /[@%]nobits/.test(flags) ? "bss" : "data";
}

/** In quotes, or all that is written without a blank, as in `.note.GNU-stack` or `.text:_main`. */
export function sectionName(tokens: Tokens): string {
  const { kind, at } = tokens.peek();
  let { text } = tokens.peek();
  if (kind !== "name" && (kind !== "string" || text.length === 2))
    throw tokens.unexpected("the name of a section");
  tokens.take();
  if (kind === "string") return text.slice(1, -1);
  while (
    !tokens.atEndOfStatement &&
    tokens.peek().at === at + text.length &&
    tokens.peek().text !== ","
  )
    text += tokens.take().text;
  return unquoted(text);
}

export const switchTo =
  (name: string): Own =>
  (parsing) =>
    enterSection(parsing, { name, contents: contentsOf(name, "") });

const section: Own = (parsing) => {
  const { tokens } = parsing;
  const name = sectionName(tokens);
  enterSection(parsing, { name, contents: contentsOf(name, tokens.rest) });
  tokens.skipRest();
};

const pushSection: Own = (parsing) => {
  parsing.file.pushed.push(parsing.file.section);
  section(parsing);
};

const popSection: Own = (parsing) => {
  const pushed = parsing.file.pushed.pop();
  if (!pushed) throw new InputError("no .pushsection comes before this .popsection");
  enterSection(parsing, pushed);
};

const previous: Own = (parsing) => enterSection(parsing, parsing.file.previous);

/** Ends a function's unwinding tables, which nothing here reads. */
const endProcedure: Own = (parsing) => {
  if (parsing.file.section.name === EXCEPTION_TABLE) previous(parsing);
};

export const SECTION_DIRECTIVES = directivesOf<C62xParsing>([
  [".text", switchTo(".text")],
  [".data", switchTo(".data")],
  [".bss", switchTo(".bss")],
  [".section", section],
  [".pushsection", pushSection],
  [".popsection", popSection],
  [".previous", previous],
  [".handlerdata", switchTo(EXCEPTION_TABLE)],
  [".endp", endProcedure],
]);

const leb128 = (signed: boolean): Own =>
  list(({ tokens, nameOf, add }) =>
    add({ kind: "leb128", signed, value: parseExpression(tokens, nameOf) }),
  );

const FLOAT = /^[-+]?\s*(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?(?![\w.])/i;

const floats = (size: "data4" | "data8"): Own =>
  list(({ tokens, add }) => {
    const [{ at }, text] = [tokens.peek(), FLOAT.exec(tokens.rest.slice(0, 200))?.[0]];
    if (!text) throw tokens.unexpected("a number such as 1.5 or -2e3");
    while (!tokens.atEndOfLine && tokens.peek().at < at + text.length) tokens.take();
    const [view, value] = [new DataView(new ArrayBuffer(8)), Number(text.replace(/\s/g, ""))];
    if (size === "data4") view.setFloat32(4, value);
    else view.setFloat64(0, value);
    add({ kind: "value", size, value: [{ number: view.getBigInt64(0) }] });
  });

const weakReference: Own = (parsing) => {
  const { symbols, tokens } = parsing;
  const alias = symbolName(parsing);
  comma(parsing);
  const target = unquoted(symbolName(parsing));
  if (!symbols.isClaimed(target)) symbols.bind(target, "weak", tokens.location);
  symbols.equate(alias, [{ symbol: target }], tokens.location);
};

const architecture: Own = ({ tokens }) => {
  const name = tokens.rest;
  if (name.toLowerCase() !== "c62x")
    throw new InputError(
      `this file is for ${quote(name)}, but the machine is a C62x; compile with -march=c62x`,
    );
  tokens.skipRest();
};

const end: Own = ({ file, tokens }) => {
  file.ended = true;
  tokens.skipRest();
};

const endian: Own = ({ tokens, file }) => {
  const { text } = tokens.peek();
  if (text !== "big" && text !== "little") throw tokens.unexpected("big or little");
  file.endian = text;
  tokens.take();
};

/** Those that files in TI's syntax have too. */
export const SHARED_DIRECTIVES: DirectiveRows<C62xParsing> = [
  [".float .single", floats("data4")],
  [".endian", endian],
  [".double", floats("data8")],
  [".end", end],
];

export const GNU: Dialect = {
  syntax: GNU_SYNTAX,
  directives: directivesOf<C62xParsing>([
    ...GNU_DIRECTIVES,
    ...SECTION_DIRECTIVES,
    ...SHARED_DIRECTIVES,
    [".align", padding("alignToPower")],
    [".local", list((parsing) => void parsing.file.locals.add(symbolName(parsing)))],
    [
      ".comm .nearcomm .scomm",
      (parsing) => common(parsing.file.locals.has(parsing.tokens.peek().text))(parsing),
    ],
    [".uleb128", leb128(false)],
    [".sleb128", leb128(true)],
    [".weakref", weakReference],
    [".arch", architecture],
    [
      ".c6xabi_attribute .gnu_attribute .nocmp .hidden .internal .protected .loc_mark_labels",
      ignored,
    ],
    [".cantunwind .personality .personalityindex", ignored],
  ]),
  ignores: /^\.cfi_/,
  macros: GNU_MACROS,
  parseLabel,
  scoped: (written) => written,
  hintFor: (directive) =>
    /^\.(def|ref|sect|usect|asg|eval|loop|cstring|title)$/.test(directive)
      ? "it belongs to TI's syntax, which a file named .asm gets"
      : directive === ".include"
        ? "use #include, for the C preprocessor"
        : undefined,
};
