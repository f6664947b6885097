/** The assembly of TI's tools, as far as hand-written code uses it. */
import type { BinaryOperator, ExpressionItem } from "../../binary/expression.js";
import { MADE_UP } from "../../binary/object-file.js";
import { InputError } from "../../support/errors.js";
import { quote } from "../../support/text.js";
import { bind, comma, common, directivesOf, GNU_DIRECTIVES, ignored, list } from "../directives.js";
import {
  nextWord,
  padding,
  parseAssignment,
  stringBytes,
  symbolName,
  values,
  word,
} from "../directives.js";
import type { Directive } from "../directives.js";
import { levelsOf, numberOf, parseExpression } from "../expression-parser.js";
import { unquoted, type Notation, type Syntax } from "../lexer.js";
import { enterSection, type C62xParsing, type Dialect, type FileState } from "./dialect.js";
import { GNU_SYNTAX, sectionName, SHARED_DIRECTIVES, switchTo } from "./gnu-dialect.js";
import { TI_MACROS } from "./macros.js";
import { isRegister } from "./operand-parser.js";
import { isMnemonic } from "./spellings.js";

type Own = Directive<C62xParsing>;

const SUFFIXES: readonly (readonly [RegExp, prefix: string])[] = [
  [/^[\da-f]+h$/i, "0x"],
  [/^[01]+b$/i, "0b"],
  [/^[0-7]+q$/i, "0"],
];

/** The precedence of C, and 1 for a comparison that holds. */
const NOTATION: Notation = {
  levelOf: levelsOf("||", "&&", "|", "^", "&", "= == !=", "< <= > >=", "<< >>", "+ -", "* / %"),
  itemsOf(operator): ExpressionItem[] {
    const binary = (operator === "=" ? "==" : operator) as BinaryOperator;
    return /^([=!]=|[<>]=?)$/.test(binary) ? [{ binary }, { unary: "negate" }] : [{ binary }];
  },
  numberOf(text) {
    const prefix = SUFFIXES.find(([pattern]) => pattern.test(text))?.[1];
    return numberOf(prefix ? prefix + text.slice(0, -1) : text);
  },
};

const SYNTAX: Syntax = { ...GNU_SYNTAX, notation: NOTATION };

function scoped(written: string, { block }: FileState): string {
  if (written === "$") return ".";
  return /^\$\d$|\?$/.test(written) ? `${written}${MADE_UP}${block}` : written;
}

/** These align themselves, and the label on their line. */
const SIZES = new Map(
  Object.entries({
    2: ".half .uhalf .short .ushort",
    4: ".word .uword .int .uint .long .ulong .float",
    8: ".double",
  }).flatMap(([bytes, names]) => names.split(" ").map((name) => [name, Number(bytes)])),
);
const namesOfSize = (bytes: number): string =>
  [...SIZES].flatMap(([name, size]) => (size === bytes && name !== ".float" ? name : [])).join(" ");

function alignData({ tokens, add }: C62xParsing): void {
  const bytes = SIZES.get(tokens.peek().text.toLowerCase());
  if (bytes) add({ kind: "align", amount: [{ number: BigInt(bytes) }] });
}

function reserve(parsing: C62xParsing, written: string, section: string): void {
  const { symbols, tokens, add } = parsing;
  const name = symbols.claim(written, tokens.location);
  comma(parsing);
  add({
    kind: "common",
    name,
    local: true,
    section,
    size: word(parsing),
    align: nextWord(parsing),
  });
  if (tokens.accept(","))
    throw new InputError(
      "a bank offset is not supported; align to 8 bytes, and add the offset to the symbol",
    );
}

/** The directives whose label is the name that they define. */
const NAMING = new Map<string, (parsing: C62xParsing, name: string) => void>([
  [".set", equate],
  [".equ", equate],
  [".usect", (parsing, name) => reserve(parsing, name, sectionName(parsing.tokens))],
]);

function equate({ symbols, tokens, nameOf }: C62xParsing, name: string): void {
  symbols.equate(name, parseExpression(tokens, nameOf), tokens.location);
}

