import fc from "fast-check";
import { expect, test } from "vitest";
import { decode, encode } from "../../../src/isa/c62x/encoding.js";
import { FORMS } from "../../../src/isa/c62x/forms.js";
import { targetOf } from "../../../src/isa/c62x/instruction.js";
import { encodings, illegal } from "../../helpers/c6x.js";

const wordsOf = (vector) => (vector.words ?? [vector.word]).map((word) => Number(word) | 0);

test("every word of GNU as decodes to its mnemonic, and together they cover every form", () => {
  const seen = new Set();
  for (const vector of encodings()) {
    const lines = (vector.canonical ?? vector.asm).split("||");
    for (const [index, word] of wordsOf(vector).entries()) {
      const instruction = decode(word);
      expect(lines[index].toUpperCase()).toMatch(new RegExp(`\\b${instruction.form.mnemonic}\\b`));
      expect(encode(instruction)).toBe(word);
      if (vector.target) expect(targetOf(instruction, +vector.pc)).toBe(+vector.target);
      seen.add(instruction.form);
    }
  }
  expect([seen.size, FORMS.length]).toEqual([158, 158]);
});

test("a packet that breaks only a resource rule still decodes", () => {
  const words = illegal().flatMap((vector) => vector.words ?? []);
  expect(words.map((word) => encode(decode(+word | 0)))).toEqual(words.map((word) => +word | 0));
});

test("whatever decodes encodes to the same word", () => {
  const known = encodings().flatMap(wordsOf);
  const nearby = fc
    .tuple(fc.constantFrom(...known), fc.array(fc.nat(31), { maxLength: 3 }))
    .map(([word, bits]) => bits.reduce((all, bit) => all ^ (1 << bit), word));
  fc.assert(
    fc.property(nearby, (word) => {
      const instruction = decode(word);
      if (instruction) expect(encode(instruction)).toBe(word);
    }),
    { numRuns: 5000 },
  );
});
