/**
 * What the C62x computes, as int32 expressions that the compiled engine can translate.
 *
 * `x` and `y` are the sources in the order of the assembly. `xh` and `yh` are what lies above their
 * 32 bits, extended as the operand's type says, so an integer and a 40-bit long add up alike.
 */
import { below, bit, high, highUnsigned, low, lowUnsigned } from "../words.js";

export type Semantics = (x: number, y: number, xh: number, yh: number) => number;

export interface Meaning {
  /** Bits 31 to 0 of the result. */
  readonly low: Semantics;
  /** For a long result: its low byte is bits 39 to 32. */
  readonly high?: Semantics;
  /** 1 if the result was clamped, which sets the SAT bit. */
  readonly clamps?: Semantics;
}

const { clz32, imul } = Math;
/** The largest int32 of the same sign. */
const limit = (sign: number): number => (sign >> 31) ^ 0x7fff_ffff;

const sum: Semantics = (x, y) => (x + y) | 0;
const difference: Semantics = (x, y) => (x - y) | 0;
const sumHigh: Semantics = (x, y, xh, yh) =>
  (xh + yh + (((x & y) | ((x | y) & ~(x + y))) >>> 31)) | 0;
const differenceHigh: Semantics = (x, y, xh, yh) => (xh - yh - bit(below(x, y))) | 0;

export const ADD: Meaning = { low: sum, high: sumHigh };
export const SUB: Meaning = { low: difference, high: differenceHigh };
export const AND: Meaning = { low: (x, y) => x & y };
export const OR: Meaning = { low: (x, y) => x | y };
export const XOR: Meaning = { low: (x, y) => x ^ y };
export const COPY: Meaning = { low: (x) => x };
export const MVKH: Meaning = { low: (x, y) => (x << 16) | (y & 0xffff) };
export const ADD2: Meaning = {
  low: (x, y) => ((x + y) & 0xffff) | (((x >> 16) + (y >> 16)) << 16),
};
export const SUB2: Meaning = {
  low: (x, y) => ((x - y) & 0xffff) | (((x >> 16) - (y >> 16)) << 16),
};
export const SUBC: Meaning = { low: (x, y) => (below(x, y) ? x << 1 : ((x - y) << 1) | 1) };

export const ADDAH: Meaning = { low: (x, y) => (x + (y << 1)) | 0 };
export const ADDAW: Meaning = { low: (x, y) => (x + (y << 2)) | 0 };
export const SUBAH: Meaning = { low: (x, y) => (x - (y << 1)) | 0 };
export const SUBAW: Meaning = { low: (x, y) => (x - (y << 2)) | 0 };

const sumOverflows = (x: number, y: number): boolean => ((x ^ (x + y)) & (y ^ (x + y))) < 0;
const differenceOverflows = (x: number, y: number): boolean => ((x ^ y) & (x ^ (x - y))) < 0;
export const SADD: Meaning = {
  low: (x, y) => (sumOverflows(x, y) ? limit(x) : (x + y) | 0),
  clamps: (x, y) => bit(sumOverflows(x, y)),
};
export const SSUB: Meaning = {
  low: (x, y) => (differenceOverflows(x, y) ? limit(x) : (x - y) | 0),
  clamps: (x, y) => bit(differenceOverflows(x, y)),
};

const exceedsLong = (high: number): boolean => high !== (high << 24) >> 24;
const clampedLow = (low: number, high: number): number => (exceedsLong(high) ? ~(high >> 31) : low);
const clampedHigh = (high: number): number => (exceedsLong(high) ? (high >> 31) ^ 0x7f : high);
export const SADD_LONG: Meaning = {
  low: (x, y, xh, yh) => clampedLow((x + y) | 0, sumHigh(x, y, xh, yh)),
  high: (x, y, xh, yh) => clampedHigh(sumHigh(x, y, xh, yh)),
  clamps: (x, y, xh, yh) => bit(exceedsLong(sumHigh(x, y, xh, yh))),
};
export const SSUB_LONG: Meaning = {
  low: (x, y, xh, yh) => clampedLow((x - y) | 0, differenceHigh(x, y, xh, yh)),
  high: (x, y, xh, yh) => clampedHigh(differenceHigh(x, y, xh, yh)),
  clamps: (x, y, xh, yh) => bit(exceedsLong(differenceHigh(x, y, xh, yh))),
};
export const SAT: Meaning = {
  low: (x, _, xh) => (xh === x >> 31 ? x : limit(xh)),
  clamps: (x, _, xh) => bit(xh !== x >> 31),
};

export const ABS: Meaning = { low: (x) => (x >= 0 ? x : x === 1 << 31 ? 0x7fff_ffff : -x | 0) };
export const ABS_LONG: Meaning = {
  low: (x, _, xh) => (xh >= 0 ? x : clampedLow(-x | 0, differenceHigh(0, x, 0, xh))),
  high: (x, _, xh) => (xh >= 0 ? xh : clampedHigh(differenceHigh(0, x, 0, xh))),
};

