import {
  BRANCH_UNIT,
  branchField,
  extendedLane,
  extract,
  insert,
  longImmediate,
  STOP_BIT,
  SYLLABLE_BYTES,
} from "../isa/vex/encoding.js";
import { decode, isLongImmediate, type Form } from "../isa/vex/forms.js";
import { printSyllable } from "../isa/vex/print.js";
import type { RvexCore } from "../machine/rvex-core.js";
import { repeat } from "../support/numbers.js";
import type { Listing } from "./listing.js";
import { isPlaced } from "./placement.js";

/** Whether the assembler would write exactly this word for the syllable's text. */
function isCanonical(word: number, form: Form): boolean {
  const rebuilt = form.operands.reduce(
    (sum, name) => insert(sum, name, extract(word, name)),
    form.template,
  );
  return rebuilt === (word & ~STOP_BIT);
}

/** The bundle at the start of `words`, if there is one that the assembler would leave as it is. */
function syllablesAt(words: readonly number[], core: RvexCore): number[] | undefined {
  const bundle = words.slice(0, words.findIndex((word) => word & STOP_BIT) + 1);
  const needs = [];
  for (const [lane, word] of bundle.entries()) {
    const form = decode(word);
    if (!form || !isCanonical(word, form)) return undefined;
    const target = isLongImmediate(word) ? extendedLane(word, lane) : undefined;
    if (target !== undefined) {
      const extended = target < bundle.length ? decode(bundle[target]) : undefined;
      if (extract(word, "lane") !== target % 8 || !extended?.operands.includes("imm"))
        return undefined;
    }
    needs.push({ unit: form.operation.unit, long: false, extends: target });
  }
  return isPlaced(needs, core) ? bundle : undefined;
}

function printSyllables(
  syllables: readonly number[],
  target: (offset: number) => string,
): string[] {
  const immediates = new Map<number, number>();
  syllables.forEach((word, lane) => {
    if (!isLongImmediate(word)) return;
    const value = longImmediate(syllables[extendedLane(word, lane)], word);
    immediates.set(lane, value).set(extendedLane(word, lane), value);
  });
  return syllables.map((word, lane) => {
    const text = printSyllable(word, { immediate: immediates.get(lane), target });
    // The field holds only three bits of the lane.
    return isLongImmediate(word) ? text.replace(/\d+/, String(extendedLane(word, lane))) : text;
  });
}

export const rvexListing = (core: RvexCore): Listing => ({
  align: core.bundleAlign,
  bundleAt(address, read) {
    const words = repeat(core.genericBundleSize, read).filter((word) => word !== undefined);
    const syllables = syllablesAt(words, core);
    if (!syllables) return undefined;
    const last = syllables[syllables.length - 1];
    const targetOf = (offset: number): number =>
      (address + syllables.length * SYLLABLE_BYTES + offset) >>> 0;
    const jumps = decode(last)?.operands.includes("target");
    return {
      words: syllables.length,
      targets: jumps ? [targetOf(branchField(last) * BRANCH_UNIT)] : [],
      print: (nameOf) =>
        printSyllables(syllables, (offset) => nameOf(targetOf(offset))).map((text, word) => ({
          text: `c0 ${text}`,
          word,
        })),
    };
  },
});
