import { CONTROL_REGISTER_NAMES } from "../../isa/vex/control-registers.js";
import { InputError } from "../../support/errors.js";
import { hex, parseInteger } from "../../support/numbers.js";
import { suggestion } from "../../support/suggest.js";
import { quote } from "../../support/text.js";

const LARGEST_WORD = 0xffff_ffff;

const CONSTANTS = new Map(
  Object.entries({
    ...{ CCR_IEN: 0, CCR_IEN_C: 1, CCR_RFT: 2, CCR_RFT_C: 3 },
    ...{ DCRC_DBG_EXT: 0x08, DCRC_BREAK: 0x09, DCRC_STEP: 0x0a, DCRC_RESUME: 0x0c },
    ...{ DCRC_DBG_INT: 0x10, DCRC_RESET: 0x80, DCRC_RESET_DBG: 0x88, DCRC_RESET_BREAK: 0x89 },
  }),
);

/** The value of a `CR_` name, with the control registers at `base`. */
export function namedValue(word: string, base: number): number {
  const name = /^CR_(.*)/.exec(word.toUpperCase())?.[1] ?? "";
  const offset = CONTROL_REGISTER_NAMES.get(name);
  const value = offset === undefined ? CONSTANTS.get(name) : base + offset;
  if (value !== undefined) return value;
  const known = [...CONTROL_REGISTER_NAMES.keys(), ...CONSTANTS.keys()].map((own) => `CR_${own}`);
  throw new InputError(`${quote(word)} is no number and no CR_ name${suggestion(word, known)}`);
}

/** The words of one command, taken from left to right. */
export class Arguments {
  #rest: string;

  constructor(text: string) {
    this.#rest = text.trim();
  }

  get isEmpty(): boolean {
    return this.#rest === "";
  }

  /** All that is left, as written. */
  rest(what: string): string {
    const rest = this.#rest;
    if (rest === "") throw new InputError(`${what} is missing`);
    this.#rest = "";
    return rest;
  }

  word(what: string): string {
    const rest = this.rest(what);
    const [word] = rest.split(/\s/, 1);
    this.#rest = rest.slice(word.length).trimStart();
    return word;
  }

  /** Takes the next word if it is `keyword`. */
  accept(keyword: string): boolean {
    const matches = this.#rest.split(/\s/, 1)[0].toLowerCase() === keyword.toLowerCase();
    if (matches) this.word(keyword);
    return matches;
  }

  keyword<const Keyword extends string>(what: string, choices: readonly Keyword[]): Keyword {
    const found = choices.find((choice) => this.accept(choice));
    if (found) return found;
    const word = this.word(`${what} (${choices.join(", ")})`);
    throw new InputError(`unknown ${what} ${quote(word)}${suggestion(word, choices)}`);
  }

  /** A number up to `largest`, or else an unsigned word, into which a negative number wraps. */
  number(what: string, largest = LARGEST_WORD): number {
    const word = this.word(what);
    const value = parseInteger(word) ?? namedValue(word, 0);
    const smallest = largest === LARGEST_WORD ? -(2 ** 31) : 0;
    if (value >= smallest && value <= largest) return value >>> 0;
    const bound =
      value < smallest
        ? `must be at least ${smallest}`
        : `can be at most ${largest === LARGEST_WORD ? hex(largest) : largest}`;
    throw new InputError(`${what} is ${word}, but ${bound}`);
  }

  end(): void {
    if (!this.isEmpty)
      throw new InputError(`unexpected ${quote(this.#rest)} at the end of the command`);
  }
}
