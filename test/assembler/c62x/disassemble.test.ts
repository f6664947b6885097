import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { disassemble } from "../../../src/assembler/disassemble.js";
import { assemble } from "../../../src/assembler/program.js";
import { parseElf } from "../../../src/binary/elf/container.js";
import { imageFromElf } from "../../../src/binary/elf/executable.js";
import { EMPTY_IMAGE, type Image } from "../../../src/binary/image.js";
import { encodings, gccPrograms, illegal } from "../../helpers/c6x.js";
import { refusal } from "../helpers.js";
import { c6201 } from "./helpers.js";

function imageOf(words: number[], address = 0, endian: "little" | "big" = "little"): Image {
  const bytes = new Uint8Array(4 * words.length);
  words.forEach((word, at) =>
    new DataView(bytes.buffer).setUint32(4 * at, word, endian === "little"),
  );
  return {
    ...EMPTY_IMAGE,
    endian,
    entry: address,
    segments: [{ address, bytes, zeroes: 0, code: true }],
  };
}

const NOP_9 = 0x1_0000;
const link = (text: string) => assemble([{ name: "x.s", text }], c6201);
const contentsOf = ({ segments, entry, endian }: Image) => ({
  ...{ entry, endian },
  segments: segments.map(({ address, bytes, zeroes }) => [
    address,
    Buffer.from(bytes).toString("hex"),
    zeroes,
  ]),
});

function listedExactly(image: Image): string {
  const listing = disassemble(image, c6201);
  expect(contentsOf(link(listing))).toEqual(contentsOf(image));
  return listing;
}

test("every vector is listed as instructions, and comes back at its address", () => {
  const plain: number[] = [];
  for (const { word, words = [word], pc, target } of encodings()) {
    if (pc) {
      const listing = listedExactly(imageOf([Number(word)], Number(pc)));
      expect(listing).toMatch(new RegExp(`B \\.S. (_start|0x${Number(target).toString(16)}) `));
      continue;
    }
    // Within one fetch packet, and with time for its results to land.
    while ((plain.length % 8) + words.length > 8) plain.push(NOP_9);
    plain.push(...words.map(Number), NOP_9);
  }
  expect(listedExactly(imageOf(plain, 0x200_0000, "big"))).not.toContain(".word");
});

test.each(gccPrograms().filter(({ name }) => /^(asm|fft|structs-O0)/.test(name)))(
  "$name comes back from its listing",
  ({ folder }) => {
    const listing = listedExactly(imageFromElf(parseElf(readFileSync(`${folder}/prog.elf`))));
    expect(listing.split(".section")[0]).not.toContain(".word");
  },
);

test("a packet that breaks a rule is listed as words, with its rule", () => {
  for (const { words, rule } of illegal().filter((own) => own.words))
    expect(listedExactly(imageOf(words.map(Number)))).toContain(`(rule ${rule})`);
});

test("a word of a later core is named", () => {
  // ADD .L1 A1, A2, A3 with the top bit of dst set.
  expect(listedExactly(imageOf([0x0188_2078 | (1 << 27)]))).toContain(
    "ADD with a register above 15",
  );
});

test("any words come back, anywhere and in either byte order", () => {
  const known = fc.constantFrom(...encodings().map(({ word }) => Number(word)));
  const changed = fc.tuple(known, fc.nat(31)).map(([word, bit]) => word ^ (1 << bit));
  const words = fc.array(
    fc.oneof(
      known,
      known.map((word) => word | 1),
      changed,
      fc.integer(),
      fc.constant(0),
    ),
    { minLength: 1, maxLength: 60, size: "max" },
  );
  const address = fc.constantFrom(0, 4, 0x1c, 0x200_0008, 0x8000_0000, 0xffff_ff00);
  fc.assert(
    fc.property(
      words,
      address,
      fc.constantFrom("little" as const, "big" as const),
      (...image) => void listedExactly(imageOf(...image)),
    ),
    { numRuns: 120, seed: 7 },
  );
});

test("a section with an address in its name must be aligned and free", () => {
  expect(refusal(() => link(".section .at.0x104\nidle"))).toMatch(/must start at a multiple of 32/);
  expect(refusal(() => link("idle\n.section .at.0x1c\n.word 1"))).toMatch(
    /overlaps another at 0x1c/,
  );
});
