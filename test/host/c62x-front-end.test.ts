import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readModule } from "../../src/compiler/frontend/module-reader.js";
import { preprocessC, translateC } from "../../src/host/clang/front-end.js";
import { cTargetOf } from "../../src/host/clang/target.js";
import { prepareFile } from "../../src/host/programs.js";
import { runtimeLibraryFor } from "../../src/host/runtime-library.js";
import { planSweep } from "../../src/host/sweep/dry-run.js";
import { interpretC, loadMachine } from "../../src/index.js";
import { scratch } from "../helpers/command.js";

const little = cTargetOf(loadMachine("c6201"));
const big = cTargetOf(loadMachine("c6201", { set: ["core.endian=big"] }));
const vex = cTargetOf(loadMachine("vex"));

const fileOf = (source: string, name = "a.c") => join(scratch({ [name]: source }), name);

async function translated(source: string) {
  let warnings = "";
  const onWarnings = (text: string) => (warnings += text.replace(/^.*\/(?=a\.c:)/gm, ""));
  const ir = await translateC(fileOf(source), { target: little, onWarnings });
  return { ir, warnings };
}

describe("the target", () => {
  test("decides the macros of one source, also in assembly", async () => {
    const names =
      "__TMS320C6X__ _TMS320C6X _TMS320C6200 __TI_EABI__ _LITTLE_ENDIAN _BIG_ENDIAN __vex__ _big_endian __sparc__ __VLIWSIM__";
    const valuesIn = (text: string) =>
      /values (.*)/
        .exec(text)?.[1]
        .replace(/\w{2,}/g, "0")
        .replaceAll(" ", "");
    const file = fileOf(`values ${names}\n`);
    expect(valuesIn(await preprocessC(file, { target: little }))).toBe("1111100001");
    expect(valuesIn(await preprocessC(file, { target: vex }))).toBe("0000001101");
    const assembly = await prepareFile(fileOf(`values ${names}\n`, "a.S"), { target: big });
    expect("text" in assembly && valuesIn(assembly.text)).toBe("1111010001");
  });

  test.each([
    { target: little, stdout: "4 2 0 0x1.8p+0 34 56\n" },
    { target: big, stdout: "1 1 3ff80000 0x1.8p+0 34 56\n" },
  ])("lays out data $target.endian-endian, in the library too", async ({ target, stdout }) => {
    const file = fileOf(`#include <errno.h>
      #include <setjmp.h>
      #include <stdio.h>
      #include <stdlib.h>
      volatile union { int word; char first; } w = {0x01020304};
      volatile union { struct { unsigned char low : 4, high : 4; }; char all; } f = {.all = 0x12};
      volatile union { double real; int first; } d = {1.5};
      int main(void) {
        strtol("99999999999", NULL, 10);
        printf("%d %d %x %a %d %d\\n", w.first, f.low, d.first, d.real, errno, sizeof(jmp_buf));
      }`);
    expect(await interpretC([file], { target })).toEqual({ result: 0, stdout });
  });

  test("is that of each variant in a sweep", async () => {
    const folder = scratch({
      "a.S": "#ifdef _BIG_ENDIAN\n#error big\n#endif\n",
      "a.toml": `programs = ["a.S"]\n[fixed]\nmachine = "c6201"\n[vary]\n"core.endian" = ["little", "big"]`,
    });
    const { points } = await planSweep(join(folder, "a.toml"), {});
    expect(points.map(({ reason }) => reason)).toEqual([
      undefined,
      expect.stringContaining("error: big"),
    ]);
  });

  test("keeps VEX's parts of the library from a C62x, and its contexts from errno", () => {
    const read = (name: string, target = big) =>
      runtimeLibraryFor(target)(name)?.definitions.get(name)?.read();
    expect(() => read("rvex_barrier")).toThrow("for the vex and rvex families only");
    expect(() => read("_impure_ptr", little)).toThrow("for the vex and rvex families only");
    const symbolsOf = (contents: ReturnType<typeof read>) =>
      (contents?.kind === "function" ? contents.body.blocks : [])
        .flatMap(({ instructions }) => instructions.flatMap(({ args }) => args))
        .flatMap((value) => (value.op === "symbol" ? value.name : []));
    expect(symbolsOf(read("signal", vex))).toContain("%CR_CID_ADDR");
    expect(symbolsOf(read("signal"))).toContain("errno");
    expect(symbolsOf(read("signal"))).not.toContain("%CR_CID_ADDR");
  });
});

