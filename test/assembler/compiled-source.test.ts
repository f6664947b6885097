/** What a compiler's assembly relies on: source lines, functions, names and the linker's symbols. */
import { describe, expect, test } from "vitest";
import { assembleObject } from "../../src/assembler/assemble.js";
import { spellSymbol } from "../../src/assembler/lexer.js";
import { assemble } from "../../src/assembler/program.js";
import { parseElf } from "../../src/binary/elf/container.js";
import { imageFromElf, writeElf } from "../../src/binary/elf/executable.js";
import { objectFromElf, writeObject } from "../../src/binary/elf/relocatable.js";
import { Functions } from "../../src/binary/functions.js";
import type { Image } from "../../src/binary/image.js";
import { loadMachine } from "../../src/host/machines.js";
import { addressesOf, align2, build, link, refusal, wordsOf } from "./helpers.js";

const throughObject = (text: string) => {
  const bytes = writeObject(assembleObject({ name: "a.s", text }, align2));
  return assemble([objectFromElf("a.o", parseElf(bytes))], align2);
};
const throughElf = (text: string) => imageFromElf(parseElf(writeElf(build(text))));
const constantsOf = ({ symbols }: Image) =>
  Object.fromEntries(
    symbols.filter(({ kind }) => kind === "constant").map(({ name, address }) => [name, address]),
  );

describe.each([
  ["source", (text: string) => build(text)],
  ["an object", throughObject],
  ["an executable", throughElf],
])("by way of %s", (_, make) => {
  test("empty bundles take the line before them", () => {
    const { lines } = make('.source "x.c"\nadd $r0.2 = $r0.2, 1 ## line 7\nxnop 2\n;;\n;;\n');
    expect(new Set([...lines.values()].map(({ file, line }) => `${file}:${line}`))).toEqual(
      new Set(["x.c:7"]),
    );
  });

  test("tags give the lines, once .source has named the file", () => {
    const { lines } = make(`
      add $r0.2 = $r0.2, 1 ;;  ## line 7
      .source "fír.c"
      add $r0.2 = $r0.2, 1 ;;  ## line 12
      add $r0.2 = $r0.2, 1 ;;  # a remark ## line 40 of my #1/util.h
      add $r0.2 = $r0.2, 1 ;;  ## line up
      .source "b.c"
      add $r0.2 = $r0.2, 1 ;;  ## line 3`);
    expect([0, 8, 16, 24, 32].map((address) => lines.get(address))).toEqual([
      { file: "a.s", line: 2 },
      { file: "fír.c", line: 12 },
      { file: "my #1/util.h", line: 40 },
      { file: "a.s", line: 6 },
      { file: "b.c", line: 3 },
    ]);
  });

  const owners = (text: string) => {
    const functions = new Functions(make(`${text} .data; table: .word 1`));
    return [0, 8, 16, 24, 128].map((address) => functions.at(address)?.name);
  };

  test("an address belongs to the declared function below it", () => {
    const text = ";; f:: ;; loop: ;; g: ;; .type f, @function; .type g,@function;";
    expect(owners(text)).toEqual([undefined, "f", "f", "g", undefined]);
  });

  test("without declarations, every label but a branch target starts a function", () => {
    const text = ".type puts, @function; f:: ;; L1?3: ;; g: ;; .L2: ;;";
    expect(owners(text)).toEqual(["f", "f", "g", "g", undefined]);
  });

  test("private labels stay out of the symbols, and provided ones that are used come in", () => {
    const image = make(".L0: a: .word .L0, __STACK_START");
    expect(image.symbols).toEqual([
      { name: "a", address: 0, global: false, kind: "function" },
      { name: "__STACK_START", address: 0x10_0000, global: true, kind: "constant" },
    ]);
  });

  test.each([
    [
      ".type f, @function; f: ;; .L1: call $l0.0 = gone ;; ## line 9",
      'x.c:9: undefined symbol "gone", used by "f"',
    ],
    [
      ".data; a: .word 1; table: .word 0\n.word gone ## line 4",
      'x.c:4: undefined symbol "gone", used by "table"',
    ],
  ])("an undefined symbol is blamed on its user: %s", (text, message) => {
    expect(refusal(() => make(`.source "x.c"\n${text}`))).toBe(message);
  });

  test.each([".comm big, 0x70000000", ".bss; big: .skip 0x70000000; last: .skip 4"])(
    "a program that is too large is refused at its largest symbol: %s",
    (text) => {
      expect(refusal(() => make(`.source "x.c"\n.comm small, 64\n${text} ## line 5`))).toMatch(
        /^x\.c:5: the program needs 1,879,048,2\d\d bytes, but the memory holds 1,048,576; its largest symbol is "big", with 1,879,048,192; enlarge the memory with --set memory\.size=0x80000000/,
      );
    },
  );
});

