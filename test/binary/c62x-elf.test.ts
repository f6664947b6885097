import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseElf } from "../../src/binary/elf/container.js";
import { imageFromElf, writeElf } from "../../src/binary/elf/executable.js";
import { loadMachine } from "../../src/host/machines.js";
import { loadProgram } from "../../src/host/programs.js";
import { InputError } from "../../src/support/errors.js";
import { gccPrograms } from "../helpers/c6x.js";
import { fixture } from "../helpers/cases.js";

const elfOf = (name: string) =>
  new Uint8Array(readFileSync(fixture(`c6x/programs/${name}/prog.elf`)));
const read = (bytes: Uint8Array) => imageFromElf(parseElf(bytes));

describe("an executable of GCC", () => {
  test("has the segments and symbols that readelf shows", () => {
    const { segments, symbols, endian, entry } = read(elfOf("structs-O2-be"));
    expect({ endian, entry }).toEqual({ endian: "big", entry: 0 });
    expect(segments.map((own) => ({ ...own, bytes: own.bytes.length }))).toEqual([
      { address: 0, bytes: 0x1640, zeroes: 0, code: true },
      { address: 0x8000_0000, bytes: 4, zeroes: 0x14cc, code: false },
    ]);
    expect(symbols).toEqual(
      expect.arrayContaining([
        { name: "divide", address: 0x10c0, global: false, kind: "function" },
        { name: "__c6xabi_divi", address: 0x100c, global: true, kind: "function" },
        { name: "wires", address: 0x8000_0fa8, global: true, kind: "label" },
      ]),
    );
  });

  test("is written again with its byte order, contents and symbols", () => {
    for (const { name, expected } of gccPrograms()) {
      const image = read(elfOf(name));
      const written = Buffer.from(writeElf(image));
      const identity = expected.endian === "big" ? "020002008c" : "0102008c00";
      expect(written.toString("hex", 5, 6) + written.toString("hex", 16, 20)).toBe(identity);
      expect(read(written)).toEqual(image);
    }
  });

  test("is read or refused, however it is damaged", () => {
    const file = elfOf("crc-O2");
    const tail = fc.integer({ min: file.length - 1200, max: file.length - 1 });
    const damage = fc.array(fc.tuple(fc.oneof(fc.nat(116), tail), fc.nat(255)), { minLength: 1 });
    fc.assert(
      fc.property(damage, (changes) => {
        try {
          read(changes.reduce((bytes, [at, value]) => bytes.with(at, value), file));
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }),
    );
  });
});

describe("a foreign file is named:", () => {
  const refusalOf = (name: string, bytes: Uint8Array, machine = "c6201") =>
    loadProgram([{ name, bytes }], loadMachine(machine)).then(
      () => "accepted",
      (error: Error) => error.message,
    );
  const gcc = elfOf("crc-O2");
  const coff = (start: string, target = "0000") =>
    Buffer.from(start.padEnd(40, "0") + target.padEnd(60, "0"), "hex");

  test.each([
    ["a.out", coff("c200", "9900"), "for the C6000"],
    ["a.obj", coff("00c2", "0099"), "for the C6000"],
    ["a.elf", coff("c100", "9900"), "for the C6000"],
    ["a.o", coff("0099"), "for the C6000"],
    ["a", coff("c200", "9d00"), "for the C2800"],
  ])("COFF in %s", async (name, bytes, target) => {
    expect(await refusalOf(name, bytes)).toContain(`is a TI COFF file ${target}`);
  });

  test.each([
    [gcc.with(18, 40), "was built for ARM"],
    [gcc.with(18, 62).with(4, 2), "is a 64-bit ELF file for x86-64"],
    [gcc.with(18, 7), "another processor (ELF machine 7)"],
    [elfOf("fft-O2-be").with(19, 7), "another processor (ELF machine 7)"],
    [elfOf("fft-O2-be").with(18, 0xff).with(19, 0xab), "a VEX core, but c6201 is a C62x"],
  ])("an ELF for another processor (%#)", async (bytes, message) => {
    expect(await refusalOf("a.elf", bytes)).toContain(message);
  });

  test.each([
    ["crc-O2", 6, "was built for the C64x,"],
    ["fft-O2-be", 3, "was built for the C67x,"],
    ["crc-O2", 0, "accepted"],
  ])("%s with Tag_ISA %i", async (name, isa, message) => {
    const file = elfOf(name);
    const value = Buffer.from(file).indexOf("c6xabi\0") + 13;
    expect(await refusalOf("a.elf", file.with(value, isa))).toContain(message);
  });

  test("a C6000 ELF on a VEX core", async () => {
    expect(await refusalOf("a.elf", gcc, "rvex")).toContain("use -m c6201");
  });
});
