/** Each piece of syntax against its plain spelling, which the vectors of GNU as have checked. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { assembleObject } from "../../../src/assembler/assemble.js";
import { assemble } from "../../../src/assembler/program.js";
import { loadProgram } from "../../../src/host/programs.js";
import { decode } from "../../../src/isa/c62x/encoding.js";
import { outcomeOf } from "../../../src/simulation/outcome.js";
import { Simulation } from "../../../src/simulation/simulation.js";
import { encodings } from "../../helpers/c6x.js";
import { projectFile } from "../../helpers/command.js";
import { addressesOf, bytesOf, refusal } from "../helpers.js";
import { bigEndian, bytesIn, c6201, gnu, machineWith, ti, wordsIn } from "./helpers.js";

const link = (name: string, text: string) => assemble([{ name, text }], c6201);
const linked = (name: string, text: string) => bytesOf(link(name, text)).toString("hex");

describe("GNU's syntax", () => {
  test.each([
    ["nop 2 @ idle ; a comment", "nop 2\nidle"],
    ["* comment\n# comment\n/* a\nb */ nop 2 // comment", "nop 2"],
    ["\ufeff\tNOP\t2\r\n\tIDLE", "nop 2\nidle"],
    ["1: b 1b\nb 1f\n1: nop", "b .s1 0\nb .s1 8\nnop"],
    [".L1: b .L1\nmvkl .L1, a3\nb .s2 .L1 + 8", "b .s1 0\nmvk .s1 0, a3\nb .s2 8"],
    ["nop\nnop\n|| b .", "nop\nnop\n|| b .s1 8"],
    ["nop\na1: mvkl a1, a1\ncall (a1)\nb `a1`", "nop\nmvk 4, a1\nb 4\nb 4"],
    [
      "ldw *+b14(v), a1\nldh *+b14(v + 2), a2\n.bss\n.skip 256\nv: .skip 4",
      "ldw *+b14[64], a1\nldh *+b14[129], a2",
    ],
    [
      "mvk $dpr_byte(v), a1\nmvkl $dpr_word(v), a2\n.bss\n.skip 12\nv: .skip 4",
      "mvk 12, a1\nmvk 3, a2",
    ],
    ["nop\nx: mvkl $pcr_offset(y, x), a1\ny:", "nop\nmvk 8, a1"],
    ["add n, a1, a2\n.set n, 3", "add .l1 3, a1, a2"],
    [
      ".rept 2\n.irp r, a1, b1\nmvk 1, \\r\n.endr\n.endr",
      "mvk 1, a1\nmvk 1, b1\nmvk 1, a1\nmvk 1, b1",
    ],
    [".macro m r, n=2\nx\\@: mvk \\n, \\r\n.endm\nm a1\nm b1, 3", "mvk 2, a1\nmvk 3, b1"],
    [".ifdef x\nbad\n.elseif 1 < 2\n.if 0\nbad\n.else\nnop 3\n.endif\n.else\nbad\n.endif", "nop 3"],
    ["nop 2\n.pushsection .data\n.popsection\nnop 3\n.data\n.previous\nidle", "nop 2\nnop 3\nidle"],
    [
      ".data\n.uleb128 624485\n.sleb128 -123456, 63, 64",
      ".data\n.byte 0xe5, 0x8e, 0x26, 0xc0, 0xbb, 0x78, 0x3f, 0xc0, 0",
    ],
    [".data\n.float 1.5, -2e3\n.double .25", ".data\n.word 0x3fc00000, 0xc4fa0000, 0, 0x3fd00000"],
    [
      ".data\n.byte 1\n.align 3\n.short 0x102\n.quad -2",
      ".data\n.byte 1,0,0,0,0,0,0,0, 2,1, 254,255,255,255,255,255,255,255",
    ],
    ["nop 2\n.align 4\nidle", "nop 2\n|| nop\n|| nop\n|| nop\nidle"],
    [".word 0, 0, 0, 0, 0, 0, 0\nx: b x\n|| idle", ".word 0, 0, 0, 0, 0, 0, 0\nnop\nb 32\n|| idle"],
  ])("%j", (text, plain) => expect(linked("x.s", text)).toBe(linked("x.s", plain)));

  test("what GCC writes for a debugger changes nothing, but may tell the byte order", () => {
    const object = gnu(`.file 1 "a.c"\n.cfi_sections .debug_frame\n.section .text.f,"ax",@progbits
      .type f, @function\nf:\n.cfi_startproc\n.loc 1 2 3 view -0\nadd .l1 a1, a2, a3\n.loc 1 3 0
      || nop 2\n.LVL1:\n.cfi_endproc\n.size f, .-f\n.section .debug_info,"",@progbits
      .Linfo: .4byte .LVL1\n.uleb128 .LVL1-f\n.section .debug_str,"MS",@progbits,1
      .string "GNU C17 12.2.0 -march=c62x -mbig-endian -g"\n.section .note.GNU-stack,"",@progbits\n.weak f`);
    expect(object.symbols.get("f")?.binding).toBe("weak");
    expect(object.sections.map(({ name }) => name)).toEqual([".text", ".text.f"]);
    expect(bytesIn(object, ".text.f")).toEqual(
      bytesIn(gnu("add .l1 a1, a2, a3\n|| nop 2", bigEndian)),
    );
  });

  test("`.local` keeps a common symbol to its file", () => {
    const { symbols } = gnu(".local a.0\n.comm a.0,4,4\n.nearcomm b0.1,8,8");
    expect([...symbols].map(([name, { binding }]) => [name, binding])).toEqual([
      ["a.0", "local"],
      ["b0.1", "global"],
    ]);
  });

  test("the compiler's tags give the lines of C", () => {
    const { lines } = link("x.s", '.source "x.c"\nnop 2 ;; line 7\nidle ;; line 3 of y.h');
    expect([...lines.values()]).toEqual([
      { file: "x.c", line: 7 },
      { file: "y.h", line: 3 },
    ]);
  });
});