test.each(["add", "c0", "xnop", "r0.1", "b1.2", "$x", "count.3", "π≈3", "𝑥", "1b", ".", "a#b;"])(
  "%s can name a symbol",
  (name) => {
    const symbol = spellSymbol(name);
    const image = link(
      `.word ${symbol} + 1, 0\nmov $r0.2 = ${symbol};; call $l0.0 = ${symbol};;`,
      `.global ${symbol}; .type ${symbol}, @function\n${symbol}: ;;`,
    );
    expect(image.symbols).toEqual([{ name, address: 24, global: true, kind: "function" }]);
    expect(wordsOf(image)[0]).toBe(25);
  },
);

test("a name means the same with and without backquotes", () => {
  expect(wordsOf(build(".set `n`, 1; .set n, `n` + 1; .word `n`"))).toEqual([2]);
  expect(refusal(() => build("a:\n`a`:"))).toBe('a.s:2: "a" is already defined at a.s:1');
  expect(refusal(() => build(".word `a"))).toMatch(/^a\.s:1: .* closing `/);
});

describe("the linker's symbols", () => {
  const USES = ".data; .word __STACK_LIMIT, __BSS_END, __HOST, __CONSOLE; .bss; .skip 0x7fff0";
  const linked = (set: string[], stackBytes?: number) =>
    constantsOf(
      assemble([{ name: "a.s", text: USES }], loadMachine("rvex", { set }), { stackBytes }),
    );

  test("the stack gets half of the free memory, and the devices are the machine's", () => {
    expect(linked([])).toEqual({
      ...{ __BSS_END: 0x8_0000, __STACK_LIMIT: 0xc_0000 },
      ...{ __HOST: 0xd200_0000, __CONSOLE: 0xd100_0000 },
    });
  });

  test("the stack gets at most 8 MiB, unless it is given a size", () => {
    expect(linked(["memory.size=0x4000000"]).__STACK_LIMIT).toBe(0x380_0000);
    expect(linked(["memory.size=0x4000000"], 0x100_0000).__STACK_LIMIT).toBe(0x300_0000);
  });

  test("a device that is missing is at 0", () => {
    const set = ["components.host=false", "components.uart=false", 'map.targets=["memory"]'];
    expect(linked(set)).toMatchObject({ __HOST: 0, __CONSOLE: 0 });
  });

  test("a stack that does not fit is refused", () => {
    expect(refusal(() => linked([], 0x9_0000))).toMatch(/589,824 of stack.*less to --stack/);
    expect(refusal(() => linked(["memory.size=0x80040"]))).toMatch(/memory\.size=0x100000/);
  });

  test("constructors and destructors lie together, by priority and then by file", () => {
    const image = link(
      `.section .init_array; .word 4; .section .fini_array; .word 7; .section .init_array.00200; .word 2
       .data; bounds: .word __init_array_start, __init_array_end, __fini_array_start, __fini_array_end`,
      `.section .init_array; .word 5; .section .init_array.1000; .word 3
       .section .fini_array.00101; .word 6; .section .init_array.00101; .word 1`,
    );
    expect(wordsOf(image)).toEqual([1, 2, 3, 4, 5, 6, 7, 0, 20, 20, 28]);
    expect(addressesOf(image)).toEqual({ bounds: 28 });
  });
});
