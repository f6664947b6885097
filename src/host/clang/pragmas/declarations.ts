/** As much of C's declarations as it takes to put a qualifier in the right place. */
import type { Preprocessed } from "./preprocessed.js";

const QUALIFIER =
  /^(?:typedef|extern|static|auto|register|_Thread_local|__thread|_Noreturn|__extension__|(?:__)?(?:const|volatile|restrict|inline)(?:__)?)$/;
const BASIC_TYPE =
  /^(?:void|char|short|int|long|float|double|unsigned|_Bool|_Complex|__builtin_va_list|(?:__)?signed(?:__)?)$/;
const ATTRIBUTE = /^(?:__attribute(?:__)?|_Alignas)$/;
const COMPUTED_TYPE = /^(?:(?:__)?typeof(?:__)?|_Atomic|_BitInt)$/;
const TAGGED = /^(?:struct|union|enum)$/;
const NAME = /^[a-z_$\x80-\uffff]/i;

/** All numbers are places of tokens. */
export interface Declarator {
  /** Where the name is, or would be in a cast or a prototype. */
  readonly name: number;
  readonly named: boolean;
  readonly stars: readonly number[];
  /** The first token behind the name and the brackets that close around it. */
  readonly suffix: number;
}

export interface Declaration {
  readonly start: number;
  readonly isTypedef: boolean;
  readonly declarators: readonly Declarator[];
  /** The token that ends it. */
  readonly end: number;
}

/** It knows no scopes: a name that a `typedef` declares is a type from there on. */
export class Declarations {
  readonly #typeNames = new Map<string, number>();

  constructor(private readonly source: Preprocessed) {
    source.tokens.forEach(({ text }, at) => {
      if (text !== "typedef") return;
      for (const { name, named } of this.at(at)?.declarators ?? []) {
        if (named && !this.#typeNames.has(source.word(name)))
          this.#typeNames.set(source.word(name), name);
      }
    });
  }

  /** The declaration that starts at a token, if one does. */
  at(start: number): Declaration | undefined {
    const { source } = this;
    let at = this.#skipSpecifiers(start);
    if (at === start) return undefined;
    const isTypedef = source.tokens.slice(start, at).some(({ text }) => text === "typedef");
    const declarators: Declarator[] = [];
    for (;;) {
      const declarator = this.#declarator(at);
      declarators.push(declarator);
      at = this.#endOf(at);
      // In a list of parameters, the next has specifiers of its own.
      if (source.word(at) !== "," || this.#skipSpecifiers(++at) > at) break;
    }
    return { start, isTypedef, declarators, end: at };
  }

  /** The declaration whose specifiers hold the type name at `place`. */
  around(place: number): Declaration | undefined {
    let start = place;
    while (QUALIFIER.test(this.source.word(start - 1))) start--;
    return /^[;{}(,)]?$/.test(this.source.word(start - 1)) ? this.at(start) : undefined;
  }

  /** In a prototype, or in the old style, between a function's head and its body. */
  isParameter({ start, end }: Declaration): boolean {
    const { source } = this;
    if (source.bracketAround(start) !== "") return source.bracketAround(start) === "(";
    for (let at: number | undefined = end; at !== undefined && source.word(at) === ";";) {
      if (source.word(at + 1) === "{") return true;
      const next = this.at(at + 1);
      at = next?.declarators.some((own) => this.isFunction(own)) ? undefined : next?.end;
    }
    return false;
  }

  isFunction({ name }: Declarator): boolean {
    return this.source.word(name + 1) === "(";
  }

  /** Those of a function, in either style. */
  parametersOf({ name }: Declarator): Declaration[] {
    const { source } = this;
    const parameters: Declaration[] = [];
    let next = this.at(name + 2) ?? this.at(source.skip(name + 1));
    while (next && this.isParameter(next)) {
      parameters.push(next);
      next =
        source.word(next.end) === ")"
          ? undefined
          : this.at(next.end + +(source.word(next.end) === ";"));
    }
    return parameters;
  }

  #skipSpecifiers(start: number): number {
    const { source } = this;
    let typed = false;
    for (let at = start; ;) {
      const word = source.word(at);
      const isTypeName = !typed && (this.#typeNames.get(word) ?? Infinity) < at;
      if (QUALIFIER.test(word)) at++;
      else if (ATTRIBUTE.test(word)) at = source.skip(at + 1);
      else if (BASIC_TYPE.test(word) || isTypeName) [at, typed] = [at + 1, true];
      else if (COMPUTED_TYPE.test(word) && source.word(at + 1) === "(")
        [at, typed] = [source.skip(at + 1), true];
      else if (TAGGED.test(word)) [at, typed] = [this.#skipTagged(at + 1), true];
      else return at;
    }
  }

  #skipTagged(start: number): number {
    const { source } = this;
    let at = start;
    while (ATTRIBUTE.test(source.word(at))) at = source.skip(at + 1);
    if (NAME.test(source.word(at))) at++;
    return source.word(at) === "{" ? source.skip(at) : at;
  }

  #declarator(start: number): Declarator {
    const { source } = this;
    const stars: number[] = [];
    let [at, depth] = [start, 0];
    for (let word = source.word(at); ; word = source.word(at)) {
      if (word === "*") stars.push(at++);
      else if (word === "(") [at, depth] = [at + 1, depth + 1];
      else if (QUALIFIER.test(word)) at++;
      else if (ATTRIBUTE.test(word)) at = source.skip(at + 1);
      else break;
    }
    let suffix = at + 1;
    while (depth-- > 0 && source.word(suffix) === ")") suffix++;
    return { name: at, named: NAME.test(source.word(at)), stars, suffix };
  }

  #endOf(start: number): number {
    const { source } = this;
    let initialised = false;
    for (let at = start; ; at = source.skip(at)) {
      const word = source.word(at);
      if (/^[,;)}]?$/.test(word) || (word === "{" && !initialised)) return at;
      initialised ||= word === "=";
    }
  }
}