describe("TI's syntax", () => {
  test.each([
    ["x MVK 0FFh, A1\n MVK 101b + 17q, A2\ny: B x\n B $", "mvk 255, a1\nmvk 20, a2\nb 0\nb 12"],
    ["n .set 1 << 2 + 1\nm: .equ n = 8\n MVK n | m, A1", "mvk 9, a1"],
    [
      " ADD.L2X A4, 4, B1\n MPYHL B1, A2, A3\n CMPLTU A1, 3, A2",
      "add .l2x 4, a4, b1\nmpylh .m1x a2, b1, a3\ncmpgtu .l1 3, a1, a2",
    ],
    [
      " ADD .D1 A1, -20, A2\n SUB .D B1, -3, B2\n ADD 20, A1, A3",
      "sub .d1 a1, 20, a2\nadd .d2 b1, 3, b2\nadd .d1 a1, 20, a3",
    ],
    [
      " .asg B15, SP\nacc .set A4\n STW acc, *SP--(8)\n LDW *DP[2], FP",
      "stw a4, *b15--[2]\nldw *+b14[2], a15",
    ],
    ["r .set A4\n MV r, A1\nr .set SP\n MV r, A4", "mv a4, a1\nmv b15, a4"],
    [" .data\n .field 258, 16\n .bits -1, 8", ".data\n.byte 2, 1, 255"],
    [" MVK v, A1\n MVKH v, A1\n .bss u, 1\n .bss v, 4, 4", "mvk 4, a1\nmvkh 0x80000000, a1"],
    [' MVKL v, A1\nu .usect "a", 6\nv .usect "a", 2, 8', "mvk 8, a1"],
    [
      ' .data\n .string "ab", 10\nw .half w & 7\n .cstring "c"\n .int 1\n .space 1\n .align 4\n .byte 1',
      ".data\n.byte 97, 98, 10, 0, 4, 0, 99, 0, 1, 0, 0, 0, 0, 0, 0, 0, 1",
    ],
    [' .sect "mine"\n$1 B $1\n .newblock\n$1 B $1', "b 0\nb 4"],
    [
      "wait .macro r, n\nx? [r] B x?\n NOP n\n .endm\n wait A1, 2\nend wait B0, 3",
      "[a1] b 0\nnop 2\n[b0] b 8\nnop 3",
    ],
    [
      " .eval 1, i\n .loop\n MVK i, A:i:\n .break i = 2\n .eval i + 1, i\n .endloop",
      "mvk 1, a1\nmvk 2, a2",
    ],
    [" .if .BIG_ENDIAN\n bad\n .else\n IDLE\n .endif\n .end\n bad", "idle"],
  ])("%j", (text, plain) => expect(linked("x.asm", text)).toBe(linked("x.s", plain)));

  test("MVK cuts a large constant short, and says so", () => {
    const warnings: string[] = [];
    const object = assembleObject({ name: "x.asm", text: " NOP\n MVK 12345678h, A1" }, c6201, {
      onWarnings: (text) => warnings.push(text),
    });
    expect(wordsIn(object)).toEqual(wordsIn(gnu("nop\nmvk 0x5678, a1")));
    expect(warnings).toEqual([expect.stringMatching(/^x\.asm:2: warning: MVK keeps only/)]);
  });

  test("`_main` is C's main", () => {
    expect(addressesOf(link("x.asm", " NOP\n_main IDLE"))).toMatchObject({ main: 4 });
  });

  test("the example's dot product takes 58 cycles, and 3 more around it", async () => {
    const simulation = new Simulation(
      c6201,
      await loadProgram([projectFile("programs/examples/c6201/dot-product.asm")], c6201),
    );
    simulation.run(1000);
    const sum = Array.from({ length: 100 }, (_, at) => (at + 1) * (100 - at)).reduce(
      (a, b) => a + b,
    );
    expect(outcomeOf(simulation)).toMatchObject({ result: sum, executionCycles: 58 + 3 });
  });
});

