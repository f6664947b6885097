import { expect, test } from "vitest";
import { assembleObject } from "../../src/assembler/assemble.js";
import { link as linkProgram } from "../../src/host/programs.js";
import { mainMemory } from "../../src/machine/machine.js";
import { simulate } from "../../src/simulation/outcome.js";
import { addressesOf, align2, link, MACHINES, refusal, wordsOf } from "./helpers.js";

test("files share their global names and keep their local ones", () => {
  const image = link("own: .word own, b\na:: .word 0", ".global b\nb: own: .word own, a");
  expect(wordsOf(image)).toEqual([0, 12, 0, 12, 8]);
});

test("a definition beats a weak one in either order, and a missing weak symbol is zero", () => {
  const [weak, strong] = [".weak f, g\nf: .word f, g", ".word 7\nf::"];
  expect(wordsOf(link(weak, strong))).toEqual([12, 0, 7]);
  expect(wordsOf(link(strong, weak))).toEqual([7, 4, 0]);
});

test("a common symbol gets the largest size that a file asks for", () => {
  const image = link(".comm a, 4\n.comm b, 4", ".comm a, 32, 8");
  expect(addressesOf(image)).toEqual({ a: 0, b: 32 });
});

test("the entry is _start, or else the first code", () => {
  expect(link("nop;;", "_start: stop;;").entry).toBe(8);
  expect(link("nop;;", "stop;;").entry).toBe(0);
});

test.each([
  [["f::", "\nf::"], 'b.s:2: "f" is already defined at a.s:1'],
  [["goto f", "f:"], 'a.s:1: undefined symbol "f"; b.s has it, but must declare it .global'],
  [[".global a\na = b\n.word a", ".global b\nb = a"], 'a.s:2: "a" is defined in terms of itself'],
  [["nop", ".data\n.org 0xfffffff0\n.word 1"], "b.s: the program ends beyond the 32-bit addresses"],
])("refuses to link %j", (texts, message) => {
  expect(refusal(() => link(...texts))).toBe(message);
});

test.each(MACHINES)("on $name, start-up code calls main with a stack", (machine) => {
  const text = `
    main: stw 0[$r0.1] = $r0.1 ;;
          ldw $r0.3 = 0[$r0.1] ;; ;; ;; ;;
          goto finish ;;`;
  const library = assembleObject({ name: "b.s", text: "finish:: return $l0.0 ;;" }, machine);
  const image = linkProgram([{ name: "a.s", text }, library], machine);
  const { base, size } = mainMemory(machine);
  const { status, result } = simulate(machine, image, { maxCycles: 1000 });
  expect(status).toBe("exited");
  expect([32, 64, 96, 128]).toContain(base + size - result);
});

test("a program with its own _start gets no start-up code", () => {
  const image = linkProgram([{ name: "a.s", text: "main: _start: stop;;" }], align2);
  expect(wordsOf(image)).toEqual([0x6000_0000, 0x2800_0002]);
});