function isLabel({ tokens }: C62xParsing): boolean {
  const [{ kind, text }, next] = [tokens.peek(), tokens.peek(1).text];
  if (kind !== "name") return false;
  if (next === ":" || NAMING.has(next.toLowerCase())) return true;
  if (tokens.indented || text.startsWith(".")) return false;
  const isInstruction = (own: string): boolean => isMnemonic(own.split(".")[0].toUpperCase());
  const isStatement = /^\.(?![lsmd]([12]|x|$))|^\[$/i.test(next) || isInstruction(next);
  if (!isInstruction(text) || isStatement) return true;
  throw new InputError(
    `${quote(text)} starts in column 1, where TI's syntax has labels; indent the instruction, or give the label a colon`,
  );
}

function parseLabel(parsing: C62xParsing): boolean {
  const { tokens, symbols, file, add } = parsing;
  const label = isLabel(parsing) ? tokens.take() : undefined;
  if (label && (label.text === "$" || isRegister(label))) {
    const what = label.text === "$" ? "the current address" : "a register";
    throw new InputError(
      `this label stands for ${label.text}, which is ${what}; choose another name`,
    );
  }
  const written = label && scoped(label.text, file);
  if (label) tokens.accept(":");
  // The label of a debugger's entry is no place in the program.
  if (label && tokens.peek().text.startsWith(".dw")) return true;
  const naming = NAMING.get(tokens.peek().text.toLowerCase());
  if (naming && written !== undefined) {
    tokens.take();
    naming(parsing, written);
    if (!tokens.atEndOfLine) throw tokens.unexpected("the end of the line");
    return true;
  }
  alignData(parsing);
  if (written !== undefined)
    add({ kind: "label", name: symbols.claimLabel(written, tokens.location) });
  return written !== undefined;
}

/** Each a string or a byte. */
const bytes = list((parsing: C62xParsing) => {
  const { tokens, add } = parsing;
  if (tokens.peek().kind === "string") add({ kind: "bytes", bytes: stringBytes(parsing) });
  else add({ kind: "value", size: "data1", value: word(parsing) });
});

const terminated: Own = (parsing) => {
  bytes(parsing);
  parsing.add({ kind: "bytes", bytes: [0] });
};

/** TI's compiler writes all data so. */
const field: Own = (parsing) => {
  const value = parseExpression(parsing.tokens, parsing.nameOf);
  const bits = parsing.symbols.requireConstant(
    nextWord(parsing) ?? [{ number: 32n }],
    "the width",
    [1, 64],
  );
  const size = (["data1", "data2", "data4", "data8"] as const).find((_, at) => bits === 8 << at);
  if (!size)
    throw new InputError(`only fields of 8, 16, 32 or 64 bits are supported, but this has ${bits}`);
  parsing.add({ kind: "value", size, value });
};

const section: Own = (parsing) => {
  const name = sectionName(parsing.tokens);
  enterSection(parsing, { name, contents: /^\.text\b/.test(name) ? "code" : "data" });
};

/** Without a size it aligns to a byte. */
const align: Own = (parsing) => {
  if (!parsing.tokens.atEndOfLine) padding("align")(parsing);
};

const newBlock: Own = ({ file }) => {
  file.block++;
};

const compilerOptions: Own = ({ tokens, file }) => {
  const order = /--endian=(big|little)/.exec(tokens.rest)?.[1];
  if (order === "big" || order === "little") file.endian = order;
  tokens.skipRest();
};

const LINEAR = /^\.(c?proc|endproc|reg|rega|regb|trip|return|call|no_mdep|mdep|mptr)$/;

export const TI: Dialect = {
  syntax: SYNTAX,
  directives: directivesOf<C62xParsing>([
    ...GNU_DIRECTIVES.filter(([names]) => /\.(weak|org|file)\b/.test(names)),
    ...SHARED_DIRECTIVES,
    [".text", switchTo(".text")],
    [".data", switchTo(".data")],
    [".sect", section],
    [".bss", (parsing) => reserve(parsing, unquoted(symbolName(parsing)), ".bss")],
    [".global .globl .def .ref", bind("global")],
    [".common .nearcommon .farcommon", common(false)],
    [".set .equ", parseAssignment],
    [".byte .ubyte .char .uchar .string", bytes],
    [".cstring", terminated],
    [".field .bits", field],
    [namesOfSize(2), values("data2")],
    [namesOfSize(4), values("data4")],
    [".space", padding("skip")],
    [".align", align],
    [".newblock", newBlock],
    [".compiler_opts", compilerOptions],
    [
      ".title .page .width .length .tab .option .clink .retain .retainrefs .asmfunc .endasmfunc .elfsym .battr",
      ignored,
    ],
    [".nocmp .symdepend .mmsg .sym .func .endfunc .line .block .endblock", ignored],
  ]),
  ignores: /^\.(dw\w+|(m|dr|fc|ss)?(no)?list)$/,
  macros: TI_MACROS,
  parseLabel,
  scoped,
  hintFor(directive) {
    if (LINEAR.test(directive))
      return "it belongs to linear assembly, which needs TI's assembly optimiser";
    if (/^\.(include|copy|mlib|cdecls)$/.test(directive))
      return "other files are not read; put their text here";
    if (/^\.(struct|union|tag|bes)$/.test(directive))
      return "it is not supported; use .byte, .half, .word and .space";
    if (directive === ".usect") return "it needs a label in front of it";
    return /^\.(section|type|size|ascii|asciz|skip|zero|comm|rept|c6xabi_attribute)$/.test(
      directive,
    )
      ? "it belongs to GNU's syntax, which a file named .s gets"
      : undefined;
  },
};
