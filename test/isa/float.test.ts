import fc from "fast-check";
import { expect, test } from "vitest";
import { OPERATIONS } from "../../src/isa/vex/operations.js";

const SIGN = 1 << 31;
const INFINITY = 0x7f80_0000;
const LARGEST = 0x7f7f_ffff;
const NAN = 0x7fc0_0000;
const ONE = 0x3f80_0000;
/** Every finite float is a whole multiple of 2^-149. */
const SCALE = 149n;

const run = (name: string, x: number, y = 0) =>
  OPERATIONS.find(({ mnemonic }) => mnemonic === name)?.evaluate?.(x, y, 0);

function exact(pattern: number): bigint {
  const exponent = BigInt((pattern >>> 23) & 0xff);
  const fraction = BigInt(pattern & 0x7f_ffff);
  const size = exponent === 0n ? fraction : (fraction + 2n ** 23n) << (exponent - 1n);
  return pattern < 0 ? -size : size;
}

/** Drops all but the 24 leading bits. */
function towardZero(value: bigint, signOfZero = 0): number {
  if (value === 0n) return signOfZero & SIGN;
  const size = value < 0n ? -value : value;
  const dropped = Math.max(0, size.toString(2).length - 24);
  const pattern = Math.min(LARGEST, dropped * 2 ** 23 + Number(size >> BigInt(dropped)));
  return value < 0n ? pattern | SIGN : pattern;
}

const finite = fc
  .tuple(
    fc.nat(1),
    fc.oneof(fc.nat(254), fc.integer({ min: 120, max: 160 }), fc.constantFrom(0, 1, 253, 254)),
    fc.oneof(fc.nat(0x7f_ffff), fc.constantFrom(0, 1, 0x7f_ffff)),
  )
  .map(([sign, exponent, fraction]) => (sign << 31) | (exponent << 23) | fraction);

test.each<[string, (x: number, y: number) => number]>([
  ["addf", (x, y) => towardZero(exact(x) + exact(y), x & y)],
  ["subf", (x, y) => towardZero(exact(x) - exact(y), x & ~y)],
  ["mpyf", (x, y) => towardZero((exact(x) * exact(y)) / 2n ** SCALE, x ^ y)],
  ["convif", (x) => towardZero(BigInt(x) << SCALE)],
  ["convfi", (x) => Math.min(~SIGN, Math.max(SIGN, Number(exact(x) / 2n ** SCALE)))],
  ["cmpeqf", (x, y) => Number(exact(x) === exact(y))],
  ["cmpgef", (x, y) => Number(exact(x) >= exact(y))],
  ["cmpgtf", (x, y) => Number(exact(x) > exact(y))],
])("%s is exact arithmetic, rounded toward zero", (name, reference) => {
  fc.assert(
    fc.property(finite, finite, (x, y) => Object.is(run(name, x, y), reference(x, y))),
    {
      numRuns: 3000,
      examples: [
        [ONE, 1],
        [ONE, SIGN | 1],
        [ONE, ONE],
        [0, SIGN],
        [LARGEST, ONE],
        [LARGEST, LARGEST],
      ],
    },
  );
});

test.each([
  ["addf", INFINITY, ONE, INFINITY],
  ["subf", ONE, INFINITY, SIGN | INFINITY],
  ["subf", INFINITY, INFINITY, INFINITY | 1],
  ["mpyf", INFINITY, 0, INFINITY | 1],
  ["mpyf", LARGEST, LARGEST, LARGEST],
  ["addf", ONE, INFINITY | 5, NAN | 5],
  ["cmpeqf", NAN, NAN, 0],
  ["cmpgef", NAN, ONE, 0],
  ["cmpgtf", INFINITY, LARGEST, 1],
  ["convfi", NAN, 0, ~SIGN],
  ["convfi", SIGN | INFINITY, 0, SIGN],
])("%s of the special values %i and %i is %i", (name, x, y, result) => {
  expect(run(name, x, y)).toBe(result);
});
