/** Reads bundles out of an image, cut as the hardware cuts them. */
import { viewOf } from "../../binary/bytes.js";
import type { Image } from "../../binary/image.js";
import { effectsOf, REGISTER_COUNT } from "../../isa/vex/effects.js";
import {
  BRANCH_UNIT,
  branchField,
  extendedLane,
  longImmediate,
  shortImmediate,
  STOP_BIT,
  SYLLABLE_BYTES,
} from "../../isa/vex/encoding.js";
import { decode, isLongImmediate, type Form } from "../../isa/vex/forms.js";
import { printSyllable } from "../../isa/vex/print.js";
import { hasStopBits, type RvexCore } from "../../machine/rvex-core.js";
import { countAtOrBelow, hex } from "../../support/numbers.js";
import type { Remark } from "./findings.js";

/** `TP` counts as a register, which a store writes and `rfi` reads. */
export const TRAP_POINT = REGISTER_COUNT;

/** A syllable that is no `nop` or `limmh`. */
export interface Syllable {
  readonly address: number;
  /** Its lane at full width. */
  readonly place: number;
  readonly word: number;
  readonly form: Form;
  readonly immediate: number;
  readonly reads: readonly number[];
  writes: readonly number[];
}

export interface Bundle {
  /** Where it is entered. */
  readonly address: number;
  /** The syllables in front of that, which a jump into an aligned bundle skips. */
  readonly skipped: number;
  /** From its aligned start. */
  readonly words: readonly number[];
  /** False if no stop bit came in time. */
  readonly ended: boolean;
  readonly next: number;
  readonly syllables: readonly Syllable[];
  /** Its last syllable, if that is a branch. */
  readonly branch: Syllable | undefined;
}

export const addressOfPlace = ({ address, skipped }: Bundle, place: number): number =>
  address + (place - skipped) * SYLLABLE_BYTES;

export const targetOf = ({ next }: Bundle, { word }: Syllable): number =>
  (next + branchField(word) * BRANCH_UNIT) >>> 0;

export function textOf({ address, word, immediate }: Syllable): string {
  const target = (offset: number): string => hex(address + SYLLABLE_BYTES + offset);
  return `"${printSyllable(word, { immediate, target })}"`;
}

export function remarkOn<Kind extends string>(
  { address }: Bundle,
  syllable: Syllable | undefined,
  rule: Kind,
  problem: string,
): Remark<Kind> {
  return { rule, address, syllable: syllable?.address ?? address, problem };
}

export class Code {
  readonly #starts: number[];
  readonly #views: DataView[];
  readonly #bundles = new Map<number, Bundle>();

  constructor(
    readonly image: Image,
    readonly core: RvexCore,
  ) {
    this.#starts = image.segments.map(({ address }) => address);
    this.#views = image.segments.map(({ bytes }) => viewOf(bytes));
  }

  /** Undefined outside the image. */
  word(address: number): number | undefined {
    const segment = countAtOrBelow(this.#starts, address) - 1;
    if (segment < 0) return undefined;
    const [view, offset] = [this.#views[segment], address - this.#starts[segment]];
    return offset + SYLLABLE_BYTES <= view.byteLength ? view.getInt32(offset) : undefined;
  }

  bundleAt(address: number): Bundle {
    let bundle = this.#bundles.get(address);
    if (!bundle) this.#bundles.set(address, (bundle = this.#read(address)));
    return bundle;
  }

  #read(address: number): Bundle {
    const { core } = this;
    const skipped = Math.floor(address / SYLLABLE_BYTES) % core.bundleAlign;
    const start = address - skipped * SYLLABLE_BYTES;
    const stops = hasStopBits(core);
    const words: number[] = [];
    let stopped = false;
    while (!stopped && words.length < core.genericBundleSize) {
      const word = this.word(start + words.length * SYLLABLE_BYTES) ?? 0;
      words.push(word);
      stopped = stops && (word & STOP_BIT) !== 0 && words.length % core.bundleAlign === 0;
    }
    const syllables = this.#decode(words, start, skipped);
    const last = syllables.at(-1);
    const branches = last?.place === words.length - 1 && last.form.operation.unit === "branch";
    const next = start + words.length * SYLLABLE_BYTES;
    const ended = stopped || !stops;
    return { address, skipped, words, ended, next, syllables, branch: branches ? last : undefined };
  }

  #decode(words: readonly number[], start: number, skipped: number): Syllable[] {
    const syllables: Syllable[] = [];
    for (let place = skipped; place < words.length; place++) {
      const word = words[place];
      const form = decode(word);
      if (!form || form.operation.unit === "none") continue;
      const limmh = words.find(
        (own, lane) => isLongImmediate(own) && extendedLane(own, lane) === place,
      );
      const immediate = limmh === undefined ? shortImmediate(word) : longImmediate(word, limmh);
      const effects = effectsOf(form, word, this.core);
      const reads =
        form.operation.flow === "fromTrap" ? [...effects.reads, TRAP_POINT] : effects.reads;
      const address = start + place * SYLLABLE_BYTES;
      syllables.push({ address, place, word, form, immediate, reads, writes: effects.writes });
    }
    return syllables;
  }
}
