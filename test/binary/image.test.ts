import fc from "fast-check";
import { expect, test } from "vitest";
import { AddressNames, joinSegments, type Segment } from "../../src/binary/image.js";
import { build } from "../assembler/helpers.js";

/** What a loader leaves in memory: zeros first, then each segment's bytes in turn. */
function loaded(segments: readonly Segment[]): number[] {
  const memory = new Array<number>(100).fill(-1);
  for (const { address, bytes, zeroes } of segments) {
    memory.fill(0, address, address + bytes.length + zeroes);
  }
  for (const { address, bytes } of segments) memory.splice(address, bytes.length, ...bytes);
  return memory;
}

test("joined segments ascend without overlaps, and load as their pieces do", () => {
  const anyPiece = fc.record({
    address: fc.nat(60),
    bytes: fc.uint8Array({ maxLength: 10 }),
    zeroes: fc.nat(20),
    code: fc.boolean(),
  });
  fc.assert(
    fc.property(fc.array(anyPiece), (pieces) => {
      const joined = joinSegments(pieces);
      const bounds = joined.flatMap((s) => [s.address, s.address + s.bytes.length + s.zeroes]);
      expect(bounds).toEqual(bounds.toSorted((a, b) => a - b));
      expect(loaded(joined)).toEqual(loaded(pieces));
    }),
    { numRuns: 500 },
  );
});

test("zeros between two pieces take no memory", () => {
  const piece = { address: 0, bytes: Uint8Array.of(1), zeroes: 0xf000_0000, code: false };
  const joined = joinSegments([piece, { ...piece, address: 0xf000_0001, zeroes: 0 }]);
  expect(joined.map(({ bytes }) => bytes.length)).toEqual([1, 1]);
});

test("an address is named after the symbol below it in its segment", () => {
  const names = new AddressNames(build(".word 0\nlocal: f:: .skip 32"));
  expect([0, 4, 20, 36].map((address) => names.name(address))).toEqual([
    "0x0",
    "f",
    "f+0x10",
    "0x24",
  ]);
});
