import { below, bit, high, highUnsigned, low, lowUnsigned } from "../words.js";
import {
  addFloats,
  floatFromInteger,
  integerFromFloat,
  multiplyFloats,
  subtractFloats,
  toNumber,
} from "./float.js";
import type { FormatName } from "./formats.js";

/** The unit that a lane needs for an operation. The machine says which lanes have which. */
export type UnitClass = "alu" | "multiplier" | "float" | "memory" | "branch" | "none";

/**
 * A function of int32 operands: `y` is a register or the immediate, `c` a branch register. The
 * compiled engine translates one that is an int32 expression, and calls any other.
 */
export type Semantics = (x: number, y: number, c: number) => number;

export interface MemoryAccess {
  readonly bytes: 1 | 2 | 4;
  readonly store: boolean;
  readonly signed: boolean;
}

/** How an operation changes the flow of control. */
export type Flow = "relative" | "ifTrue" | "ifFalse" | "toLink" | "fromTrap" | "stop";

/** One instruction, as the assembler, the disassembler, the hardware and the manual read it. */
export interface Operation {
  readonly mnemonic: string;
  readonly opcode: number;
  readonly unit: UnitClass;
  readonly format: FormatName;
  readonly summary: string;
  /** The result; for a memory operation, the address. A call's `y` is its return address. */
  readonly evaluate?: Semantics;
  /** The bit for a branch register, where it is not the result. */
  readonly carryOut?: Semantics;
  readonly access?: MemoryAccess;
  readonly flow?: Flow;
}

const row =
  (unit: UnitClass, format: FormatName) =>
  (
    opcode: number,
    mnemonic: string,
    summary: string,
    evaluate?: Semantics,
    more?: Partial<Operation>,
  ): Operation => ({ mnemonic, opcode, unit, format, summary, evaluate, ...more });

const alu = row("alu", "binary");
const unary = row("alu", "unary");
const condition = row("alu", "condition");
const multiply = row("multiplier", "binary");
const float = row("float", "binary");
const floatCondition = row("float", "condition");
const branch = row("branch", "jump");

const add: Semantics = (x, y) => (x + y) | 0;
const second: Semantics = (_, y) => y;

const memory =
  (store: boolean, format: FormatName) =>
  (
    opcode: number,
    mnemonic: string,
    summary: string,
    bytes: 1 | 2 | 4,
    signed = false,
  ): Operation =>
    row("memory", format)(opcode, mnemonic, summary, add, { access: { bytes, store, signed } });

const load = memory(false, "load");
const store = memory(true, "store");

const shiftsOut = (count: number): boolean => (count & 0xff) > 31;
const singleBit = (index: number): number => ((index & 0xffff) > 31 ? 0 : 1 << index);
const { clz32, imul } = Math;

