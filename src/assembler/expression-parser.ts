import type {
  BinaryOperator,
  Expression,
  ExpressionItem,
  UnaryOperator,
} from "../binary/expression.js";
import { InputError } from "../support/errors.js";
import { quote } from "../support/text.js";
import { unescape } from "./escapes.js";
import type { Notation, Tokens } from "./lexer.js";

export const MAX_NESTING = 256;

/** Turns a name, `.` or a reference such as `1b` into the symbol that it stands for here. */
export type Namer = (written: string) => string;

/** Takes the levels loosest first, each with blanks between its operators. */
export const levelsOf = (...levels: string[]): Notation["levelOf"] =>
  new Map(levels.flatMap((all, level) => all.split(" ").map((operator) => [operator, level])));

/** Unlike C's, the GNU assembler's bitwise operators bind tighter than sums. */
const GNU: Notation = {
  levelOf: levelsOf("||", "&&", "== != <> < <= > >=", "+ -", "| & ^", "* / % << >>"),
  itemsOf: (operator) => [{ binary: operator as BinaryOperator }],
  numberOf: (text) => (/^\d+[bf]$/.test(text) ? undefined : numberOf(text)),
};

const UNARY = new Map<string, UnaryOperator>([
  ["-", "negate"],
  ["~", "~"],
  ["!", "!"],
]);

export function numberOf(text: string): bigint {
  const match = /^(?:(0x[\da-f]+|0b[01]+|[1-9]\d*)|0([0-7]*))u?l{0,2}$/i.exec(text);
  if (!match)
    throw new InputError(`${quote(text)} is no number; write it as 12, 0xc, 014 or 0b1100`);
  const value = text.length > 80 ? 1n << 64n : BigInt(match.at(1) ?? `0o0${match[2]}`);
  if (value >> 64n) throw new InputError(`${quote(text)} does not fit in 64 bits`);
  return value;
}

function characterOf(text: string): bigint {
  const bytes = unescape(text.slice(1).replace(/(?<=^(?:[^\\]|\\.+?))'$/u, ""));
  if (bytes.length !== 1) throw new InputError(`${text} is more than one byte; write its number`);
  return BigInt(bytes[0]);
}

class ExpressionParser {
  readonly items: ExpressionItem[] = [];
  readonly #notation: Notation;
  #depth = 0;

  constructor(
    private readonly tokens: Tokens,
    private readonly nameOf: Namer,
  ) {
    this.#notation = tokens.scan.syntax.notation ?? GNU;
  }

  parseFrom(level: number): void {
    this.#parseOperand();
    for (;;) {
      const { kind, text } = this.tokens.peek();
      const own = kind === "mark" ? this.#notation.levelOf.get(text) : undefined;
      if (own === undefined || own < level) return;
      this.tokens.take();
      this.parseFrom(own + 1);
      this.items.push(...this.#notation.itemsOf(text));
    }
  }

  #parseOperand(): void {
    const { tokens, items } = this;
    const { kind, text } = tokens.peek();
    if (kind === "mark" && (text === "(" || text === "+" || UNARY.has(text)))
      return this.#parseNested();
    if (kind === "name" && text.startsWith("$") && tokens.scan.syntax.reservesDollar) {
      throw new InputError(`unknown register ${quote(text)}; write $r0.N, $b0.N or $l0.0`);
    }
    const number = kind === "number" ? this.#notation.numberOf(text) : undefined;
    if (number !== undefined) items.push({ number });
    else if (kind === "name" || kind === "number") items.push({ symbol: this.nameOf(text) });
    else if (kind === "character") items.push({ number: characterOf(text) });
    else throw tokens.unexpected("a number or a symbol");
    tokens.take();
  }

  #parseNested(): void {
    if (++this.#depth > MAX_NESTING) {
      throw new InputError(`the expression is nested more than ${MAX_NESTING} deep`);
    }
    const { text } = this.tokens.take();
    if (text === "(") {
      this.parseFrom(0);
      if (!this.tokens.accept(")")) throw this.tokens.unexpected('")"');
    } else {
      this.#parseOperand();
      const unary = UNARY.get(text);
      if (unary) this.items.push({ unary });
    }
    this.#depth--;
  }
}

export function parseExpression(tokens: Tokens, nameOf: Namer): Expression {
  const parser = new ExpressionParser(tokens, nameOf);
  parser.parseFrom(0);
  return parser.items;
}

/** An expression for a field of 32 bits. Results wrap, but a number that is too long is a mistake. */
export function parseWord(tokens: Tokens, nameOf: Namer): Expression {
  const expression = parseExpression(tokens, nameOf);
  const [first] = expression;
  if (expression.length <= 2 && "number" in first && first.number >> 32n) {
    throw new InputError(`0x${first.number.toString(16)} does not fit in 32 bits`);
  }
  return expression;
}
