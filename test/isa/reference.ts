/** The instruction set as opcodes.json gives it, with formulas that share nothing with src/. */
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { fixture } from "../helpers/cases.js";

export interface ReferenceForm {
  syntax: string;
  immediateSwitch: 0 | 1 | null;
  fields: Record<string, [high: number, low: number]>;
}

export interface ReferenceRow {
  mnemonic: string;
  opcode: number;
  opcodeCount: number;
  class: string;
  forms: ReferenceForm[];
}

const table = JSON.parse(readFileSync(fixture("rvex/opcodes.json"), "utf8"));
export const ROWS: ReferenceRow[] = [...table.instructions, ...table.masterOnly];

const signed = (value: bigint) => BigInt.asIntN(32, value);
const sLo = (value: bigint) => BigInt.asIntN(16, value);
const uLo = (value: bigint) => value % 0x10000n;
const uHi = (value: bigint) => value / 0x10000n;
const sHi = (value: bigint) => sLo(uHi(value));
const mask = (index: bigint) => (uLo(index) < 32n ? 2n ** uLo(index) : 0n);

type Formula = (x: bigint, y: bigint, c: bigint) => bigint | boolean;

/** Operands are unsigned, and only the low 32 bits of a result count. */
export const FORMULAS: Record<string, Formula> = {
  add: (x, y) => x + y,
  sub: (x, y) => y - x,
  sh1add: (x, y) => 2n * x + y,
  sh2add: (x, y) => 4n * x + y,
  sh3add: (x, y) => 8n * x + y,
  sh4add: (x, y) => 16n * x + y,
  addcg: (x, y, c) => x + y + c,
  divs: (x, y, c) => 2n * x + c + (x >= 2n ** 31n ? y : -y),
  max: (x, y) => (signed(x) > signed(y) ? x : y),
  maxu: (x, y) => (x > y ? x : y),
  min: (x, y) => (signed(x) > signed(y) ? y : x),
  minu: (x, y) => (x > y ? y : x),
  shl: (x, y) => x << (y & 255n),
  shr: (x, y) => signed(x) >> (y & 255n),
  shru: (x, y) => x >> (y & 255n),
  and: (x, y) => x & y,
  andc: (x, y) => ~x & y,
  or: (x, y) => x | y,
  orc: (x, y) => ~x | y,
  xor: (x, y) => x ^ y,
  sbit: (x, y) => x | mask(y),
  sbitf: (x, y) => x & ~mask(y),
  sxtb: (x) => BigInt.asIntN(8, x),
  sxth: sLo,
  zxtb: (x) => x % 256n,
  zxth: uLo,
  clz: (x) => BigInt(x === 0n ? 32 : 32 - x.toString(2).length),
  cmpeq: (x, y) => x === y,
  cmpne: (x, y) => x !== y,
  cmpge: (x, y) => signed(x) >= signed(y),
  cmpgt: (x, y) => signed(x) > signed(y),
  cmple: (x, y) => signed(x) <= signed(y),
  cmplt: (x, y) => signed(x) < signed(y),
  cmpgeu: (x, y) => x >= y,
  cmpgtu: (x, y) => x > y,
  cmpleu: (x, y) => x <= y,
  cmpltu: (x, y) => x < y,
  andl: (x, y) => x * y > 0n,
  nandl: (x, y) => x * y === 0n,
  orl: (x, y) => x + y > 0n,
  norl: (x, y) => x + y === 0n,
  tbit: (x, y) => (x >> uLo(y)) % 2n === 1n,
  tbitf: (x, y) => (x >> uLo(y)) % 2n === 0n,
  slct: (x, y, c) => (c ? x : y),
  slctf: (x, y, c) => (c ? y : x),
  mpyll: (x, y) => sLo(x) * sLo(y),
  mpyllu: (x, y) => uLo(x) * uLo(y),
  mpylh: (x, y) => sLo(x) * sHi(y),
  mpylhu: (x, y) => uLo(x) * uHi(y),
  mpyhh: (x, y) => sHi(x) * sHi(y),
  mpyhhu: (x, y) => uHi(x) * uHi(y),
  mpyl: (x, y) => signed(x) * sLo(y),
  mpylu: (x, y) => x * uLo(y),
  mpyh: (x, y) => signed(x) * sHi(y),
  mpyhu: (x, y) => x * uHi(y),
  mpyhs: (x, y) => (signed(x) * sHi(y)) << 16n,
  mpylhus: (x, y) => (signed(x) * uLo(y)) >> 32n,
  mpyhhs: (x, y) => (signed(x) * sHi(y)) >> 16n,
};

export const unsigned = (value: number) => BigInt(value >>> 0);

/** The result as an int32. */
export function compute(mnemonic: string, x: number, y: number, c = 0): number {
  return Number(signed(BigInt(FORMULAS[mnemonic](unsigned(x), unsigned(y), BigInt(c)))));
}

// prettier-ignore
export const CORNERS = [
  0, 1, -1, 31, 32, 33, 127, 128, 255, 256, -256, -257, 0x11f, 0x7fff, 0x8000, 0xffff, 0x1_0000,
  0x1_001f, 0x7fff_ffff, -0x8000_0000, -0x7fff_8000, -0x1_0000,
];

export const anyWord = fc.oneof(fc.integer(), fc.constantFrom(...CORNERS));