// prettier-ignore
export const OPERATIONS: readonly Operation[] = [
  alu(0x62, "add", "x + y", add),
  alu(0x1a, "sub", "y - x: the first operand minus the second", (x, y) => (y - x) | 0, { format: "reversed" }),
  alu(0x6b, "sh1add", "(x << 1) + y", (x, y) => ((x << 1) + y) | 0),
  alu(0x6c, "sh2add", "(x << 2) + y", (x, y) => ((x << 2) + y) | 0),
  alu(0x6d, "sh3add", "(x << 3) + y", (x, y) => ((x << 3) + y) | 0),
  alu(0x6e, "sh4add", "(x << 4) + y", (x, y) => ((x << 4) + y) | 0),
  alu(0x78, "addcg", "x + y + cin, with the carry in cout", (x, y, c) => (x + y + c) | 0, {
    format: "carry",
    carryOut: (x, y, c) => ((x & y) | ((x | y) & ~(x + y + c))) >>> 31,
  }),
  alu(0x70, "divs", "Division step: shift cin into x, then add y if x was negative, else subtract it", (x, y, c) => (((x << 1) | c) + (x < 0 ? y : -y)) | 0, {
    format: "carry",
    carryOut: (x) => x >>> 31,
  }),
  alu(0x65, "max", "The larger, signed", (x, y) => (x < y ? y : x)),
  alu(0x66, "maxu", "The larger, unsigned", (x, y) => (below(x, y) ? y : x)),
  alu(0x67, "min", "The smaller, signed", (x, y) => (x < y ? x : y)),
  alu(0x68, "minu", "The smaller, unsigned", (x, y) => (below(x, y) ? x : y)),

  alu(0x6f, "shl", "Shift left by the low byte of y", (x, y) => (shiftsOut(y) ? 0 : x << y)),
  alu(0x18, "shr", "Arithmetic shift right by the low byte of y", (x, y) => x >> (shiftsOut(y) ? 31 : y)),
  alu(0x19, "shru", "Logical shift right by the low byte of y", (x, y) => (shiftsOut(y) ? 0 : (x >>> y) | 0)),
  alu(0x63, "and", "x and y, bitwise", (x, y) => x & y),
  alu(0x64, "andc", "(not x) and y, bitwise", (x, y) => ~x & y),
  alu(0x69, "or", "x or y, bitwise", (x, y) => x | y),
  alu(0x6a, "orc", "(not x) or y, bitwise", (x, y) => ~x | y),
  alu(0x1f, "xor", "x exclusive-or y", (x, y) => x ^ y),
  alu(0x2c, "sbit", "x with bit y set", (x, y) => x | singleBit(y)),
  alu(0x2d, "sbitf", "x with bit y cleared", (x, y) => x & ~singleBit(y)),

  unary(0x1b, "sxtb", "The low byte, sign-extended", (x) => (x << 24) >> 24),
  unary(0x1c, "sxth", "The low halfword, sign-extended", low),
  unary(0x1d, "zxtb", "The low byte", (x) => x & 0xff),
  unary(0x1e, "zxth", "The low halfword", lowUnsigned),
  unary(0x91, "clz", "The number of leading zeros", (x) => clz32(x)),

  condition(0x40, "cmpeq", "x = y", (x, y) => bit(x === y)),
  condition(0x42, "cmpge", "x ≥ y, signed", (x, y) => bit(x >= y)),
  condition(0x44, "cmpgeu", "x ≥ y, unsigned", (x, y) => bit(!below(x, y))),
  condition(0x46, "cmpgt", "x > y, signed", (x, y) => bit(x > y)),
  condition(0x48, "cmpgtu", "x > y, unsigned", (x, y) => bit(below(y, x))),
  condition(0x4a, "cmple", "x ≤ y, signed", (x, y) => bit(x <= y)),
  condition(0x4c, "cmpleu", "x ≤ y, unsigned", (x, y) => bit(!below(y, x))),
  condition(0x4e, "cmplt", "x < y, signed", (x, y) => bit(x < y)),
  condition(0x50, "cmpltu", "x < y, unsigned", (x, y) => bit(below(x, y))),
  condition(0x52, "cmpne", "x ≠ y", (x, y) => bit(x !== y)),
  condition(0x54, "nandl", "Either is zero", (x, y) => bit(x === 0 || y === 0)),
  condition(0x56, "norl", "Both are zero", (x, y) => bit((x | y) === 0)),
  condition(0x58, "orl", "Either is not zero", (x, y) => bit((x | y) !== 0)),
  condition(0x5a, "andl", "Neither is zero", (x, y) => bit(x !== 0 && y !== 0)),
  condition(0x5c, "tbit", "Bit y of x is set", (x, y) => bit((x & singleBit(y)) !== 0)),
  condition(0x5e, "tbitf", "Bit y of x is clear", (x, y) => bit((x & singleBit(y)) === 0)),

  alu(0x38, "slct", "x if cin is set, else y", (x, y, c) => (c ? x : y), { format: "select" }),
  alu(0x30, "slctf", "x if cin is clear, else y", (x, y, c) => (c ? y : x), { format: "select" }),
  alu(0x0b, "movtl", "Move to the link register", second, { format: "toLink" }),
  alu(0x0c, "movfl", "Move from the link register", second, { format: "fromLink" }),
  alu(0x90, "trap", "Trap with cause y and argument x", second, { format: "trap" }),

  multiply(0x00, "mpyll", "Low half × low half, signed", (x, y) => imul(low(x), low(y))),
  multiply(0x01, "mpyllu", "Low half × low half, unsigned", (x, y) => imul(lowUnsigned(x), lowUnsigned(y))),
  multiply(0x02, "mpylh", "Low half × high half, signed", (x, y) => imul(low(x), high(y))),
  multiply(0x03, "mpylhu", "Low half × high half, unsigned", (x, y) => imul(lowUnsigned(x), highUnsigned(y))),
  multiply(0x04, "mpyhh", "High half × high half, signed", (x, y) => imul(high(x), high(y))),
  multiply(0x05, "mpyhhu", "High half × high half, unsigned", (x, y) => imul(highUnsigned(x), highUnsigned(y))),
  multiply(0x06, "mpyl", "x × signed low half", (x, y) => imul(x, low(y))),
  multiply(0x07, "mpylu", "x × unsigned low half", (x, y) => imul(x, lowUnsigned(y))),
  multiply(0x08, "mpyh", "x × signed high half", (x, y) => imul(x, high(y))),
  multiply(0x09, "mpyhu", "x × unsigned high half", (x, y) => imul(x, highUnsigned(y))),
  multiply(0x0a, "mpyhs", "(x × signed high half) << 16", (x, y) => imul(x, high(y)) << 16),
  // These products have 48 bits, so each half of x is multiplied on its own.
  multiply(0x92, "mpylhus", "(x × unsigned low half) >> 32", (x, y) => (imul(high(x), lowUnsigned(y)) + highUnsigned(imul(lowUnsigned(x), lowUnsigned(y)))) >> 16),
  multiply(0x93, "mpyhhs", "(x × signed high half) >> 16", (x, y) => (imul(high(x), high(y)) + high(imul(lowUnsigned(x), high(y)))) | 0),

  load(0x10, "ldw", "Load a word", 4),
  load(0x11, "ldh", "Load a halfword, sign-extended", 2, true),
  load(0x12, "ldhu", "Load a halfword", 2),
  load(0x13, "ldb", "Load a byte, sign-extended", 1, true),
  load(0x14, "ldbu", "Load a byte", 1),
  store(0x15, "stw", "Store a word", 4),
  store(0x16, "sth", "Store a halfword", 2),
  store(0x17, "stb", "Store a byte", 1),
  memory(false, "loadLink")(0x0d, "ldw", "Load the link register", 4),
  memory(true, "storeLink")(0x0e, "stw", "Store the link register", 4),
  memory(false, "branchFile")(0x2e, "ldbr", "Load all branch registers from a byte", 1),
  memory(true, "branchFile")(0x2f, "stbr", "Store all branch registers as a byte", 1),

  branch(0x20, "goto", "Jump", undefined, { flow: "relative" }),
  branch(0x21, "igoto", "Jump to the link register", undefined, { format: "jumpToLink", flow: "toLink" }),
  branch(0x22, "call", "Call", second, { format: "call", flow: "relative" }),
  branch(0x23, "icall", "Call through the link register", second, { format: "callLink", flow: "toLink" }),
  branch(0x24, "br", "Jump if bs is set", undefined, { format: "branch", flow: "ifTrue" }),
  branch(0x25, "brf", "Jump if bs is clear", undefined, { format: "branch", flow: "ifFalse" }),
  branch(0x26, "return", "Adjust the stack and jump to the link register", add, { format: "return", flow: "toLink" }),
  branch(0x27, "rfi", "Adjust the stack and return from a trap", add, { format: "returnFromTrap", flow: "fromTrap" }),
  branch(0x28, "stop", "Stop this context", undefined, { format: "bare", flow: "stop" }),

  row("none", "bare")(0x60, "nop", "Nothing"),
  row("none", "longImmediate")(0x80, "limmh", "Bits 31 to 9 of another lane's immediate"),

  float(0x95, "convif", "Float from signed integer", floatFromInteger, { format: "conversion" }),
  float(0x96, "convfi", "Signed integer from float", integerFromFloat, { format: "conversion" }),
  float(0x97, "addf", "x + y", addFloats),
  float(0x98, "subf", "x - y", subtractFloats),
  float(0x99, "mpyf", "x × y", multiplyFloats),
  floatCondition(0x9a, "cmpgef", "x ≥ y", (x, y) => bit(toNumber(x) >= toNumber(y))),
  floatCondition(0x9c, "cmpeqf", "x = y", (x, y) => bit(toNumber(x) === toNumber(y))),
  floatCondition(0x9e, "cmpgtf", "x > y", (x, y) => bit(toNumber(x) > toNumber(y))),
];

/**
 * What only the `vex` family has. On the ρ-VEX, `mtb` and `mfb` are spellings of `cmpne` and `slctf`;
 * here they have opcodes, since a machine can give them latencies of their own.
 */
// prettier-ignore
export const CLUSTERED_OPERATIONS: readonly Operation[] = [
  alu(0x29, "mtb", "Set a branch register if the operand is not zero", (x, y) => bit((x | y) !== 0), { format: "toBranch" }),
  alu(0x2b, "mfb", "A branch register, as 0 or 1", (_x, _y, c) => c, { format: "fromBranch" }),
  row("memory", "prefetch")(0x0f, "pft", "Bring the line of an address into the data cache", add),
];
