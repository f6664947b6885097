import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { assemble } from "../../src/assembler/program.js";
import { branchField, longImmediate, shortImmediate } from "../../src/isa/vex/encoding.js";
import { decode, FORMS, isLongImmediate } from "../../src/isa/vex/forms.js";
import { printSyllable } from "../../src/isa/vex/print.js";
import { benchMachine } from "../helpers/cases.js";
import { ROWS, type ReferenceForm } from "./reference.js";

const UNITS: Record<string, string> = { multiply: "multiplier", longImmediate: "none" };
const forms = ROWS.flatMap((row) => row.forms.map((form) => ({ ...row, ...form })));

const bitsOf = (word: number, [high, low]: [number, number]) =>
  BigInt.asUintN(high - low + 1, BigInt(word >>> low));
const signedBitsOf = (word: number, field: [number, number]) =>
  Number(BigInt.asIntN(field[0] - field[1] + 1, bitsOf(word, field)));

/** The form's syllable, with the bits of `noise` in its fields. */
function encode(form: (typeof forms)[number], noise: number): number {
  let word = (form.opcode << 24) | ((form.immediateSwitch ?? 0) << 23);
  for (const field of Object.values(form.fields)) word |= Number(bitsOf(noise, field)) << field[1];
  return word;
}

function textOf({ syntax, fields }: ReferenceForm, word: number, target: string): string {
  return syntax.replace(/\b(d|x|y|bd|bs|imm|offs|stackadj|tgt)\b/g, (name) => {
    if (name === "offs") return target;
    if (name === "imm" && "immHigh" in fields) return String(bitsOf(word, fields.immHigh) << 9n);
    return String((/imm|stackadj/.test(name) ? signedBitsOf : bitsOf)(word, fields[name]));
  });
}

const inDecimal = (text: string) => text.replace(/0x\w+/, (digits) => String(Number(digits)));

test("the table has as many forms as the RTL", () => {
  expect(FORMS.length).toBe(forms.length);
});

test("exactly the RTL's opcodes and immediate switches decode, each to its operation", () => {
  for (let top = 0; top < 512; top++) {
    const form = forms.find(
      ({ opcode, opcodeCount, immediateSwitch }) =>
        top >> 1 >= opcode &&
        top >> 1 < opcode + opcodeCount &&
        (immediateSwitch ?? top & 1) === (top & 1),
    );
    const word = top << 23;
    expect(decode(word)?.operation.mnemonic, `bits ${top.toString(2)}`).toBe(form?.mnemonic);
    expect(isLongImmediate(word)).toBe(form?.mnemonic === "limmh");
    if (!form) expect(printSyllable(word)).toMatch(/^\.word 0x[\da-f]{8}$/);
  }
});

describe("every form", () => {
  test.each(forms)("$syntax has its unit, and prints the fields that the RTL reads", (form) => {
    const unit = form.mnemonic === "nop" ? "none" : (UNITS[form.class] ?? form.class);
    expect(decode(encode(form, 0))?.operation.unit).toBe(unit);
    fc.assert(
      fc.property(fc.integer(), fc.nat(3), (noise, lowBits) => {
        const word = encode(form, noise);
        const offset = "offs" in form.fields ? 8 * signedBitsOf(word, form.fields.offs) : 0;
        const printed = printSyllable(word | lowBits, { target: String });
        expect(inDecimal(printed)).toBe(textOf(form, word, String(offset)));
      }),
      { numRuns: 20 },
    );
  });

  const machine = benchMachine("align2", ["core.revision=2018"]);
  test.each(forms.filter(({ mnemonic }) => mnemonic !== "limmh"))("$syntax assembles", (form) => {
    for (const noise of [0, -1, 0x5555_5555, 0x2b3c_9a64]) {
      const word = encode(form, noise);
      const target = "offs" in form.fields ? 8 + 8 * signedBitsOf(word, form.fields.offs) : 0;
      const text = textOf(form, word, String(target));
      const bytes = Buffer.from(assemble([{ name: "a.s", text }], machine).segments[0].bytes);
      expect(bytes.readInt32BE(form.class === "branch" ? 4 : 0) & ~2, text).toBe(word);
    }
  });
});

test("the hardware's shortcuts read the number fields", () => {
  fc.assert(
    fc.property(fc.integer(), fc.integer(), (word, limmh) => {
      expect(shortImmediate(word)).toBe(signedBitsOf(word, [10, 2]));
      expect(branchField(word)).toBe(signedBitsOf(word, [23, 5]));
      expect(longImmediate(word, limmh) >>> 0).toBe(
        Number(bitsOf(limmh, [24, 2]) * 512n + bitsOf(word, [10, 2])),
      );
    }),
  );
});
