/** The instructions of the C62x: one row for each opfield, which every tool reads. */
import * as meaning from "./semantics.js";
import type { Meaning } from "./semantics.js";

export type UnitKind = "L" | "S" | "M" | "D";

// prettier-ignore
export type Format = UnitKind | "mem" | "mem15" | "field" | "mvk" | "addk" | "branch" | "nop";

/** The bits of a word that hold an operand. An address has several. */
// prettier-ignore
export type Field = "src1" | "src2" | "dst" | "csta" | "cstb" | "cst16" | "cst21" | "count" | "address";

/**
 * `int` and `long` are a register and a 40-bit pair. `irp` and `nrp` are control registers that the
 * form names itself, and `data` is the register of a load or store, which may lie in either file.
 */
// prettier-ignore
export type OperandType =
  | "int" | "long" | "data" | "scst5" | "ucst5" | "ucst4" | "scst16" | "ucst16"
  | "label" | "count" | "address" | "control" | "irp" | "nrp";

export interface OperandSpec {
  readonly field: Field;
  readonly type: OperandType;
  /** It may come over the cross path. */
  readonly crosses: boolean;
}

export type Kind = "compute" | "load" | "store" | "branch" | "nop" | "idle";

export interface Form {
  readonly mnemonic: string;
  readonly unit: UnitKind | undefined;
  readonly format: Format;
  readonly op: number;
  readonly kind: Kind;
  /** In the order of the assembly. What is computed or loaded goes to the last. */
  readonly operands: readonly OperandSpec[];
  readonly meaning?: Meaning;
  /** Its sources are extended with zeros above bit 31, or above bit 39. */
  readonly unsigned?: boolean;
  /** Its destination is also its second source. */
  readonly accumulates?: boolean;
  /** The addressing mode of its first source applies to the result. */
  readonly circular?: boolean;
  /** It can only run on .S2. */
  readonly sideB?: boolean;
  /** Of a load or store. */
  readonly bytes?: 1 | 2 | 4;
}

const FIELDS: Readonly<Record<string, Field | undefined>> = { 1: "src1", 2: "src2", d: "dst" };

/** Reads `1:int 2:xint d:long`: the field, an `x` if it may cross, and the type. */
function operandsIn(text: string): OperandSpec[] {
  return (text.match(/\S+/g) ?? []).map((operand) => {
    const [field, type] = operand.split(":");
    const crosses = type.startsWith("x");
    return {
      field: FIELDS[field] ?? (field as Field),
      type: type.slice(+crosses) as OperandType,
      crosses,
    };
  });
}

const rows =
  (format: Format, unit: UnitKind | undefined, kind: Kind = "compute") =>
  (
    mnemonic: string,
    means: Meaning | undefined,
    opfields: Readonly<Record<number, string>>,
    more?: Partial<Form>,
  ): Form[] =>
    Object.entries(opfields).map(([op, operands]) => ({
      ...{ mnemonic, unit, format, op: Number(op), kind },
      ...{ operands: operandsIn(operands), meaning: means, ...more },
    }));

const [l, s, m, d] = (["L", "S", "M", "D"] as const).map((unit) => rows(unit, unit));
const [field, branch] = [rows("field", "S"), rows("S", "S", "branch")];

const unsigned = { unsigned: true };
const sideB = { sideB: true };

// R is a register, X one that may cross, C a constant and L a long.
const [RX, XR, CX] = ["1:int 2:xint d:int", "1:xint 2:int d:int", "1:scst5 2:xint d:int"];
const [RX_L, XR_L] = ["1:int 2:xint d:long", "1:xint 2:int d:long"];
const [XL_L, CL_L] = ["1:xint 2:long d:long", "1:scst5 2:long d:long"];
const [XL, CL] = ["1:xint 2:long d:int", "1:scst5 2:long d:int"];
const [U4X, U4L] = ["1:ucst4 2:xint d:int", "1:ucst4 2:long d:int"];
const [BY_R, BY_C] = ["2:xint 1:int d:int", "2:xint 1:ucst5 d:int"];
const [LONG_BY_R, LONG_BY_C] = ["2:long 1:int d:long", "2:long 1:ucst5 d:long"];
const BITS = "2:int csta:ucst5 cstb:ucst5 d:int";

