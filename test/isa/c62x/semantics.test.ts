import fc from "fast-check";
import { expect, test } from "vitest";
import { FORMS } from "../../../src/isa/c62x/forms.js";

const signed = BigInt.asIntN;
const plain = BigInt.asUintN;
const clamp = (value, bits) => {
  const most = (1n << BigInt(bits - 1)) - 1n;
  return value > most ? most : value < ~most ? ~most : value;
};
const halves = (x, y, combine) => plain(16, combine(x, y)) | (combine(x >> 16n, y >> 16n) << 16n);
const run = (value, top, bit) => {
  let count = 0;
  while (count <= top && ((value >> BigInt(top - count)) & 1n) === bit) count++;
  return count;
};
const bounds = (y) => [(y >> 5n) & 31n, y & 31n];
const field = (y, [from, to] = bounds(y)) => (to < from ? 0n : (2n << to) - (1n << from));

/** On exact integers. `bits` is the width of the widest source. */
const EXACT = {
  "ADD ADDU SADD ADDK ADDAB": (x, y) => x + y,
  "SUB SUBU SSUB SUBAB": (x, y) => x - y,
  ADDAH: (x, y) => x + 2n * y,
  ADDAW: (x, y) => x + 4n * y,
  SUBAH: (x, y) => x - 2n * y,
  SUBAW: (x, y) => x - 4n * y,
  "SAT MVK MVC": (x) => x,
  MVKH: (x, y) => x * 65536n + plain(16, y),
  ABS: (x, _, bits) => clamp(x < 0n ? -x : x, bits),
  AND: (x, y) => x & y,
  OR: (x, y) => x | y,
  XOR: (x, y) => x ^ y,
  CMPEQ: (x, y) => x === y,
  CMPGT: (x, y) => x > y,
  CMPLT: (x, y) => x < y,
  CMPGTU: (x, y, bits) => plain(bits, x) > plain(bits, y),
  CMPLTU: (x, y, bits) => plain(bits, x) < plain(bits, y),
  ADD2: (x, y) => halves(x, y, (a, b) => a + b),
  SUB2: (x, y) => halves(x, y, (a, b) => a - b),
  SUBC: (x, y) => (plain(32, x) >= plain(32, y) ? (x - y) * 2n + 1n : x * 2n),
  LMBD: (x, y) => run(y, 31, ~x & 1n),
  NORM: (x, _, bits) => run(x, bits - 2, x < 0n ? 1n : 0n),
  SHL: (x, y) => x << (y & 63n),
  SHR: (x, y) => x >> (y & 63n),
  SHRU: (x, y, bits) => plain(bits, x) >> (y & 63n),
  SSHL: (x, y) => x << (y & 31n),
  EXT: (x, y, _, [left, right] = bounds(y)) => signed(32, x << left) >> right,
  EXTU: (x, y, _, [left, right] = bounds(y)) => plain(32, x << left) >> right,
  SET: (x, y) => x | field(y),
  CLR: (x, y) => x & ~field(y),
};

/** The halves of the two sources: low or high, and a capital if it is signed. */
// prettier-ignore
const HALVES = {
  MPY: "LL", MPYU: "ll", MPYUS: "lL", MPYSU: "Ll", MPYH: "HH", MPYHU: "hh", MPYHUS: "hH", MPYHSU: "Hh",
  MPYHL: "HL", MPYHLU: "hl", MPYHULS: "hL", MPYHSLU: "Hl", MPYLH: "LH", MPYLHU: "lh", MPYLUHS: "lH", MPYLSHU: "Lh",
};
const half = (value, which) =>
  (/[HL]/.test(which) ? signed : plain)(16, /h/i.test(which) ? value >> 16n : value);

function exactly(mnemonic) {
  const which = HALVES[mnemonic.replace(/^SMPY/, "MPY")];
  const scale = mnemonic.startsWith("SMPY") ? 2n : 1n;
  if (which) return (x, y) => scale * half(x, which[0]) * half(y, which[1]);
  return Object.entries(EXACT).find(([names]) => names.split(" ").includes(mnemonic))[1];
}

const edge = fc
  .tuple(fc.constantFrom(0n, 5n, 15n, 16n, 31n, 32n, 39n), fc.bigInt(-2n, 2n), fc.boolean())
  .map(([bit, near, negative]) => (negative ? -1n : 1n) * ((1n << bit) + near));
const value = fc.oneof(
  edge,
  fc.bigInt(0n, 1n << 40n),
  fc.bigInt(0n, 70n),
  fc.constant(0x8000_8000n),
);

test("every form computes what exact integers give, cut or clamped to its destination", () => {
  const pairs = fc.sample(fc.tuple(value, value), 1500);
  for (const { mnemonic, meaning, operands, unsigned } of FORMS.filter((own) => own.meaning)) {
    const widths = operands.map(({ type }) => (type === "long" ? 40 : 32));
    const [bits, sources] = [widths.at(-1), [widths[0], widths.length > 2 ? widths[1] : 32]];
    const [reference, saturates] = [exactly(mnemonic), /^(SADD|SSUB|SAT|SSHL|SMPY)/.test(mnemonic)];
    for (const pair of pairs) {
      const [x, y] = pair.map((own, at) => (unsigned ? plain : signed)(sources[at], own));
      const exact = BigInt(reference(x, y, Math.max(...sources)));
      const result = saturates ? clamp(exact, bits) : exact;
      const given = [x, y, x >> 32n, y >> 32n].map((own) => Number(signed(32, own)));
      const got = [meaning.low(...given), bits > 32 && meaning.high(...given) & 0xff];
      const wanted = [Number(signed(32, result)), bits > 32 && Number(plain(8, result >> 32n))];
      const clamps = [meaning.clamps?.(...given) ?? 0, +(result !== exact)];
      if (got.some((own, at) => own !== wanted[at]) || clamps[0] !== clamps[1]) {
        expect([mnemonic, x, y, got, clamps[0]]).toEqual([mnemonic, x, y, wanted, clamps[1]]);
      }
    }
  }
  expect(FORMS.filter((own) => own.meaning)).toHaveLength(136);
});
