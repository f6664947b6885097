/** The pragmas of TI's compiler. Those for loops come to the same as HP's. */
import { InputError } from "../../../support/errors.js";
import { quote } from "../../../support/text.js";
import type { Declarations } from "./declarations.js";
import { inFrontOf, type Edit, type PragmaLine, type Preprocessed } from "./preprocessed.js";
import { argumentsOf, FORMS, type Pragma, type Warn } from "./syntax.js";

const MAX_ALIGNMENT = 32768;
/** An attribute could lower the alignment, which the pragma never does. */
const LEAST_ALIGNMENT = 8;

const PLACING = /^(?:(?:SET_)?(?:DATA|CODE)_SECTION|DATA_MEM_BANK|CODE_ALIGN)$/;

export class TiPragmas {
  readonly edits: Edit[] = [];
  /** By name: the places where it is declared, each with that where its declarator ends. */
  #declared?: Map<string, [name: number, end: number][]>;

  constructor(
    private readonly source: Preprocessed,
    private readonly declarations: Declarations,
    private readonly warn: Warn,
  ) {}

  /** What is left to do for it, if anything; undefined if it is not TI's. */
  read(line: PragmaLine): Pragma | "done" | undefined {
    const { location, words } = line;
    const [name = ""] = words;
    if (name === "MUST_ITERATE" || name === "PROB_ITERATE") return this.#iterations(line);
    if (name === "UNROLL") return this.#unrolling(line);
    if (name === "DATA_ALIGN") this.#align(line);
    else if (PLACING.test(name))
      this.warn(location, `#pragma ${name} is ignored; the linker chooses the place`);
    else return undefined;
    return "done";
  }

  /** A lower bound alone says nothing about the usual count. */
  #iterations(line: PragmaLine): Pragma | "done" {
    const values = argumentsOf(line);
    const [least = 0, most] = values ?? [];
    const [limit] = FORMS.trip_count.limits;
    if (!values || values.length > 3 || values.some((own = 0) => !(own >= 0)))
      return this.#ignore(line, "up to three whole numbers: least, most and multiple");
    if (most === undefined) return "done";
    return { name: "trip_count", values: [Math.min(Math.ceil((least + most) / 2), limit)], line };
  }

  #unrolling(line: PragmaLine): Pragma | "done" {
    const [copies = NaN, ...rest] = argumentsOf(line) ?? [];
    const [limit] = FORMS.unroll_amount.limits;
    if (copies >= 1 && copies <= limit && rest.length === 0)
      return { name: "unroll_amount", values: [copies, 1], line };
    return this.#ignore(line, `one whole number from 1 to ${limit}`);
  }

  /** Hints change no result, and TI's compiler takes expressions that we do not. */
  #ignore({ location, words }: PragmaLine, takes: string): "done" {
    this.warn(location, `#pragma ${words[0]} is ignored; it takes ${takes}`);
    return "done";
  }

  #align(line: PragmaLine): void {
    const { source } = this;
    const { location, words, before } = line;
    const [, bytes = NaN, ...rest] = argumentsOf(line) ?? [];
    if (!Number.isInteger(Math.log2(bytes)) || bytes > MAX_ALIGNMENT || rest.length > 0) {
      const problem = `#pragma DATA_ALIGN takes a variable and a power of two up to ${MAX_ALIGNMENT}, as in #pragma DATA_ALIGN(x, 8)`;
      throw new InputError(problem, location);
    }
    const block = source.blockAround(before);
    const places = this.#placesOf(words[2]).filter(([at]) => source.blockAround(at) === block);
    if (places.length === 0) {
      const problem = `#pragma DATA_ALIGN is ignored; no ${quote(words[2])} is declared in its scope`;
      return this.warn(location, problem);
    }
    const attribute = ` __attribute__((__aligned__(${Math.max(bytes, LEAST_ALIGNMENT)}))) `;
    for (const [, end] of places) this.edits.push(inFrontOf(source.tokens[end], attribute));
  }

  #placesOf(name: string): [name: number, end: number][] {
    const { source } = this;
    if (this.#declared) return this.#declared.get(name) ?? [];
    const declared = (this.#declared = new Map<string, [number, number][]>());
    source.tokens.forEach((_, start) => {
      if (!/^[;{}]?$/.test(source.word(start - 1))) return;
      for (const { name: at } of this.declarations.at(start)?.declarators ?? []) {
        let end = at + 1;
        while (/^[[()]$/.test(source.word(end))) end = source.skip(end);
        if (!declared.has(source.word(at))) declared.set(source.word(at), []);
        if (source.word(end)) declared.get(source.word(at))?.push([at, end]);
      }
    });
    return this.#placesOf(name);
  }
}