describe("TI's dialect", () => {
  test("has intrinsics without a header, which Clang merges, and near and far", async () => {
    const { ir, warnings } = await translated(`#define FAR far
      FAR int table[4];
      near short *restrict cursor;
      int far *pointer;
      unsigned __int40_t wide;
      int twice(int a, int b) { return _sadd(a, b) + _sadd(a, b); }
      unsigned field(short *p) { _nassert(p != 0); return _extu(_amem4(p), 3, 7); }`);
    expect(warnings).toBe("");
    expect(ir.text.match(/call .*@__c62x_sadd\(/g)).toHaveLength(1);
    expect(ir.text).toMatch(/call .*@__c62x_extu\(i32 %\d+, i32 103\)/);
  });

  test("leaves a program its own names", async () => {
    const folder = scratch({
      "a.c": `#include <stdio.h>
        #define _mpy(a, b) 3
        static int _abs(int x) { return 1; }
        int _sadd(int, int), _ssub(int, int);
        int _set = 4, far = 2, interrupt = 5, CSR = 6;
        typedef long __int40_t;
        typedef int near;
        enum { _clr = 7 };
        struct { int (*_norm)(int); } member = {_abs};
        int main(void) {
          near cregister = far * 4;
          extern near _add2(int, int);
          printf("%d %d %d %d %d %d %d %d %d %d, %d %d %d\\n", _abs(-9), _sadd(8, 8), _mpy(8, 8), _set,
            interrupt, CSR, _clr, cregister, _add2(1, 1), sizeof(__int40_t),
            member._norm(0), _norm(1), _ssub(-2, 0x7fffffff));
        }`,
      "b.c": `#include <c6x.h>
        int _sadd(int a, int b) { return _lmbd(1, 1 << 29); }
        int _add2(int a, int b) { return 9; }`,
    });
    let warnings = "";
    const { stdout } = await interpretC([join(folder, "a.c"), join(folder, "b.c")], {
      target: little,
      defines: ["_smpy(a,b)=0"],
      onWarnings: (text) => (warnings += text),
    });
    expect([stdout, warnings]).toEqual(["1 2 3 4 5 6 7 8 9 4, 1 30 -2147483648\n", ""]);
  });

  test("takes its pragmas, and says which it ignores", async () => {
    const { ir, warnings } = await translated(`#define N 40
      #pragma DATA_ALIGN(first, 64);
      #pragma DATA_SECTION(first, ".fast")
      char other, first[3] = {1}, (*second)[2];
      #pragma DATA_ALIGN(second, 2 * 8)
      #pragma DATA_ALIGN(none, 8)
      void f(volatile int *p, int n) {
        #pragma MUST_ITERATE(N / 2, N, 4)
        #pragma UNROLL(2);
        for (int i = 0; i < n; i++) *p = i;
        #pragma MUST_ITERATE(sizeof(int))
        while (*p) continue;
      }`);
    const [other, first, second, f] = ["other", "first", "second", "f"].map((name) =>
      readModule(ir).definitions.get(name)?.read(),
    );
    expect([other, first, second]).toMatchObject([{ align: 1 }, { align: 64 }, { align: 16 }]);
    const hints = f?.kind === "function" && f.body.blocks.flatMap(({ loop }) => loop ?? []);
    expect(hints).toMatchObject([{ trips: 30, unroll: 2 }]);
    expect(warnings.match(/^a\.c:\d+: warning: #pragma \w+ is ignored/gm)).toEqual([
      "a.c:3: warning: #pragma DATA_SECTION is ignored",
      "a.c:6: warning: #pragma DATA_ALIGN is ignored",
      "a.c:11: warning: #pragma MUST_ITERATE is ignored",
    ]);
  });

  test.each([
    ["interrupt void tick(void) {}", /a\.c:2: an interrupt function .* \.s file/],
    ["__attribute__((interrupt)) void tick(void) {}", /a\.c:2: an interrupt function/],
    ["#pragma INTERRUPT(tick)", /a\.c:2: an interrupt function/],
    ["extern cregister volatile unsigned IER;", /a\.c:2: cregister .* \.s file/],
    ["int f(void) { return CSR; }", /a\.c:2:.*'CSR' is unavailable.* \.s file/],
    ['void f(int a) { asm("abs %0, %0" : "+a"(a)); }', /a\.c:2: inline assembly .* \.s or/],
    ['asm("nop");', /a\.c:2:.*inline assembly .* \.s or/],
    ["int f(int a) { return _dotp2(a, a); }", /a\.c:2:.*'_dotp2' .* C64x/],
    ["#pragma DATA_ALIGN(x, 3)", /a\.c:2: #pragma DATA_ALIGN takes .* power of two/],
    ["#pragma UNROLL(2)\nint x;", /a\.c:2: #pragma UNROLL must stand directly before/],
    ["#include <rvex.h>", /a\.c:2:.*is for the vex and rvex families/s],
    ["#include <vexasm.h>", /a\.c:2:.*no custom operations/s],
  ])("refuses %j with its line", async (source, message) => {
    await expect(translated(`\n${source}\n`)).rejects.toThrow(message);
  });
});
