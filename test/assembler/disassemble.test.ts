import fc from "fast-check";
import { expect, test } from "vitest";
import { disassemble } from "../../src/assembler/disassemble.js";
import { EMPTY_IMAGE, type Image } from "../../src/binary/image.js";
import { FORMS } from "../../src/isa/vex/forms.js";
import { insert } from "../../src/isa/vex/encoding.js";
import type { Machine } from "../../src/machine/machine.js";
import { casesIn } from "../helpers/cases.js";
import { loadSrec } from "../helpers/programs.js";
import { align2, build, MACHINES } from "./helpers.js";

const contents = ({ entry, segments }: Image) => ({
  entry,
  segments: segments.map(({ address, bytes }) => [address, Buffer.from(bytes).toString("hex")]),
});

function expectRoundTrip(image: Image, machine: Machine): void {
  expect(contents(build(disassemble(image, machine), machine))).toEqual(contents(image));
}

test("a listing shows labels, whole immediates, addresses and words", () => {
  const image = build("_start: mov $r0.1 = 0x1234;; loop: goto loop;; .data; x: .byte 1, 2");
  expect(disassemble(image, align2).replace(/ +/g, " ").split("\n")).toEqual([
    ...[".text", ".global _start", "_start:"],
    " c0 add $r0.1 = $r0.0, 0x1234 # 00000000 628200d0",
    " c0 limmh 0, 0x1234 # 00000004 80000026",
    ...[";;", "loop:"],
    " c0 nop # 00000008 60000000",
    " c0 goto loop # 0000000c 20ffffe2",
    ...[";;", ".org 0x80", "x:", " .byte 1, 2 # 00000080", ""],
  ]);
});

test.each(casesIn("rvex/cases"))("the listing of $name assembles back", ({ path, machine }) => {
  expectRoundTrip(loadSrec(`${path}/prog.srec`), machine);
});

const anySyllable = fc
  .tuple(fc.constantFrom(...FORMS), fc.array(fc.integer(), { minLength: 5, maxLength: 5 }))
  .map(([{ template, operands }, values]) =>
    operands.reduce((word, name, index) => insert(word, name, values[index]), template),
  );
const anyLimmh = fc.nat(0x3ff_ffff).map((bits) => (1 << 31) | (bits << 2));
const anyWord = fc.oneof(
  { weight: 8, arbitrary: anySyllable },
  { weight: 4, arbitrary: fc.constant(0x6000_0000) },
  anyLimmh,
  fc.integer(),
);

test.each(MACHINES.slice(0, 3))("on $name, the listing of any bytes assembles back", (machine) => {
  const length = machine.core.bundleAlign;
  const anyBundle = fc.array(anyWord, { minLength: length, maxLength: length }).map((words) => {
    const bytes = Buffer.alloc(4 * length);
    words.forEach((word, lane) =>
      bytes.writeInt32BE(lane < length - 1 ? word : word | 2, 4 * lane),
    );
    return bytes;
  });
  const anyFiller = fc.oneof(
    fc.uint8Array(),
    fc.nat(80).map((count) => new Uint8Array(count)),
  );
  const anyName = fc.constantFrom(
    "a",
    "L0",
    "_start",
    "c0",
    "r0.1",
    "1",
    ".",
    "a b",
    "nop",
    ".text",
  );
  fc.assert(
    fc.property(
      fc.array(fc.oneof({ weight: 9, arbitrary: anyBundle }, anyFiller), { minLength: 1 }),
      fc.constantFrom(0, 0, 3, 4, 0x1000, 0xffff_0000),
      fc.nat(40),
      fc.array(fc.tuple(anyName, fc.nat(40))),
      (parts, address, start, names) => {
        const bytes = Buffer.concat([...parts, Buffer.of(1)]);
        const image = {
          ...EMPTY_IMAGE,
          entry: address + start,
          segments: [{ address, bytes, zeroes: 0, code: true }],
          symbols: names.map(([name, offset]) => ({
            name,
            address: address + offset,
            global: false,
            kind: "label" as const,
          })),
        };
        expectRoundTrip(image, machine);
      },
    ),
  );
});
