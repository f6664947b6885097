import fc from "fast-check";
import { expect, test } from "vitest";
import { readSrec, writeSrec } from "../../src/binary/srec.js";
import { refusal } from "../assembler/helpers.js";
import { anyImage } from "./images.js";

const read = (text: string) => readSrec({ name: "a.srec", text });

test("what is written reads back", () => {
  fc.assert(
    fc.property(anyImage(), (image) => {
      const segments = image.segments.map((segment) => ({ ...segment, zeroes: 0, code: true }));
      expect(read(writeSrec(image))).toEqual({ ...image, segments });
    }),
  );
});

test.each([
  ["S1 and S9", "S0030000FC\nS10512340102B1\nS5030001FB\nS9031234B6\n"],
  ["S2 and S8", "S2060012340102B0\nS804001234B5"],
  ["S3 and S7", "S307000012340102AF\nS70500001234B4\n"],
  ["a mark, CRLF, blanks and small letters", "\ufeffS10512340102b1 \r\n\r\nS9031234b6\r\n"],
  ["records out of order", "S104123502B2\nS104123401B4\nS9031234B6"],
])("reads %s", (_, text) => {
  expect(read(text)).toMatchObject({
    entry: 0x1234,
    segments: [{ address: 0x1234, bytes: Uint8Array.of(1, 2) }],
  });
});

test.each([
  ["S10512340102B2", "bad checksum: the record has 0xb2, but its bytes give 0xb1"],
  ["S10512340102", "the record's length byte says 5 bytes, but 4 follow"],
  ["S10512340102B", "the record has an odd number of hex digits"],
  ["S10200FD", "the record is too short for an address and a checksum"],
  ["S307FFFFFFFF0102F9", "the record ends beyond 4 GiB"],
  ["S5030002FA", "the file counts 2 data records, but has 0"],
  [":00000001FF", '":00000001FF" is no S-record: expected S, a type digit, then hex digits'],
])("refuses %s with its line", (record, cause) => {
  expect(refusal(() => read(`S0030000FC\n\n${record}\n`))).toBe(`a.srec:3: ${cause}`);
});

test("refuses a file without data", () => {
  expect(refusal(() => read(""))).toBe("a.srec: holds no S-record with data");
});

test("any wrong digit behind a record's type is found, on its line", () => {
  fc.assert(
    fc.property(anyImage(), fc.nat(), fc.nat(), fc.nat(14), (image, row, column, change) => {
      const lines = writeSrec(image)
        .trim()
        .split("\n")
        .map((line) => line.split(""));
      const line = lines[row % lines.length];
      const at = 2 + (column % (line.length - 2));
      line[at] = (parseInt(line[at], 16) ^ (change + 1)).toString(16);
      expect(refusal(() => read(lines.map((digits) => digits.join("")).join("\n")))).toContain(
        `a.srec:${(row % lines.length) + 1}: `,
      );
    }),
  );
});
