import fc from "fast-check";
import { expect, test } from "vitest";
import { build, refusal } from "./helpers.js";

test.each([
  ["addd $r0.1 = $r0.1, 1", 'unknown mnemonic "addd"; did you mean "add"?'],
  [".wrod 1", 'unknown directive ".wrod"; did you mean ".word"?'],
  ["loop: goto lopo", 'undefined symbol "lopo", used by "loop"; did you mean "loop"?'],
  ["mov $r0.64 = 1", 'unknown register "$r0.64"; the general registers are $r0.0 to $r0.63'],
  ["br $b0.8, 0", 'unknown register "$b0.8"; the branch registers are $b0.0 to $b0.7'],
  ["mov $r3 = 1", 'unknown register "$r3"; write $r0.N'],
  ["c1 nop", "there is no cluster c1"],
  ["ldw $r0.1 = $r0.2", 'wrong operands for ldw; write "ldw $r0.N = NUMBER[$r0.N]"'],
  ["return $r0.2 = $r0.2, 0, $l0.0", "wrong operands for return"],
  ["return $r0.1 = $r0.1, 262144, $l0.0", "the stack adjustment 262144 is outside"],
  ["goto 0x400000", "beyond the 2 MiB that a branch reaches"],
  ["goto 4", "not a multiple of 8 bytes away"],
  ["goto 1b", "no label 1: comes before 1b"],
  ["goto 1f", "no label 1: follows 1f"],
  ["a: a:", '"a" is already defined at a.s:3'],
  ["a = 1; .equiv a, 2", '"a" is already defined at a.s:3'],
  ["a = a + 1; .word a", '"a" is defined in terms of itself'],
  ["nop; a: nop", 'the label "a" stands inside the bundle that starts on line 3'],
  ["limmh 1, 0; nop", "limmh names syllable 1 of the bundle, which has no immediate"],
  ["mov $r0.1 = 0x100000000", "does not fit in 32 bits"],
  [".word 09", '"09" is no number'],
  [".byte 256", "256 is outside -128 to 255"],
  [".word (1", 'expected ")", but found the end of the line'],
  ['.ascii "a', "this string is never closed"],
  ["/* a\n\n", "this comment is never closed"],
  ['#include "rvex.h"', "needs a C preprocessor"],
  [".align 3", "3 is no power of two"],
  [".p2align 64", "the power of two is 64, outside 0 to 20"],
  [".p2align -1", "the power of two is -1, outside 0 to 20"],
  [".skip later; later:", 'the size must be known here, but depends on "later"'],
  [".skip -1", "the size is -1, outside"],
  [".skip 0xffffffff", "exceed the limit of 64 MiB"],
  [".org 1 << 40", "the origin is 1099511627776, outside"],
  [".word 0; .org 0", ".org cannot go back"],
  [".org 0xffffffff; .word 1", ".text grows beyond the 32-bit addresses"],
  [".bss; .skip 0xffffffff; .skip 2", ".bss grows beyond the 32-bit addresses"],
  [".bss; .word 1", ".bss can only hold zeros"],
])("%j is refused at its line: %s", (text, cause) => {
  const message = refusal(() => build(`# one\r\n\n${text}`));
  expect(message).toMatch(/^a\.s:3: /);
  expect(message).toContain(cause);
});

const MANY = 100_000;
const chain = Array.from({ length: 10_000 }, (_, n) => `s${n} = s${n + 1};`).join("");

test.each([
  ["parentheses", `.word ${"(".repeat(MANY)}1${")".repeat(MANY)}`, "nested more than 256 deep"],
  ["signs", `.word ${"-".repeat(MANY)}1`, "nested more than 256 deep"],
  ["symbols", `${chain} .word s0`, "more than 256 deep"],
  ["digits", `.word ${"9".repeat(4000)}`, "does not fit in 64 bits"],
  ["commas", `add ${",".repeat(3 * MANY)}`, "wrong operands for add"],
  ["letters", "ρ".repeat(200 * MANY), "is longer than 4096 characters"],
  ["blanks", `${" ".repeat(200 * MANY)}ρ`, "unknown mnemonic"],
  ["operations", "mov $r0.1 = 1;".repeat(10_000), "10000 issue slots"],
  ["filled bytes", ".fill 1 << 20, 8, 1;".repeat(9), "exceed the limit of 64 MiB"],
  ["repeated addresses", "a: .data1 a:2; .data1 a:1 << 20", "repeats more than"],
])("a flood of %s gets a short message", (_, text, cause) => {
  const message = refusal(() => build(text));
  expect(message).toMatch(/^a\.s:1: .{1,150}$/);
  expect(message).toContain(cause);
});

// prettier-ignore
const WORDS = [
  "add", "mov", "ldw", "stw", "goto", "br", "limmh", "nop", "xnop", "return", "c0", "$r0.1", "$b0.1",
  "$l0.0", "a", "b", "a:", "b::", "1:", "1b", "1f", ".", "0", "1", "3", "-1", "4096", "0xffffffff",
  "=", ",", "[", "]", "(", ")", "+", "-", "/", "<<", ":", ";", ";;", "'", '"', '"s"', "\\", "/*", "*/",
  "#", ".word", ".byte", ".quad", ".ascii", ".skip", ".org", ".align", ".p2align", ".fill", ".set",
  ".comm", ".lcomm", ".weak", ".global", ".section", ".bss", ".data", "_start", "constructor",
];
const anyLine = fc
  .array(fc.constantFrom(...WORDS), { maxLength: 4 })
  .map((words) => words.join(" "));
const parses = (line: string) =>
  !/expected|unknown|wrong|never/.test(refusal(() => build(line)) ?? "");

test.each([
  ["characters", fc.string({ unit: "binary" })],
  ["ASCII", fc.string({ unit: "binary-ascii" })],
  ["tokens", anyLine],
  ["statements", fc.array(anyLine.filter(parses)).map((lines) => lines.join("\n"))],
])("arbitrary %s assemble, or give an input error that names the file", (_, anyText) => {
  fc.assert(
    fc.property(anyText, (text) => {
      expect(refusal(() => build(text)) ?? "a.s: fine").toMatch(/^a\.s(:\d+)?: \P{Cc}+$/u);
    }),
    { numRuns: 400 },
  );
});
