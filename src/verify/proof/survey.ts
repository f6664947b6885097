/** What one pass over all words of an image tells about jumps, without knowing code from data. */
import { viewOf } from "../../binary/bytes.js";
import { Functions } from "../../binary/functions.js";
import {
  BRANCH_UNIT,
  branchField,
  extendedLane,
  longImmediate,
  STOP_BIT,
  SYLLABLE_BYTES,
} from "../../isa/vex/encoding.js";
import { decode, isLongImmediate } from "../../isa/vex/forms.js";
import { hasStopBits } from "../../machine/rvex-core.js";
import { isAssembly } from "../../support/file-names.js";
import { countAtOrBelow } from "../../support/numbers.js";
import type { Code } from "./code.js";
import type { LayoutRules } from "./layout-rules.js";

export class Survey {
  /** Where anything that looks like a branch leads. Paths are joined there; one too many does no harm. */
  readonly joins = new Set<number>();
  readonly #functions: Functions;
  readonly #starts: number[];
  readonly #numbers = new Set<number>();
  readonly #immediates = new Set<number>();
  #mentioned: number[] | undefined;

  constructor(
    private readonly code: Code,
    private readonly layout: LayoutRules,
  ) {
    const { image, core } = code;
    this.#functions = new Functions(image);
    this.#starts = this.#functions.all.map(({ address }) => address);
    const mention = (value: number): void => {
      const aligned = value % (core.bundleAlign * SYLLABLE_BYTES) === 0;
      if (aligned && code.word(value >>> 0) !== undefined) this.#numbers.add(value >>> 0);
    };
    for (const { address: start, bytes } of image.segments) {
      const view = viewOf(bytes);
      for (
        let offset = -start & 3;
        offset + SYLLABLE_BYTES <= bytes.length;
        offset += SYLLABLE_BYTES
      ) {
        const [word, address] = [view.getInt32(offset), start + offset];
        mention(word);
        if (isLongImmediate(word)) {
          const lane = (address >> 2) & 1;
          const extended = code.word(address + (extendedLane(word, lane) - lane) * SYLLABLE_BYTES);
          const immediate = longImmediate(extended ?? 0, word);
          mention(immediate);
          this.#immediates.add(immediate >>> 0);
        } else if (decode(word)?.operands.includes("target")) {
          this.joins.add((address + SYLLABLE_BYTES + branchField(word) * BRANCH_UNIT) >>> 0);
        }
      }
    }
  }

  /** The bundles whose address stands in the image, as data or as a long immediate; ascending. */
  get mentioned(): readonly number[] {
    return (this.#mentioned ??= [...this.#numbers]
      .filter((address) => address !== this.code.image.entry && this.looksLikeBundle(address))
      .sort((a, b) => a - b));
  }

  get mentionedFunctions(): number[] {
    const starts = new Set(this.#starts);
    return this.mentioned.filter((address) => starts.has(address));
  }

  /** Those of `mentioned` inside the function of an address, without its start. */
  mentionedBeside(address: number): readonly number[] {
    const [start, end] = this.#extentOf(address);
    const { mentioned } = this;
    return mentioned.slice(countAtOrBelow(mentioned, start), countAtOrBelow(mentioned, end - 1));
  }

  inOneFunction(address: number, other: number): boolean {
    const [start, end] = this.#extentOf(address);
    return start < other && other < end;
  }

  /** The name of the function of an address, if the compiler made it. */
  compiledFunctionAt(address: number): string | undefined {
    const own = this.#functions.at(address);
    const file = own && this.code.image.lines.get(own.address)?.file;
    return file === undefined || isAssembly(file) ? undefined : own?.name;
  }

  /** Data rarely passes for a bundle that starts behind another, or has a name. */
  looksLikeBundle(address: number): boolean {
    const { code } = this;
    const aligned = address % (code.core.bundleAlign * SYLLABLE_BYTES) === 0;
    if (!aligned || code.word(address) === undefined || !this.#functions.isCode(address))
      return false;
    if (this.#extentOf(address)[0] === address) return true;
    const before = code.word(address - SYLLABLE_BYTES);
    if (before && !(before & STOP_BIT) && hasStopBits(code.core)) return false;
    const bundle = code.bundleAt(address);
    return (
      (bundle.words[bundle.words.length - 1] & STOP_BIT) !== 0 &&
      this.layout.traps(bundle).length === 0
    );
  }

  /** The addresses that stand in a row from `address` on. */
  tableAt(address: number, endsAt: (address: number) => boolean): number[] {
    const entries: number[] = [];
    for (
      let at = address;
      at % SYLLABLE_BYTES === 0 && (at === address || !endsAt(at));
      at += SYLLABLE_BYTES
    ) {
      const word = this.code.word(at);
      if (!word || !this.looksLikeBundle(word >>> 0)) break;
      entries.push(word >>> 0);
    }
    return entries;
  }

  /** Up to the next address that code refers to, where other data is likely to start. */
  likelyTableAt(address: number): number[] {
    return this.tableAt(address, (at) => this.#immediates.has(at));
  }

  #extentOf(address: number): [start: number, end: number] {
    const count = countAtOrBelow(this.#starts, address);
    return [count > 0 ? this.#starts[count - 1] : -1, this.#starts.at(count) ?? 2 ** 32];
  }
}
