import fc from "fast-check";
import { expect, test } from "vitest";
import { readRaw, writeRaw } from "../../src/binary/raw.js";
import { build, refusal } from "../assembler/helpers.js";
import { anyImage } from "./images.js";

const BASE = 0x1000;

test("a raw binary is the memory from its base, with zeros in the gaps and without BSS", () => {
  fc.assert(
    fc.property(anyImage([BASE, BASE + 5]), (image) => {
      const memory: number[] = [];
      for (const { address, bytes } of image.segments) {
        while (BASE + memory.length < address) memory.push(0);
        memory.push(...bytes);
      }
      const { entry, segments } = readRaw(writeRaw(image, BASE), BASE);
      expect(entry).toBe(BASE);
      expect(segments.map(({ address, bytes }) => [address, bytes.join()])).toEqual([
        [BASE, memory.join()],
      ]);
    }),
  );
});

test.each([".word 1", ".org 0x80000000\n.word 1"])("%j lies outside a raw binary", (text) => {
  expect(refusal(() => writeRaw(build(text), BASE))).toContain("write .elf or .srec instead");
});
