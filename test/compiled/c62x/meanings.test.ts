import fc from "fast-check";
import { expect, test } from "vitest";
import { RoutineWriter } from "../../../src/compiled/code/routine-writer.js";
import { templateOf } from "../../../src/compiled/code/semantics.js";
import { cellOf, Heap } from "../../../src/compiled/heap.js";
import { FORMS } from "../../../src/isa/c62x/forms.js";
import { anyWord } from "../../isa/reference.js";

const PARTS = new Map(
  FORMS.flatMap(({ mnemonic, meaning }) =>
    Object.entries(meaning ?? {}).map(([part, code]) => [code, `${mnemonic}.${part}`] as const),
  ),
);
const anyHigh = fc.integer({ min: -128, max: 255 });

test.each(["webassembly", "javascript"] as const)(
  "in %s, each meaning of the C62x gives what its row does",
  (language) => {
    const heap = new Heap(0, language);
    const inputs = heap.reserve(4);
    const cells = [0, 1, 2, 3].map((index) => () => cellOf(inputs, index));
    const samples = fc.sample(fc.tuple(anyWord, anyWord, anyHigh, anyHigh), 200);
    for (const [meaning, name] of PARTS) {
      const template = templateOf(meaning);
      expect(template, name).toBeDefined();
      const writer = new RoutineWriter();
      writer.return(template!(cells));
      const run = heap.backEnd.install([writer.finish()], 1);
      const translated = samples.map((operands) => (inputs.set(operands), run()));
      const original = samples.map((operands) => meaning(...Int32Array.from(operands)));
      expect(translated, name).toEqual(original);
    }
  },
);
