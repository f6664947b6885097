import { describe, expect, test } from "vitest";
import { decodeText } from "../../src/support/text.js";
import { build, hexOf, lean, wordsOf } from "./helpers.js";

const ADD = "add $r0.1 = $r0.2, 3";
const ADD_NOP = [0x6282_100c, 0x6000_0002];

test.each([
  ["# comments", `## head\n${ADD} # ;; stop\n# if only\n;; #`],
  ["// comments", `// it's "open\n${ADD} // /* stop\n;;`],
  ["/* comments", `/* stop\n;; # */ add /**/ $r0.1 = /* \n */ $r0.2, 3 /*/ */\n;;`],
  ["a cluster prefix and tabs", "\tc0\tadd\t$r0.1=$r0.2,3\n\t;;\n"],
  ["a listing's registers", "add r0.1 = r0.2, 3 ;;"],
  ["capitals", "ADD $r0.1 = $r0.2, 3;;"],
  ["one line", `${ADD}; nop;;`],
  ["a continued line", "add $r0.1 = \\\n$r0.2, 3\n;;"],
  ["no ;; and no final newline", ADD],
  ["CRLF and a DOS end mark", `${ADD}\r\n;;\r\n\x1a`],
  ["HP's directives", `.proc\n.entry caller, arg($r0.1 + 16, 8; $r0.3:s32)\n${ADD}\n;;\n.endp`],
  ["debugging directives", `.stabs "a;b:c",0x64,0,0,LL0?1;\n${ADD}\n;;`],
  ["statements behind ignored directives", `.section .text; .type f, @function; f: ${ADD};;`],
])("accepts %s", (_, text) => {
  expect(wordsOf(build(text))).toEqual(ADD_NOP);
});

const MARKED = `\ufeff# ρ-VEX\r\n${ADD}\r\n;;\r\n`;
test.each([
  ["UTF-8 with a mark", Buffer.from(MARKED)],
  ["UTF-16LE", Buffer.from(MARKED, "utf16le")],
  ["UTF-16BE", Buffer.from(MARKED, "utf16le").swap16()],
  ["Latin-1", Buffer.from(`# café\n${ADD}`, "latin1")],
])("reads %s", (_, bytes) => {
  const image = build(decodeText("a.s", bytes).text);
  expect(wordsOf(image)).toEqual(ADD_NOP);
  expect(image.lines.get(0)).toEqual({ file: "a.s", line: 2 });
});

test("source lines survive comments and follow the preprocessor's markers", () => {
  const { lines } = build('/*\n\n*/ nop\n# 40 "rvex.h" 1\n\nnop\n;;');
  expect([...lines.values()]).toEqual([
    { file: "a.s", line: 3 },
    { file: "rvex.h", line: 41 },
  ]);
});

describe("spellings", () => {
  test.each([
    ["mov $r0.1 = $r0.2", "or $r0.1 = $r0.2, $r0.0"],
    ["mov $r0.1 = -7", "add $r0.1 = $r0.0, -7"],
    ["mov $l0.0 = $r0.2", "movtl $l0.0 = $r0.2"],
    ["mov $r0.2 = $l0.0", "movfl $r0.2 = $l0.0"],
    ["mtb $b0.1 = $r0.2", "cmpne $b0.1 = $r0.2, $r0.0"],
    ["mfb $r0.2 = $b0.1", "slctf $r0.2 = $b0.1, $r0.0, 1"],
    ["addcg $r0.1, $b0.2 = $r0.3, $r0.4, $b0.5", "addcg $r0.1, $b0.2 = $b0.5, $r0.3, $r0.4"],
    ["goto $l0.0", "igoto $l0.0"],
    ["return $l0.0", "return $r0.1 = $r0.1, 0, $l0.0"],
    ["trap 0x91", "trap $r0.0, 0x91"],
    ["ldw.d $r0.1 = [$r0.2]", "ldw $r0.1 = 0[$r0.2]"],
    ["stw CR_TH_ADDR[$r0.0]=$r0.2", "stw 0xfffffe10[$r0.0] = $r0.2"],
    ["stop\nxnop 2\n;;", "stop\n;;\nnop\n;;\nnop\n;;"],
  ])("%j means %j", (written, meant) => {
    expect(hexOf(written)).toBe(hexOf(meant));
  });

  test("$l0.0 is $r0.63 where the core says so", () => {
    expect(wordsOf(build("add $r0.1 = $l0.0, 0", lean))[0]).toBe(0x6283_f800);
  });
});