export const CMPEQ: Meaning = { low: (x, y) => bit(x === y) };
export const CMPGT: Meaning = { low: (x, y) => bit(x > y) };
export const CMPLT: Meaning = { low: (x, y) => bit(x < y) };
export const CMPGTU: Meaning = { low: (x, y) => bit(below(y, x)) };
export const CMPLTU: Meaning = { low: (x, y) => bit(below(x, y)) };
export const CMPEQ_LONG: Meaning = { low: (x, y, xh, yh) => bit(x === y && xh === yh) };
export const CMPGT_LONG: Meaning = {
  low: (x, y, xh, yh) => (xh === yh ? bit(below(y, x)) : bit(xh > yh)),
};
export const CMPLT_LONG: Meaning = {
  low: (x, y, xh, yh) => (xh === yh ? bit(below(x, y)) : bit(xh < yh)),
};

export const LMBD: Meaning = { low: (x, y) => clz32(x & 1 ? y : ~y) };
export const NORM: Meaning = { low: (x) => (clz32(x ^ (x >> 31)) - 1) | 0 };
export const NORM_LONG: Meaning = {
  low: (x, _, xh) => (xh === xh >> 31 ? clz32(x ^ xh) + 7 : clz32(xh ^ (xh >> 31)) - 25) | 0,
};

// A count has six bits, and JavaScript's shifts take the low five.
export const SHL: Meaning = {
  low: (x, y) => (y & 32 ? 0 : x << y),
  high: (x, y, xh) => (y & 32 ? x << y : (xh << y) | ((x >>> 1) >>> ~y)),
};
export const SHR: Meaning = { low: (x, y) => (y & 32 ? x >> 31 : x >> y) };
export const SHRU: Meaning = { low: (x, y) => (y & 32 ? 0 : (x >>> y) | 0) };
/** Signed or not, since `xh` has been extended. */
export const SHR_LONG: Meaning = {
  low: (x, y, xh) => (y & 32 ? xh >> y : (x >>> y) | ((xh << 1) << ~y)),
  high: (_, y, xh) => (y & 32 ? xh >> 31 : xh >> y),
};
export const SSHL: Meaning = {
  low: (x, y) => ((x << y) >> y === x ? x << y : limit(x)),
  clamps: (x, y) => bit((x << y) >> y !== x),
};

// Bits 9 to 5 of `y` are csta, and bits 4 to 0 are cstb.
const field = (y: number): number => (-1 << (y >> 5)) & (-1 >>> ~y);
export const EXT: Meaning = { low: (x, y) => (x << (y >> 5)) >> y };
export const EXTU: Meaning = { low: (x, y) => ((x << (y >> 5)) >>> y) | 0 };
export const SET: Meaning = { low: (x, y) => x | field(y) };
export const CLR: Meaning = { low: (x, y) => x & ~field(y) };

export const PRODUCTS = {
  MPY: (x, y) => imul(low(x), low(y)),
  MPYU: (x, y) => imul(lowUnsigned(x), lowUnsigned(y)),
  MPYUS: (x, y) => imul(lowUnsigned(x), low(y)),
  MPYSU: (x, y) => imul(low(x), lowUnsigned(y)),
  MPYH: (x, y) => imul(high(x), high(y)),
  MPYHU: (x, y) => imul(highUnsigned(x), highUnsigned(y)),
  MPYHUS: (x, y) => imul(highUnsigned(x), high(y)),
  MPYHSU: (x, y) => imul(high(x), highUnsigned(y)),
  MPYHL: (x, y) => imul(high(x), low(y)),
  MPYHLU: (x, y) => imul(highUnsigned(x), lowUnsigned(y)),
  MPYHULS: (x, y) => imul(highUnsigned(x), low(y)),
  MPYHSLU: (x, y) => imul(high(x), lowUnsigned(y)),
  MPYLH: (x, y) => imul(low(x), high(y)),
  MPYLHU: (x, y) => imul(lowUnsigned(x), highUnsigned(y)),
  MPYLUHS: (x, y) => imul(lowUnsigned(x), high(y)),
  MPYLSHU: (x, y) => imul(low(x), highUnsigned(y)),
} satisfies Record<string, Semantics>;

/** Only -32768 squared overflows when it is doubled. */
const overflowsDoubled = (product: number): boolean => product === 0x4000_0000;
const doubled = (product: number): number => (product << 1) ^ -bit(overflowsDoubled(product));
export const SMPY: Meaning = {
  low: (x, y) => doubled(imul(low(x), low(y))),
  clamps: (x, y) => bit(overflowsDoubled(imul(low(x), low(y)))),
};
export const SMPYH: Meaning = {
  low: (x, y) => doubled(imul(high(x), high(y))),
  clamps: (x, y) => bit(overflowsDoubled(imul(high(x), high(y)))),
};
export const SMPYHL: Meaning = {
  low: (x, y) => doubled(imul(high(x), low(y))),
  clamps: (x, y) => bit(overflowsDoubled(imul(high(x), low(y)))),
};
export const SMPYLH: Meaning = {
  low: (x, y) => doubled(imul(low(x), high(y))),
  clamps: (x, y) => bit(overflowsDoubled(imul(low(x), high(y)))),
};
