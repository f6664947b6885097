import type { ExpressionItem } from "../binary/expression.js";
import { InputError, type Location } from "../support/errors.js";
import { hex } from "../support/numbers.js";
import { normaliseText, printable, quote, type SourceText } from "../support/text.js";

export interface Token {
  readonly kind: "register" | "name" | "number" | "string" | "character" | "mark" | "end";
  readonly text: string;
  /** Its place in the text that it came from. */
  readonly at: number;
}

const END: Token = { kind: "end", text: "", at: 0 };

interface Pattern {
  readonly kind: Token["kind"] | "blank" | "comment";
  readonly pattern: RegExp;
}

/** How a dialect writes expressions. */
export interface Notation {
  /** The higher binds tighter. */
  readonly levelOf: ReadonlyMap<string, number>;
  /** What an operator comes to, in postfix order. */
  readonly itemsOf: (operator: string) => ExpressionItem[];
  /** Undefined for a reference to a label, such as `1b`. */
  readonly numberOf: (text: string) => bigint | undefined;
}

/** How a dialect writes comments, statements and expressions. */
export interface Syntax {
  /** The first that matches wins. Each has a pattern of its own, so that a match allocates nothing. */
  readonly patterns: readonly Pattern[];
  /** The marks that begin a comment, if they are the first of their line. */
  readonly lineComments: string;
  readonly separator: string;
  /** Finds the line, and perhaps the file, that a compiler's comment names. */
  readonly tag: RegExp;
  /** A name that starts with `$` is a register. */
  readonly reservesDollar: boolean;
  /** Default: that of the GNU assembler. */
  readonly notation?: Notation;
}

/** The text that is being split into lines. */
interface Scan {
  readonly text: string;
  readonly syntax: Syntax;
  /** Takes the file that the tags `## line 12` of the following lines refer to. */
  readonly nameSource: (file: string) => void;
}

/** The tokens of one line, and a position in them. */
export class Tokens {
  #next = 0;

  constructor(
    private readonly tokens: readonly Token[],
    readonly location: Location,
    readonly scan: Scan,
  ) {}

  /** The same line, as if it stood somewhere else. */
  movedTo(location: Location): Tokens {
    return new Tokens(this.tokens, location, this.scan);
  }

  /** Whether anything comes before the next token on its line. */
  get indented(): boolean {
    const { at } = this.peek();
    return at > 0 && this.scan.text[at - 1] !== "\n";
  }

  /** The text from the next token to the last. */
  get rest(): string {
    const last = this.tokens[this.tokens.length - 1];
    return this.atEndOfLine ? "" : this.scan.text.slice(this.peek().at, last.at + last.text.length);
  }

