import fc from "fast-check";
import { EMPTY_IMAGE, type Image } from "../../src/binary/image.js";

const anyPart = fc.record({
  gap: fc.integer({ min: 1, max: 300 }),
  bytes: fc.uint8Array({ minLength: 1, maxLength: 100, size: "max" }),
  zeroes: fc.nat(20),
  code: fc.boolean(),
});

/** Segments that do not touch, from one of `bases` up. */
export const anyImage = (bases = [0, 0xff80, 0x7fff_ff80, 0xffff_0000]): fc.Arbitrary<Image> =>
  fc
    .tuple(fc.constantFrom(...bases), fc.array(anyPart, { minLength: 1 }), fc.nat(300))
    .map(([base, parts, start]) => {
      let next = base;
      const segments = parts.map(({ gap, ...part }) => {
        const address = next;
        next += part.bytes.length + part.zeroes + gap;
        return { address, ...part };
      });
      return { ...EMPTY_IMAGE, segments, entry: base + start };
    });