describe("units that are left out", () => {
  test("are found for every packet of the vectors, in any order of its lines", () => {
    const packets = encodings()
      .filter(({ words }) => words)
      .map(({ asm }) => asm.replace(/ \.\w+/g, "").split("\n|| ") as string[]);
    const shuffled = fc
      .constantFrom(...packets)
      .chain((lines) => fc.shuffledSubarray(lines, { minLength: lines.length }));
    const finds = (lines: string[]) => {
      const made = wordsIn(gnu(lines.join("\n|| ")))
        .slice(0, lines.length)
        .map((word) => decode(word)!);
      const units = made.flatMap(({ form, side }) => (form.unit ? form.unit + side : []));
      expect(new Set(units).size).toBe(units.length);
    };
    fc.assert(fc.property(shuffled, finds), { numRuns: 300, seed: 1 });
  });

  test("leave room for the lines that have no choice", () => {
    expect(wordsIn(gnu("mv a1, a2\n|| cmpeq a1, a3, a4\n|| mvk 1, a5"))).toEqual(
      wordsIn(gnu("mv .d1 a1, a2\n|| cmpeq .l1 a1, a3, a4\n|| mvk .s1 1, a5")),
    );
  });
});

describe("writes that land together", () => {
  test.each([
    ["[b0] mpy a1, a2, a3\n[b0] mv a1, a3", true],
    ["ldw *a4, a5\nnop 2\nmpy a1, a2, a5", true],
    ["mpy a1, a2, a4\nx: ldw *a4++, a5", true],
    ["[b0] mpy a1, a2, a3\n[!b0] mv a1, a3", false],
    ["[b0] mpy a1, a2, a3\n|| xor 1, b0, b0\n[b0] mv a1, a3", false],
    ["mpy a1, a2, a3\n|| mv a1, a3", false],
    ["b b3\nnop 4\nmpy a1, a2, a3\nmv a1, a3", false],
    ["b b3\nnop 3\nmpy a1, a2, a3\nmv a1, a3", true],
    ["ldw *a4, a5\n.word 0\nnop 3\nmv a1, a5", false],
  ])("%j: %s", (text, refused) => {
    expect(/write-conflict/.test(refusal(() => gnu(text)) ?? "")).toBe(refused);
  });

  test("follow the machine's latencies and cross paths", () => {
    const variant = machineWith("core.multiplyLatency=3", "core.crossPaths=2");
    expect(refusal(() => gnu("mpy a1, b2, a3\n|| mv b1, a4\nmv a1, a3", variant))).toBeUndefined();
    expect(refusal(() => gnu("mpy a1, a2, a3\nnop\nmv a1, a3", variant))).toMatch(
      /^x.s:3: .*x.s:1 /,
    );
  });
});