  peek(ahead = 0): Token {
    return this.tokens.at(this.#next + ahead) ?? END;
  }

  take(): Token {
    const token = this.peek();
    this.#next++;
    return token;
  }

  /** Takes the next token if it is the mark `text`. */
  accept(text: string): boolean {
    const { kind, text: found } = this.peek();
    if (kind !== "mark" || found !== text) return false;
    this.#next++;
    return true;
  }

  get atEndOfLine(): boolean {
    return this.#next >= this.tokens.length;
  }

  get atEndOfStatement(): boolean {
    const { kind, text } = this.peek();
    return kind === "end" || (kind === "mark" && text.startsWith(this.scan.syntax.separator));
  }

  /** Skips to the end of the statement. A `;` in parentheses, as in HP's `arg(…)`, is not that. */
  skipRest(): void {
    for (let depth = 0; !this.atEndOfLine; this.#next++) {
      const { text } = this.peek();
      if (text === ";;" || (text === this.scan.syntax.separator && depth <= 0)) return;
      if (text === "(") depth++;
      else if (text === ")") depth--;
    }
  }

  unexpected(wanted: string): InputError {
    const { text } = this.peek();
    const shown = text < " " ? `the control character ${hex(text.charCodeAt(0), 2)}` : quote(text);
    const found = this.atEndOfLine ? "the end of the line" : shown;
    return new InputError(`expected ${wanted}, but found ${found}`);
  }
}

/** Bounds every repeat in a pattern, since a run of megabytes overflows the matcher's stack. */
const MAX_WORD = 4096;
/** The blocks with letters. `\p{L}` would take longer to compile than a small file to assemble. */
const LETTERS = String.raw`A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u1fff\u3040-\ud7ff`;
const NAME = String.raw`[${LETTERS}_.?$][${LETTERS}\d_.?$]{0,${MAX_WORD}}`;
const QUOTED_NAME = `\`[^\`\\0-\\x1f]{1,${MAX_WORD}}\``;
const REGISTER = String.raw`\$?[rbl]\d{1,${MAX_WORD}}\.\d{1,${MAX_WORD}}(?![\w.?$])`;

/** A dialect's patterns. Its own registers, names and comments come on top of those that all share. */
export const patternsWith = (own: {
  register?: string;
  name?: string;
  comment: string;
}): Pattern[] =>
  Object.entries({
    blank: String.raw`[^\S\n]{1,${MAX_WORD}}|\\\n`,
    ...(own.register && { register: own.register }),
    name: [NAME, QUOTED_NAME, own.name ?? []].flat().join("|"),
    comment: String.raw`\/\*|\/\/|${own.comment}`,
    number: String.raw`\d\w{0,${MAX_WORD}}`,
    string: '"',
    character: String.raw`'(?:\\(?:x[\da-fA-F]{1,2}|[0-7]{1,3}|.)|[^\\\n])'?`,
    mark: String.raw`;;|::|<<|>>|<>|[<>=!]=|&&|\|\||[^]`,
  }).map(([kind, source]) => ({
    kind: kind as Pattern["kind"],
    pattern: new RegExp(source, "uy"),
  }));

const VEX: Syntax = {
  patterns: patternsWith({ register: REGISTER, comment: "#" }),
  lineComments: "",
  separator: ";",
  tag: /## line (\d{1,9})(?: of (.{1,4096}))?$/su,
  reservesDollar: true,
};

/** The pattern that matches at `at`. Its `lastIndex` is the end of the match. */
function patternAt(text: string, at: number, { patterns }: Syntax): Pattern {
  for (let index = 0; ; index++) {
    const { pattern } = patterns[index];
    pattern.lastIndex = at;
    if (pattern.test(text)) return patterns[index];
  }
}

const WHOLE_NAME = new RegExp(`^(?!${REGISTER}$)${NAME}$`, "u");

export const isSymbolName = (text: string): boolean =>
  WHOLE_NAME.test(text) && text !== "." && !text.startsWith("$");

/** A symbol as assembly must write it: in backquotes, if it could be taken for something else. */
export const spellSymbol = (name: string): string => (isSymbolName(name) ? name : `\`${name}\``);

/** The symbol that the text of a name token stands for. */
export const unquoted = (text: string): string => (text.startsWith("`") ? text.slice(1, -1) : text);

/** Where the tag at the end of a comment points, if there is one. */
function taggedLocation(comment: string, source: string, syntax: Syntax): Location | undefined {
  const tag = syntax.tag.exec(comment.trimEnd());
  return tag ? { file: printable(tag.at(2) ?? source), line: Number(tag[1]) } : undefined;
}

const isPadding = (tokens: readonly Token[]): boolean =>
  tokens.length === 1 ? tokens[0].text === ";;" : tokens.at(0)?.text === "xnop";

const LINE_MARKER = /^#\s*(?:line\s+)?(\d{1,9})\s+"([^"]*)"[\s\d]*$/;
const PREPROCESSOR =
  /^#(?:(?:include|define|undef|ifn?def|if|elif|else|endif|error)\b|[ \t]+include\s*["<])/;

const PREPROCESSOR_LINE = new RegExp(`^[ \\t]*${PREPROCESSOR.source.slice(1)}`, "m");

/** Whether a line is for the C preprocessor, which this lexer would refuse. */
export const hasPreprocessorLines = ({ text }: SourceText): boolean => PREPROCESSOR_LINE.test(text);

function endOfString(text: string, start: number): number {
  for (let at = start; at < text.length && text[at] !== "\n"; at++) {
    if (text[at] === '"') return at + 1;
    if (text[at] === "\\" && text[at + 1] !== "\n") at++;
  }
  return -1;
}

/**
 * Splits assembly into lines of tokens. Drops comments, but follows a preprocessor's `# 12 "file"`
 * markers and a compiler's `## line 12` tags.
 */
export function* tokenise(source: SourceText, syntax = VEX): Generator<Tokens> {
  const text = `${normaliseText(source.text)}\n`;
  let file = source.name;
  let line = 1;
  let tokens: Token[] = [];
  let location: Location = { file, line };
  let compiledFrom: string | undefined;
  let lastTag: Location | undefined;
  const scan: Scan = { text, syntax, nameSource: (name) => void (compiledFrom = name) };

  for (let at = 0; at < text.length;) {
    const { kind, pattern } = patternAt(text, at, syntax);
    let end = pattern.lastIndex;
    const found = text.slice(at, end);
    if (tokens.length === 0) location = { file, line };

    if (found === "\n") {
      // Empty bundles belong to the line of C that they wait for.
      if (lastTag && isPadding(tokens)) location = lastTag;
      if (tokens.length > 0) yield new Tokens(tokens, location, scan);
      tokens = [];
      line++;
    } else if (found === "/*") {
      end = text.indexOf("*/", end) + 2;
      if (end < 2) throw new InputError("this comment is never closed by */", { file, line });
      line += text.slice(at, end).split("\n").length - 1;
    } else if (kind === "comment" || (tokens.length === 0 && syntax.lineComments.includes(found))) {
      end = text.indexOf("\n", at);
      const tag =
        compiledFrom !== undefined &&
        tokens.length > 0 &&
        taggedLocation(text.slice(at, end), compiledFrom, syntax);
      if (tag) location = lastTag = tag;
      const directive = tokens.length === 0 ? text.slice(at, end) : "";
      const marker = LINE_MARKER.exec(directive);
      if (marker) [line, file] = [Number(marker[1]) - 1, printable(marker[2])];
      else if (PREPROCESSOR.test(directive)) {
        const problem = `${quote(directive.trim())} needs a C preprocessor, which a file named .s or .S gets; or use .equ for a constant`;
        throw new InputError(problem, location);
      }
    } else if (kind === "blank") line += found === "\\\n" ? 1 : 0;
    else {
      if (found.length > MAX_WORD) {
        const problem = `${quote(found)} is longer than ${MAX_WORD} characters`;
        throw new InputError(problem, { file, line });
      }
      if (found === "`")
        throw new InputError("a symbol in backquotes needs a name and a closing `", { file, line });
      if (kind === "string") end = endOfString(text, end);
      if (end < 0) throw new InputError('this string is never closed by "', { file, line });
      tokens.push({ kind, text: kind === "string" ? text.slice(at, end) : found, at });
    }
    at = end;
  }
  if (tokens.length > 0) yield new Tokens(tokens, location, scan);
}
