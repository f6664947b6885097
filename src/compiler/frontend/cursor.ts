import { InputError } from "../../support/errors.js";
import { quote } from "../../support/text.js";

const TOKEN = /[c%@!$]?"[^"]*"|[%@!#$]?[-+\w.$]+|\S/g;
const CLOSERS: Readonly<Record<string, string | undefined>> = { "(": ")", "[": "]", "{": "}" };

/** A position in the tokens of one line of LLVM IR. */
export class Cursor {
  readonly #tokens: readonly string[];
  #next = 0;

  constructor(line: string) {
    this.#tokens = line.match(TOKEN) ?? [];
  }

  /** Empty at the end. */
  peek(ahead = 0): string {
    return this.#tokens.at(this.#next + ahead) ?? "";
  }

  take(): string {
    if (this.#next >= this.#tokens.length) throw this.unexpected("more");
    return this.#tokens[this.#next++];
  }

  accept(token: string): boolean {
    if (this.peek() !== token) return false;
    this.#next++;
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token)) throw this.unexpected(quote(token));
  }

  number(): number {
    if (!/^\d+$/.test(this.peek())) throw this.unexpected("a number");
    return Number(this.take());
  }

  /** Takes the next tokens while they are among `words`, and returns them. */
  takeAll(words: ReadonlySet<string>): string[] {
    const taken: string[] = [];
    while (words.has(this.peek())) taken.push(this.take());
    return taken;
  }

  /** Items with commas between them, up to and with `closer`. */
  list<T>(closer: string, item: (index: number) => T): T[] {
    const items: T[] = [];
    while (!this.accept(closer)) {
      if (items.length > 0) this.expect(",");
      items.push(item(items.length));
    }
    return items;
  }

  /** Skips a token or, at a bracket, all up to its partner. */
  skip(): void {
    const closer = CLOSERS[this.take()];
    while (closer && !this.accept(closer)) this.skip();
  }

  /** Whether `keyword` is in the rest of the line. */
  holds(keyword: string): boolean {
    return this.#tokens.includes(keyword, this.#next);
  }

  /** The token behind `keyword`, if that is in the rest of the line. */
  after(keyword: string): string | undefined {
    const at = this.#tokens.indexOf(keyword, this.#next);
    return at < 0 ? undefined : this.#tokens[at + 1];
  }

  /** The last token before the `closer` of the bracket that it is in. */
  lastBefore(closer: string): string {
    const start = this.#next;
    while (this.peek() !== closer) this.skip();
    const last = this.peek(-1);
    this.#next = start;
    return last;
  }

  unexpected(wanted: string): InputError {
    const found = this.peek() ? quote(this.peek()) : "the end of the line";
    return new InputError(
      `cannot read Clang's IR for this: expected ${wanted}, but found ${found}`,
    );
  }
}

/** The bytes of a quoted token, in which `\5C` is a byte. */
export function bytesOf(token: string): Uint8Array {
  const bytes = new Uint8Array(token.length);
  let length = 0;
  for (let at = token.indexOf('"') + 1; at < token.length - 1; at++) {
    if (token[at] !== "\\") bytes[length++] = token.charCodeAt(at);
    else if (token[++at] === "\\") bytes[length++] = 0x5c;
    else bytes[length++] = parseInt(token.slice(at, ++at + 1), 16);
  }
  return bytes.slice(0, length);
}

export const textOf = (token: string): string => new TextDecoder().decode(bytesOf(token));

/** The symbol that a token such as `@main` names. LLVM's private ones get the prefix of local labels. */
export function symbolName(token: string): string {
  const name = token[1] === '"' ? textOf(token).replace("\x01", "") : token.slice(1);
  return /^[.\d]/.test(name) ? `.L${name}` : name;
}

/** The symbol for a block whose address is taken, from tokens such as `@main` and `%12`. */
export const blockLabel = (owner: string, block: string): string =>
  `.L${symbolName(owner)}.address${block.slice(1)}`;

export function unsupported(what: string, remedy: string): InputError {
  return new InputError(`${what} is not supported; ${remedy}`);
}

export const inlineAssembly = (): InputError =>
  unsupported("inline assembly", "put the code in a .s or .S file, and call it");
