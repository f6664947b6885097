import { InputError } from "../../support/errors.js";
import type { Builder } from "../ir/builder.js";
import { constant, symbol, WORD_BITS, type Aggregate, type Value } from "../ir/ir.js";
import { bitsOfFloat, floatFromBits, type PureOpcode } from "../ir/opcodes.js";
import { blockLabel, symbolName, type Cursor } from "./cursor.js";
import { leavesOf, memberOf, startsType, type Type, type TypeReader } from "./types.js";

/** An aggregate is the list of its scalars. */
export interface Typed {
  readonly type: Type;
  readonly values: readonly Value[];
}

export interface Attributes {
  extension: "zext" | "sext";
  align: number;
  restrict: boolean;
  aggregate?: Aggregate;
}

// prettier-ignore
export const FLAGS: ReadonlySet<string> = new Set([
  "nuw", "nsw", "nusw", "exact", "disjoint", "nneg", "samesign", "inbounds",
  "fast", "nnan", "ninf", "nsz", "arcp", "contract", "afn", "reassoc",
]);

// prettier-ignore
export const CASTS: Readonly<Record<string, PureOpcode | undefined>> = {
  trunc: "trunc", zext: "zext", sext: "sext", ptrtoint: "zext", inttoptr: "zext", bitcast: "zext",
  fptrunc: "fresize", fpext: "fresize", sitofp: "fromSigned", uitofp: "fromUnsigned",
  fptosi: "toSigned", fptoui: "toUnsigned",
};

const ZEROS = new Set(["null", "undef", "poison", "zeroinitializer", "false"]);
const ARITHMETIC = new Set(["add", "sub", "mul", "xor", "shl"]);

export const isZero = (token: string): boolean => ZEROS.has(token);

const isAttribute = (token: string): boolean =>
  /^[a-z_]+$/.test(token) &&
  !(startsType(token) || isZero(token) || ARITHMETIC.has(token) || Object.hasOwn(CASTS, token)) &&
  !["true", "getelementptr", "blockaddress", "asm"].includes(token);

function floatConstant(token: string, bits: number): bigint {
  if (!token.startsWith("0x")) return bitsOfFloat(Number(token), bits);
  const double = BigInt(token);
  if (bits === 64) return double;
  const value = floatFromBits(double, 64);
  if (!Number.isNaN(value)) return bitsOfFloat(value, 32);
  // The host may not keep a NaN's sign and payload.
  return ((double >> 63n) << 31n) | 0x7f80_0000n | ((double >> 29n) & 0x7f_ffffn);
}

/** Reads operands: locals, and constants, whose arithmetic it builds as instructions. */
export class OperandReader {
  readonly locals = new Map<string, readonly Value[]>();

  constructor(
    readonly types: TypeReader,
    readonly build: Builder,
    /** The address that a global name stands for. */
    private readonly addressOf: (name: string) => Value,
  ) {}

  typed(cursor: Cursor): Typed {
    const type = this.types.read(cursor);
    return { type, values: this.values(cursor, type) };
  }

  scalar(cursor: Cursor): Value {
    return this.typed(cursor).values[0];
  }

  values(cursor: Cursor, type: Type): readonly Value[] {
    const token = cursor.take();
    if (token.startsWith("%")) {
      const local = this.locals.get(token);
      if (local) return local;
      throw new InputError(`cannot read Clang's IR for this: ${token} is not defined`);
    }
    if (isZero(token)) return leavesOf(type).map(({ bits }) => constant(bits, 0));
    if ("bits" in type) return [this.#scalarConstant(token, cursor, type)];
    if (token === "<") cursor.expect("{");
    const closer = token === "[" ? "]" : "}";
    const members = cursor.list(closer, () => this.typed(cursor).values).flat();
    if (token === "<") cursor.expect(">");
    return members;
  }

  attributes(cursor: Cursor): Attributes {
    const attributes: Attributes = { extension: "zext", align: 1, restrict: false };
    let passed: { role: Aggregate["role"]; type: Type } | undefined;
    while (isAttribute(cursor.peek())) {
      const name = cursor.take();
      if (name === "signext") attributes.extension = "sext";
      else if (name === "noalias") attributes.restrict = true;
      else if (name === "align") attributes.align = cursor.number();
      else if (name === "byval" || name === "sret") {
        cursor.expect("(");
        passed = { role: name === "sret" ? "result" : "argument", type: this.types.read(cursor) };
        cursor.expect(")");
      } else if (cursor.peek() === "(") cursor.skip();
    }
    if (passed) {
      attributes.aggregate = { role: passed.role, size: passed.type.size, align: attributes.align };
    }
    return attributes;
  }

  /** What follows `getelementptr` and its flags. */
  elementAddress(cursor: Cursor, onBase?: (token: string) => void): Value {
    const { build } = this;
    let type = this.types.read(cursor);
    cursor.expect(",");
    onBase?.(cursor.peek(1));
    let address = this.scalar(cursor);
    let offset = 0n;
    for (let first = true; cursor.peek() === "," && startsType(cursor.peek(1)); first = false) {
      cursor.take();
      const index = this.scalar(cursor);
      const known = index.op === "constant" ? BigInt.asIntN(index.bits, index.value) : undefined;
      if (!first && type.kind === "struct") {
        const member = memberOf(type, Number(known));
        offset += BigInt(member.offset);
        type = member.type;
        continue;
      }
      if (!first) type = memberOf(type, 0).type;
      if (known === undefined) {
        const scaled = build.binary("mul", build.resize(index, WORD_BITS, "sext"), type.size);
        address = build.binary("add", address, scaled);
      } else offset += known * BigInt(type.size);
    }
    return build.offset(address, Number(BigInt.asIntN(WORD_BITS, offset)));
  }

  /** What follows the name of a cast. */
  cast(op: PureOpcode, cursor: Cursor): Value {
    const value = this.scalar(cursor);
    cursor.expect("to");
    const [{ bits }] = leavesOf(this.types.read(cursor));
    return op === "zext" ? this.build.resize(value, bits) : this.build.pure(op, bits, [value]);
  }

  #scalarConstant(token: string, cursor: Cursor, type: Type & { bits: number }): Value {
    if (token.startsWith("@")) return this.addressOf(symbolName(token));
    if (token === "true") return constant(1, 1);
    if (/^-?\d/.test(token)) {
      const { kind, bits } = type;
      return constant(bits, kind === "float" ? floatConstant(token, bits) : BigInt(token));
    }
    cursor.takeAll(FLAGS);
    cursor.expect("(");
    const value = this.#expression(token, cursor);
    cursor.expect(")");
    return value;
  }

  #expression(name: string, cursor: Cursor): Value {
    if (name === "getelementptr") return this.elementAddress(cursor);
    if (name === "blockaddress") {
      const owner = cursor.take();
      cursor.expect(",");
      return symbol(blockLabel(owner, cursor.take()));
    }
    const cast = Object.hasOwn(CASTS, name) ? CASTS[name] : undefined;
    if (cast) return this.cast(cast, cursor);
    if (!ARITHMETIC.has(name)) throw cursor.unexpected("a constant");
    const first = this.scalar(cursor);
    cursor.expect(",");
    return this.build.binary(name as PureOpcode, first, this.scalar(cursor));
  }
}
