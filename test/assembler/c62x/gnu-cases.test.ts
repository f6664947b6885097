/** The assembler against what GNU as made of the same text. */
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { assembleObject } from "../../../src/assembler/assemble.js";
import { withC62xField } from "../../../src/binary/c62x/fields.js";
import { parseElf } from "../../../src/binary/elf/container.js";
import { imageFromElf } from "../../../src/binary/elf/executable.js";
import { decode } from "../../../src/isa/c62x/encoding.js";
import { packetViolation } from "../../../src/isa/c62x/rules.js";
import { encodings, gccPrograms, illegal } from "../../helpers/c6x.js";
import { fixture } from "../../helpers/cases.js";
import { refusal } from "../helpers.js";
import { bigEndian, c6201, gnu, ti, wordsFrom, wordsIn } from "./helpers.js";

describe("the vectors", () => {
  const mismatches = (assemble: (asm: string) => ReturnType<typeof gnu>) =>
    encodings().filter(({ asm, word, words = [word], pc, target }) => {
      const made = wordsIn(assemble(asm));
      if (pc)
        made[0] =
          withC62xField(made[0], "displacement", Number(target), { address: Number(pc) }) >>> 0;
      return words.some((own: string, at: number) => Number(own) !== made[at]);
    });

  test("give their words", () => expect(mismatches(gnu)).toEqual([]));

  test("give them in TI's syntax too, big-endian, and without X and T", () => {
    const bare = (asm: string) => ` ${asm.replace(/ (\.[LSMD][12])(X|T[12])/g, "$1")}`;
    expect(mismatches((asm) => ti(bare(asm), bigEndian))).toEqual([]);
  });
});

test.each(illegal())("$rule: $reason", ({ asm, rule, words }) => {
  const line = asm.split("\n").length;
  expect(refusal(() => gnu(asm))).toMatch(new RegExp(`^x\\.s:${line}: .* \\(rule ${rule}\\)$`));
  if (!words || !asm.includes("||")) return;
  const packet = words.map((word: string) => decode(Number(word)));
  expect(packetViolation(packet, c6201.core as never)?.rule).toBe(rule);
});

test.each(gccPrograms())("$name has the code of its ELF file", ({ name, folder, expected }) => {
  const big = expected.endian === "big";
  const support = /^(structs|longlong)/.test(name) ? [big ? "support-be" : "support"] : [];
  const [start, ...library] = ["start", "divide", ...support].map((own) =>
    fixture(`c6x/runtime/${own}.s`),
  );
  const elf = imageFromElf(parseElf(readFileSync(`${folder}/prog.elf`)));
  const theirs = wordsFrom(elf.segments[0].bytes, expected.endian);
  const ours: number[] = [];
  for (const file of [start, `${folder}/prog.s`, ...library]) {
    const source = { name: file, text: readFileSync(file, "utf8") };
    const object = assembleObject(source, big ? bigEndian : c6201, {
      onWarnings: expect.unreachable,
    });
    for (const section of object.sections.filter(({ kind }) => kind === "code")) {
      const words = wordsIn(object, section.name);
      // The linker's fields lie in bits 7 to 27, and are zero so far.
      for (const { offset } of section.relocations)
        words[offset / 4] |= theirs[ours.length + offset / 4] & 0x0fff_ff80;
      ours.push(...words.map((word) => word >>> 0));
    }
  }
  expect(ours).toEqual(theirs);
});
