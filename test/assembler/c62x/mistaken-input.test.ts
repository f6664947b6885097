import { expect, test } from "vitest";
import { loadMachine } from "../../../src/host/machines.js";
import { laterInstructionOf } from "../../../src/isa/c62x/later-cores.js";
import { gnu, ti, wordsIn } from "./helpers.js";

const vex = loadMachine("vex");

test.each([
  ["; Start-up\n\tmvkl .s2 0x8000fff8, b15\n", vex, /x.s:1: .* for a C62x, which needs -m c6201$/],
  ["LOOP: ADD.L1 A1,A2,A3\n", vex, /needs -m c6201$/],
  ["mov $r0.3 = 1\n;;\n", undefined, /x.s:1: unknown instruction "mov"; the file looks .* -m vex$/],
  ["; as mov $r0.3 = 1\nmvk 1, a4\nmov a4, a5\n", undefined, /did you mean "MV"\?$/],
])("assembly for the other kind of core, and only that, is named: %j", (text, machine, message) => {
  expect(() => gnu(text, machine)).toThrow(message);
});

test.each(["L1 MVK 5, A4", "LOOP", "again [B0] B again", "table .word 1"])(
  "a label without its colon is named: %s",
  (text) => expect(() => gnu(text)).toThrow("a label needs a colon"),
);

test("TI's directives for debuggers leave the code as it is", () => {
  const text = " .nocmp\n .sym _f,_f,36,2,0\n .func 1\n .line 2\n IDLE\n .endfunc 3,0,0\n";
  expect(wordsIn(ti(text))).toEqual(wordsIn(ti(" IDLE\n")));
});

test.each([
  [0x1000_0012, "CALLP, an instruction of the C64x+"],
  [0x0080_1020, "BDEC, an instruction of the C64x"],
  [0x0080_0020, "BPOS, an instruction of the C64x"],
])("the branch %d of a later core is named", (word, name) => {
  expect(laterInstructionOf(word)).toBe(name);
});