describe("bad input", () => {
  test.each([
    ["nop\nx:\n|| nop", /3: the label "x" stands inside an execute packet/],
    ["|| nop", /1: \|\| joins an instruction to the one before it/],
    ["mv a1, a2 || mv b1, b2", /must start the line/],
    ["mv a1, a2\n|| mv a1, a3\n|| mv a1, a4\n|| mv a0, a5", /4: no unit is left.*\(rule unit\)/],
    ["add .l1x a1, a2, a3", /no operand comes over the cross path/],
    ["ldw .d1t2 *a1, a2", /A2 travels over T1/],
    ["add .l3 a1, a2, a3", /".l3" is no unit/],
    ["add a1, a2", /ADD has no form with such operands; it takes /],
    ["mvk 0x8000, a1", /use MVKL and MVKH/],
    ["addsp .l1 a1, a2, a3", /ADDSP is an instruction of the C67x/],
    ["[a0] mv a1, a2", /only on the C64x/],
    [".arch c64x+", /this file is for "c64x\+"/],
    ["ldw *+b14($got(x)), a1", /compile without -fpic/],
    ["c0 add $r0.1 = $r0.1, 1", /VEX machine/],
    [".def x", /belongs to TI's syntax/],
    [".macro m\nm\n.endm\nm", /4: macros and repeats are nested more than 64 deep/],
    [".rept 1 << 30\n.endr", /more than 200,000 lines/],
    ["nop\n.if 1", /2: this condition is never closed/],
  ])("%j", (text, message) => expect(refusal(() => gnu(text))).toMatch(message));

  test.each([
    ["NOP", /starts in column 1/],
    ["ADD .L1 A1, A2, A3", /starts in column 1/],
    ["SP .word 1", /stands for B15, which is a register/],
    ["f .cproc a", /linear assembly/],
    [" .asg x x, x\n NOP x", /2: this line grows beyond/],
    [" .loop", /never closed by .endloop/],
  ])("%j in TI's syntax", (text, message) => expect(refusal(() => ti(text))).toMatch(message));

  test("any words assemble, or give an input error that names the file", () => {
    const words =
      `add mv zero ldw stw b nop mvc mvk .l1 .s2x .d1t2 .d a1 b14 a3:a2 irp x 1b $ . 0 5 -1 1: x: || [ ] ! * + ++ ( ) , , , @ "s" \\x
      $dpr_byte .align .skip .org .word .byte .section .sect .bss .text .usect .set .asg .eval .if .else .endif .macro .endm .rept .endr
      .irp .loop .break .endloop .float .uleb128 .comm .previous`.split(/\s+/);
    const line = fc.array(fc.constantFrom(...words), { maxLength: 5 }).map((own) => own.join(" "));
    const text = fc.array(line, { maxLength: 3 }).map((lines) => lines.join("\n "));
    const survives = (own: string, assembler: typeof gnu) =>
      (refusal(() => assembler(own)) ?? "x.").startsWith("x.");
    fc.assert(fc.property(text, fc.constantFrom(gnu, ti), survives), { numRuns: 1500, seed: 3 });
  });
});
