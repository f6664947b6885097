import { expect, test } from "vitest";
import { addressesOf, build, hexOf, wordsOf } from "./helpers.js";
import { benchMachine } from "../helpers/cases.js";

test.each([
  [".byte 1, -1, 255, 'a', '\\n', '\\'', 'b", "01ffff610a2762"],
  [".short 0x1234, -2", "1234fffe"],
  [".word 0xdeadbeef, -1", "deadbeefffffffff"],
  [".real8 0xc002000000000001", "c002000000000001"],
  ['.ascii "a#//;;\\t\\x41\\101\\0\\"\\\\", "é"', "61232f2f3b3b09414100225cc3a9"],
  ['.asciz "a", ""', "610000"],
  [".skip 2\n.space 2, 7", "00000707"],
  [".fill 3, 2, 0x102", "010201020102"],
  [".fill 0, 1, 300\n.byte 1", "01"],
  [".data1 5:3", "050505"],
  [".word 0\nx: .data4 (x):2", "000000000000000400000004"],
  [".byte 1\n.align 4\n.byte 2\n.p2align 1, 9", "010000000209"],
  [".word ., ., .", "000000000000000400000008"],
  ['s: .ascii "abc"\nn = . - s\n.skip n, n', "616263030303"],
  [".skip n\n.equ n, 2", "0000"],
  [".set n, 1\n.byte n\n.set n, n + 1\n.byte n", "0102"],
  ["1: .byte 1f\n1: .byte 1b, 1f, 2f\n1: 2: .byte 1b", "0101040404"],
])("%j gives %s", (text, bytes) => {
  expect(hexOf(`.data\n${text}`)).toBe(bytes);
});

test("sections go in the order init, text, rodata, data, bss, and continue where they stopped", () => {
  const image = build(`
    .bss;             zeroed: .skip 6
    .data;            first: .word 1
    .section .rodata
                      constant: .word 2
    .text;            code: stop;;
    .section .init
                      init: nop;;
    .data;            second: .word __BSS_START, __BSS_END, __STACK_START
    .comm shared, 4, 8`);
  expect(addressesOf(image)).toEqual({
    ...{ init: 0, code: 8, constant: 128, first: 132, second: 136, zeroed: 148, shared: 160 },
  });
  expect(wordsOf(image).slice(-3)).toEqual([148, 164, 0x10_0000]);
  expect(image.segments.at(-1)?.zeroes).toBe(16);
});

test("code is aligned with a bundle that does nothing", () => {
  expect(wordsOf(build("stop;;\n.align 16"))).toEqual([
    0x6000_0000, 0x2800_0002, 0x6000_0000, 0x6000_0002,
  ]);
});

test(".org and BSS take no room, however far they reach", () => {
  const vast = benchMachine("align2", ["memory.size=0x100000000"]);
  const { segments } = build(".word 1\n.org 0x80000000\n.word 2\n.bss\n.skip 0x70000000", vast);
  expect(segments.map(({ address, bytes, zeroes }) => [address, bytes.length, zeroes])).toEqual([
    [0, 4, 0],
    [0x8000_0000, 4, 0],
    [0x8000_0080, 0, 0x7000_0000],
  ]);
});

test("numeric labels name the nearest definition in their direction", () => {
  expect(hexOf("1: goto 1f;; 1: goto 1b;; goto 1f;; 1: goto 1b;;")).toBe(
    hexOf("goto a;; a: goto a;; goto b;; b: goto b;;"),
  );
});

test("behind data, labels and . move with the bundle to its aligned address", () => {
  expect(addressesOf(build(".byte 1\na: b: stop;;"))).toEqual({ a: 8, b: 8 });
  expect(hexOf(".byte 1\ngoto .;;")).toBe(hexOf(".byte 1\na: goto a;;"));
});

test("a length taken with . leaves out the padding before a bundle", () => {
  const rest = "mov $r0.1 = n;;";
  expect(hexOf(`s: .ascii "abc"\nn = . - s\n${rest}`)).toBe(hexOf(`.ascii "abc"\nn = 3\n${rest}`));
});

test("an immediate that grows as its label is aligned gets a limmh", () => {
  expect(hexOf("a: .skip 255\nb: mov $r0.1 = b - a;;")).toBe(hexOf(".skip 256\nmov $r0.1 = 256;;"));
});
