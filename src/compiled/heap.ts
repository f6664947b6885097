import { roundUp } from "../support/numbers.js";
import { cell, type BackEnd, type Cell, type Helper } from "./code/ir.js";
import { javaScriptBackEnd } from "./code/javascript.js";
import { webAssemblyBackEnd } from "./code/webassembly.js";
import { Meters } from "./meters.js";

export type Language = "webassembly" | "javascript";

/** The words at the start of the heap, through which the engine and its code talk. */
export const Word = {
  /** Cycles since the hand-over, without the fixed ones of the block that is running. */
  now: 0,
  /** No block starts after it. */
  limit: 1,
  /** The routine to start with. */
  block: 2,
  /** Of an indirect jump. */
  target: 3,
  /** The address of the instruction that committed last. */
  last: 4,
  /** The addresses at which a store needs a closer look. */
  watchedFrom: 5,
  watchedBytes: 6,
  stackLimit: 7,
  /** The bytes in the list of exits that have been taken. */
  taken: 8,
} as const;

export const wordCell = (name: keyof typeof Word): Cell => cell(4 * Word[name]);

/** For all that does not grow with the machine's memories and caches. Untouched pages cost nothing. */
const FIXED_BYTES = 8 << 20;
const METERS = 32;

function backEndFor(language: Language | undefined, bytes: number, helper: Helper): BackEnd {
  try {
    if (language !== "javascript") return webAssemblyBackEnd(bytes, helper);
  } catch (error) {
    if (language) throw error;
  }
  return javaScriptBackEnd(bytes, helper);
}

type Service = (a: number, b: number, c: number, d: number) => number;

/** All that translated code can reach: its memory, and functions of ours. */
export class Heap {
  readonly backEnd: BackEnd;
  readonly words: Int32Array;
  readonly services: Service[] = [];
  readonly meters: Meters;
  #used = 0;

  /** Without a language, it takes WebAssembly where that can be had. */
  constructor(extraBytes: number, language?: Language) {
    const { services } = this;
    const helper: Helper = (number, a, b, c, d) => services[number](a, b, c, d);
    this.backEnd = backEndFor(language, FIXED_BYTES + roundUp(extraBytes, 8), helper);
    this.words = new Int32Array(this.backEnd.heap);
    this.reserve(Object.keys(Word).length);
    this.meters = new Meters(this.reserve(METERS));
  }

  /** So many words. Their `byteOffset` is the address that translated code knows them by. */
  reserve(words: number): Int32Array {
    const area = new Int32Array(this.backEnd.heap, this.#used, words);
    this.#used += 4 * words;
    return area;
  }
}

/** The cell of a word of `area`. */
export const cellOf = (area: Int32Array, word: number): Cell => cell(area.byteOffset + 4 * word);
