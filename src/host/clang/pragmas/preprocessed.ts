/** The output of the preprocessor as tokens, to be changed without moving any line. */
import { textOf } from "../../../compiler/frontend/cursor.js";
import type { Location } from "../../../support/errors.js";
import { PACKAGE_ROOT } from "../sources.js";

const TOKEN = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[\w$\x80-\uffff]+|<<|>>|->|\S/g;
const LINE_MARKER = /^# (\d+) ("(?:\\.|[^"\\])*")/;
const PRAGMA = /^\s*#pragma\b/;

export interface Piece {
  readonly text: string;
  readonly offset: number;
  readonly location: Required<Location>;
}

export interface PragmaLine extends Piece {
  /** The tokens after `#pragma`. */
  readonly words: readonly string[];
  /** The place of the token that follows it. */
  readonly before: number;
}

export interface Edit {
  readonly offset: number;
  readonly removes: number;
  readonly text: string;
}

export const inFrontOf = ({ offset }: Piece, text: string): Edit => ({ offset, removes: 0, text });

export const behind = (piece: Piece, text: string): Edit => ({
  offset: piece.offset + piece.text.length,
  removes: 0,
  text,
});

export const insteadOf = (piece: Piece, text: string): Edit => ({
  offset: piece.offset,
  removes: piece.text.length,
  text,
});

/** Line markers escape bytes in octal, and the IR in hexadecimal. */
function fileNamed(quoted: string): string {
  const hex = quoted.replace(/\\([0-7]{3}|.)/g, (_, code: string) => {
    const byte = code.length > 1 ? parseInt(code, 8) : code.charCodeAt(0);
    return `\\${byte.toString(16).padStart(2, "0")}`;
  });
  return textOf(hex).replace(PACKAGE_ROOT, "");
}

export class Preprocessed {
  readonly tokens: Piece[] = [];
  readonly pragmas: PragmaLine[] = [];
  readonly #closers = new Map<number, number>();
  /** For each token, the place of the innermost open bracket. */
  readonly #openers: (number | undefined)[] = [];
  readonly #blocks: (number | undefined)[] = [];

  constructor(readonly text: string) {
    let [file, line, start] = ["", 1, 0];
    for (const row of text.split("\n")) {
      const marker = LINE_MARKER.exec(row);
      const location = { file, line: line++ };
      if (marker) [file, line] = [fileNamed(marker[2]), Number(marker[1])];
      else if (PRAGMA.test(row)) {
        const words = row.replace(PRAGMA, "").match(TOKEN) ?? [];
        this.pragmas.push({
          text: row,
          offset: start,
          location,
          words,
          before: this.tokens.length,
        });
      } else if (!row.startsWith("#")) {
        for (const { 0: token, index } of row.matchAll(TOKEN))
          this.tokens.push({ text: token, offset: start + index, location });
      }
      start += row.length + 1;
    }
    this.#pairBrackets();
  }

  /** Empty outside the text. */
  word(at: number): string {
    return at >= 0 && at < this.tokens.length ? this.tokens[at].text : "";
  }

  /** The place behind a token or, for an opening bracket, behind its partner. */
  skip(at: number): number {
    return (this.#closers.get(at) ?? at) + 1;
  }

  /** The kind of bracket that a token is in, if any. */
  bracketAround(at: number): string {
    return this.word(this.#openers[at] ?? -1);
  }

  /** The place of the innermost brace that a token is in. */
  blockAround(at: number): number | undefined {
    return this.#blocks[at];
  }

  edited(edits: readonly Edit[]): string {
    let [result, done] = ["", 0];
    for (const edit of edits.toSorted((a, b) => a.offset - b.offset || a.removes - b.removes)) {
      result += this.text.slice(done, edit.offset) + edit.text;
      done = edit.offset + edit.removes;
    }
    return result + this.text.slice(done);
  }

  #pairBrackets(): void {
    const open: number[] = [];
    this.tokens.forEach(({ text }, at) => {
      const opener = open.at(-1);
      this.#openers.push(opener);
      this.#blocks.push(
        opener === undefined || this.word(opener) === "{" ? opener : this.#blocks[opener],
      );
      if (text === "(" || text === "[" || text === "{") open.push(at);
      else if (text === ")" || text === "]" || text === "}")
        this.#closers.set(open.pop() ?? at, at);
    });
  }
}
