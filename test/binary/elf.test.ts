import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { assembleObject } from "../../src/assembler/assemble.js";
import { assemble } from "../../src/assembler/program.js";
import { parseElf } from "../../src/binary/elf/container.js";
import { imageFromElf, writeElf } from "../../src/binary/elf/executable.js";
import { objectFromElf, writeObject } from "../../src/binary/elf/relocatable.js";
import type { Image } from "../../src/binary/image.js";
import { addressesOf, align2, build, link, refusal } from "../assembler/helpers.js";
import { anyImage } from "./images.js";

const MAIN = `
  .weak absent
  _start:: mov $r0.3 = table + 4 ;; call $l0.0 = helper ;; 1: goto 1b ;;
  .data; table: .word helper, absent, size, buffer; .short table; .quad table - 1
  .bss; scratch: .skip 10
  .comm buffer, 16, 8`;
const LIBRARY = `
  .text; .global size; size = 24
  helper:: return $r0.1 = $r0.1, size, $l0.0 ;;`;

const objectOf = (text: string, name = "a.s") =>
  writeObject(assembleObject({ name, text }, align2));
const readImage = (bytes: Uint8Array) => imageFromElf(parseElf(bytes));
const linkObjects = (...files: Uint8Array[]) =>
  assemble(
    files.map((bytes) => objectFromElf("a.o", parseElf(bytes))),
    align2,
  );
const comparable = (image: Image) => ({ ...image, symbols: addressesOf(image) });

describe("an executable", () => {
  test("has the header and the load segment that the ELF standard describes", () => {
    const file = Buffer.from(writeElf(build(".org 0x100\n.word 7\n_start: .word 8")));
    expect(file.toString("hex", 0, 7)).toBe("7f454c46010201");
    expect(file.toString("hex", 16, 28)).toBe("0002ffab0000000100000104");
    const [type, offset, ...rest] = [0, 4, 8, 12, 16, 20, 24].map((at) =>
      file.readUInt32BE(file.readUInt32BE(28) + at),
    );
    expect([type, ...rest]).toEqual([1, 0x100, 0x100, 8, 8, 5]);
    expect(file.toString("hex", offset, offset + 8)).toBe("0000000700000008");
  });

  test("reads back with its segments and its entry", () => {
    fc.assert(
      fc.property(anyImage(), (image) => {
        expect(readImage(writeElf(image))).toEqual(image);
      }),
    );
  });

  test("keeps symbols and source lines", () => {
    const image = link(MAIN, `${LIBRARY} größe:`);
    expect(comparable(readImage(writeElf(image)))).toEqual(comparable(image));
  });

  test.each([
    [0, 0x4d, "is no ELF file"],
    [4, 2, "is a 64-bit ELF file"],
    [5, 1, "was built for another processor"],
    [45, 0, "has no segment to load"],
  ])("with byte %i set to %i %s", (offset, value, cause) => {
    const file = writeElf(build("stop")).with(offset, value);
    expect(refusal(() => readImage(file))).toContain(cause);
  });

  test("for another processor is refused", () => {
    const file = writeElf(build("stop")).with(18, 0).with(19, 2);
    expect(refusal(() => readImage(file))).toContain("was built for SPARC, not for a VEX core");
  });
});

describe("objects", () => {
  test("link to the same program as their sources", () => {
    const image = linkObjects(objectOf(MAIN), objectOf(LIBRARY, "b.s"));
    expect(comparable(image)).toEqual(comparable(link(MAIN, LIBRARY)));
  });

  test("keep any symbol plus any number, in every kind of field", () => {
    const anyUse = fc
      .tuple(
        fc.constantFrom(".word @", ".quad @", "mov $r0.1 = @;;", "ldw $r0.1 = @[$r0.2];;"),
        fc.constantFrom("own", "helper", "size", "alias", "1f", ".", "__BSS_END"),
        fc.integer(),
      )
      .map(([use, symbol, addend]) => use.replace("@", `${symbol} + ${addend}`));
    fc.assert(
      fc.property(fc.array(anyUse), (uses) => {
        const text = `alias = own + 2\n${uses.join("\n")}\n.data\nown: 1: .word 0`;
        expect(linkObjects(objectOf(text), objectOf(LIBRARY, "b.s")).segments).toEqual(
          link(text, LIBRARY).segments,
        );
      }),
    );
  });

  test.each([
    [".word a * 2", "a.s:1: an object file can only hold a number or a symbol plus a number"],
    [".quad a + (1 << 40)", "a.s:1: an object file can only hold 32 bits"],
    [".global a; a = 1 << 40", "a.s:1: an object file can only hold 32 bits"],
    ["goto 1f", "a.s:1: no label 1: follows 1f"],
    [".org 0x80000000", "a.s: with its gaps, section .text is larger than the limit"],
  ])("cannot hold %j", (text, message) => {
    expect(refusal(() => objectOf(text))).toContain(message);
  });
});

describe.each([
  ["executable", writeElf(link(MAIN, LIBRARY)), readImage],
  ["object", objectOf(MAIN + LIBRARY), linkObjects],
])("a damaged %s", (_, file, load) => {
  test("is called truncated, wherever it is cut", () => {
    for (let length = 0; length < file.length; length++) {
      expect(refusal(() => load(file.slice(0, length)))).toMatch(/^truncated ELF file: /);
    }
  });

  /** Loads, and stays as small as the file, or gives a one-line input error. */
  function survives(bytes: Uint8Array): boolean {
    let size = 0;
    const message = refusal(() => {
      for (const segment of load(bytes).segments) size += segment.bytes.length;
    });
    return size <= 4 * file.length && !/\p{Cc}/u.test(message ?? "");
  }

  test("gives nothing worse than an input error, whichever byte is wrong", () => {
    const harmful = (at: number) => [0, 0xff].some((value) => !survives(file.with(at, value)));
    expect([...file.keys()].filter(harmful)).toEqual([]);
  });

  test("gives nothing worse than an input error, with several bytes wrong", () => {
    const anyChanges = fc.array(fc.tuple(fc.nat(file.length - 1), fc.nat(255)), { minLength: 2 });
    fc.assert(
      fc.property(anyChanges, (changes) =>
        survives(changes.reduce((bytes, [at, value]) => bytes.with(at, value), file)),
      ),
      { numRuns: 1000 },
    );
  });
});