const onD = (mnemonic: string, means: Meaning, op: number, more?: Partial<Form>): Form[] =>
  d(mnemonic, means, { [op]: "2:int 1:int d:int", [op + 2]: "2:int 1:ucst5 d:int" }, more);

const product = (
  mnemonic: keyof typeof meaning.PRODUCTS,
  op: number,
  withConstant?: number,
): Form[] =>
  m(
    mnemonic,
    { low: meaning.PRODUCTS[mnemonic] },
    { [op]: RX, ...(withConstant && { [withConstant]: CX }) },
  );

function access(op: number, mnemonic: string, bytes: 1 | 2 | 4, more?: Partial<Form>): Form[] {
  const kind = mnemonic.startsWith("ST") ? "store" : "load";
  const operands = kind === "store" ? "d:data address:address" : "address:address d:data";
  return (["mem", "mem15"] as const).flatMap((format) =>
    rows(format, "D", kind)(mnemonic, undefined, { [op]: operands }, { bytes, ...more }),
  );
}

// prettier-ignore
export const FORMS: readonly Form[] = [
  l("ABS", meaning.ABS, { 0x1a: "2:xint d:int" }),
  l("ABS", meaning.ABS_LONG, { 0x38: "2:long d:long" }),
  l("ADD", meaning.ADD, { 0x03: RX, 0x23: RX_L, 0x21: XL_L, 0x02: CX, 0x20: CL_L }),
  l("ADDU", meaning.ADD, { 0x2b: RX_L, 0x29: XL_L }, unsigned),
  l("SUB", meaning.SUB, { 0x07: RX, 0x17: XR, 0x27: RX_L, 0x37: XR_L, 0x06: CX, 0x24: CL_L }),
  l("SUBU", meaning.SUB, { 0x2f: RX_L, 0x3f: XR_L }, unsigned),
  l("SADD", meaning.SADD, { 0x13: RX, 0x12: CX }),
  l("SADD", meaning.SADD_LONG, { 0x31: XL_L, 0x30: CL_L }),
  l("SSUB", meaning.SSUB, { 0x0f: RX, 0x1f: XR, 0x0e: CX }),
  l("SSUB", meaning.SSUB_LONG, { 0x2c: CL_L }),
  l("SAT", meaning.SAT, { 0x40: "2:long d:int" }),
  l("SUBC", meaning.SUBC, { 0x4b: RX }),
  l("AND", meaning.AND, { 0x7b: RX, 0x7a: CX }),
  l("OR", meaning.OR, { 0x7f: RX, 0x7e: CX }),
  l("XOR", meaning.XOR, { 0x6f: RX, 0x6e: CX }),
  l("CMPEQ", meaning.CMPEQ, { 0x53: RX, 0x52: CX }),
  l("CMPEQ", meaning.CMPEQ_LONG, { 0x51: XL, 0x50: CL }),
  l("CMPGT", meaning.CMPGT, { 0x47: RX, 0x46: CX }),
  l("CMPGT", meaning.CMPGT_LONG, { 0x45: XL, 0x44: CL }),
  l("CMPGTU", meaning.CMPGTU, { 0x4f: RX, 0x4e: U4X }),
  l("CMPGTU", meaning.CMPGT_LONG, { 0x4d: XL, 0x4c: U4L }, unsigned),
  l("CMPLT", meaning.CMPLT, { 0x57: RX, 0x56: CX }),
  l("CMPLT", meaning.CMPLT_LONG, { 0x55: XL, 0x54: CL }),
  l("CMPLTU", meaning.CMPLTU, { 0x5f: RX, 0x5e: U4X }),
  l("CMPLTU", meaning.CMPLT_LONG, { 0x5d: XL, 0x5c: U4L }, unsigned),
  l("LMBD", meaning.LMBD, { 0x6b: RX, 0x6a: CX }),
  l("NORM", meaning.NORM, { 0x63: "2:xint d:int" }),
  l("NORM", meaning.NORM_LONG, { 0x60: "2:long d:int" }),

  s("ADD", meaning.ADD, { 0x07: RX, 0x06: CX }),
  s("SUB", meaning.SUB, { 0x17: RX, 0x16: CX }),
  s("ADD2", meaning.ADD2, { 0x01: RX }),
  s("SUB2", meaning.SUB2, { 0x11: RX }),
  s("AND", meaning.AND, { 0x1f: RX, 0x1e: CX }),
  s("OR", meaning.OR, { 0x1b: RX, 0x1a: CX }),
  s("XOR", meaning.XOR, { 0x0b: RX, 0x0a: CX }),
  s("SHL", meaning.SHL, { 0x33: BY_R, 0x32: BY_C, 0x31: LONG_BY_R, 0x30: LONG_BY_C }),
  s("SHL", meaning.SHL, { 0x13: "2:xint 1:int d:long", 0x12: "2:xint 1:ucst5 d:long" }, unsigned),
  s("SHR", meaning.SHR, { 0x37: BY_R, 0x36: BY_C }),
  s("SHR", meaning.SHR_LONG, { 0x35: LONG_BY_R, 0x34: LONG_BY_C }),
  s("SHRU", meaning.SHRU, { 0x27: BY_R, 0x26: BY_C }),
  s("SHRU", meaning.SHR_LONG, { 0x25: LONG_BY_R, 0x24: LONG_BY_C }, unsigned),
  s("SSHL", meaning.SSHL, { 0x23: BY_R, 0x22: BY_C }),
  s("EXTU", meaning.EXTU, { 0x2b: BY_R }), field("EXTU", meaning.EXTU, { 0: BITS }),
  s("EXT", meaning.EXT, { 0x2f: BY_R }), field("EXT", meaning.EXT, { 1: BITS }),
  s("SET", meaning.SET, { 0x3b: BY_R }), field("SET", meaning.SET, { 2: BITS }),
  s("CLR", meaning.CLR, { 0x3f: BY_R }), field("CLR", meaning.CLR, { 3: BITS }),
  s("MVC", meaning.COPY, { 0x0e: "2:xint d:control", 0x0f: "2:control d:int" }, sideB),
  rows("mvk", "S")("MVK", meaning.COPY, { 0: "cst16:scst16 d:int" }),
  rows("mvk", "S")("MVKH", meaning.MVKH, { 1: "cst16:ucst16 d:int" }, { accumulates: true }),
  rows("addk", "S")("ADDK", meaning.ADD, { 0: "cst16:scst16 d:int" }, { accumulates: true }),
  rows("branch", "S", "branch")("B", undefined, { 0: "cst21:label" }),
  branch("B", undefined, { 0x0d: "2:xint" }, sideB),
  branch("B", undefined, { 0x03: "2:irp" }, sideB),
  branch("B", undefined, { 0x03: "2:nrp" }, sideB),

  product("MPY", 0x19, 0x18), product("MPYU", 0x1f), product("MPYUS", 0x1d), product("MPYSU", 0x1b, 0x1e),
  product("MPYH", 0x01), product("MPYHU", 0x07), product("MPYHUS", 0x05), product("MPYHSU", 0x03),
  product("MPYHL", 0x09), product("MPYHLU", 0x0f), product("MPYHULS", 0x0d), product("MPYHSLU", 0x0b),
  product("MPYLH", 0x11), product("MPYLHU", 0x17), product("MPYLUHS", 0x15), product("MPYLSHU", 0x13),
  m("SMPY", meaning.SMPY, { 0x1a: RX }),
  m("SMPYH", meaning.SMPYH, { 0x02: RX }),
  m("SMPYHL", meaning.SMPYHL, { 0x0a: RX }),
  m("SMPYLH", meaning.SMPYLH, { 0x12: RX }),

  onD("ADD", meaning.ADD, 0x10),
  onD("SUB", meaning.SUB, 0x11),
  onD("ADDAB", meaning.ADD, 0x30, { circular: true }),
  onD("SUBAB", meaning.SUB, 0x31, { circular: true }),
  onD("ADDAH", meaning.ADDAH, 0x34, { circular: true }),
  onD("SUBAH", meaning.SUBAH, 0x35, { circular: true }),
  onD("ADDAW", meaning.ADDAW, 0x38, { circular: true }),
  onD("SUBAW", meaning.SUBAW, 0x39, { circular: true }),
  access(0, "LDHU", 2, unsigned), access(1, "LDBU", 1, unsigned),
  access(2, "LDB", 1), access(4, "LDH", 2), access(6, "LDW", 4),
  access(3, "STB", 1), access(5, "STH", 2), access(7, "STW", 4),

  rows("nop", undefined, "idle")("IDLE", undefined, { 15: "" }),
  rows("nop", undefined, "nop")("NOP", undefined, { 0: "count:count" }),
].flat();
