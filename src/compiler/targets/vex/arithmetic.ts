/** Chooses the operations for what has no side effect. What it folds into a user is dropped later. */
import type { Register } from "../../code/machine-code.js";
import { withConstant } from "../../ir/folding-builder.js";
import {
  isInstruction,
  WORD_BITS,
  wordOf,
  type Instruction,
  type Pure,
  type Value,
} from "../../ir/ir.js";
import type { KnownBits } from "../../ir/known-bits.js";
import type { PureOpcode } from "../../ir/opcodes.js";
import { immediateOf } from "../emitter.js";
import type { VexEmitter } from "./emitter.js";
import { MAX_FUSED_SHIFT, Multiplier } from "./multiply.js";
import { Op, opcode } from "./opcodes.js";

// prettier-ignore
const COMPARISONS: Readonly<Record<string, string | undefined>> = {
  eq: "cmpeq", ne: "cmpne", slt: "cmplt", sle: "cmple", sgt: "cmpgt", sge: "cmpge",
  ult: "cmpltu", ule: "cmpleu", ugt: "cmpgtu", uge: "cmpgeu",
};

// prettier-ignore
const DIRECT: Readonly<Partial<Record<PureOpcode, string>>> = {
  ...COMPARISONS,
  add: "add", and: "and", or: "or", xor: "xor", shl: "shl", lshr: "shru", ashr: "shr",
  mul16: "mpyll", smin: "min", smax: "max", umin: "minu", umax: "maxu",
};

export class Arithmetic {
  readonly nearby = new Set<Instruction>();
  readonly #multiplier: Multiplier;
  readonly #fuses: boolean;

  constructor(
    private readonly out: VexEmitter,
    private readonly known: KnownBits,
    { multipliers, fuses }: { multipliers: number; fuses: boolean },
  ) {
    this.#fuses = fuses;
    this.#multiplier = new Multiplier(out, known, multipliers > 0);
  }

  select(instruction: Pure): void {
    const { out } = this;
    const to = out.register(instruction);
    const [x, y] = instruction.args;
    switch (instruction.op) {
      case "mul":
        return this.#multiplier.product(to, x, y);
      case "mulhs":
        return this.#multiplier.signedHigh(to, x, y);
      case "mulhu":
        return this.#multiplier.unsignedHigh(to, x, y);
      case "sub":
        return void out.subtract(out.source(x), out.register(y), to);
      case "ctlz":
        return this.#unary("clz", to, x);
      case "extend":
        return this.#extend(to, x, wordOf(y) ?? WORD_BITS);
      case "select":
        return this.#choose(to, instruction.args);
      default:
        if (this.#fuse(to, instruction.op, x, y) || this.#fuse(to, instruction.op, y, x)) return;
        out.binary(DIRECT[instruction.op] as string, out.register(x), out.source(y), to);
    }
  }

  /** A branch register that is set if the value is not zero. */
  condition(value: Value): Register {
    const { out } = this;
    return out.once(value, 0, "branch", (to) => {
      const mnemonic = isInstruction(value) && this.nearby.has(value) && this.#asCondition(value);
      if (mnemonic)
        out.binary(mnemonic, out.register(value.args[0]), out.source(value.args[1]), to);
      else out.emit(Op.toCondition, [to], [out.register(value)]);
    });
  }

  #asCondition({ op, args }: Instruction): string | undefined {
    if (op === "or") return "orl";
    const bothFlags = args.every((arg) => this.known.fitsUnsigned(arg, 1));
    if (op === "and") return bothFlags ? "andl" : undefined;
    return op === "xor" ? "cmpne" : COMPARISONS[op];
  }

  #unary(mnemonic: string, to: Register, x: Value): void {
    this.out.emit(opcode(`${mnemonic} {d} = {0}`), [to], [this.out.register(x)]);
  }

  #extend(to: Register, x: Value, bits: number): void {
    const { out } = this;
    if (bits === 8 || bits === 16) return this.#unary(bits === 8 ? "sxtb" : "sxth", to, x);
    out.binary("shr", out.binary("shl", out.register(x), WORD_BITS - bits), WORD_BITS - bits, to);
  }

  #choose(to: Register, [flag, x, y]: readonly Value[]): void {
    const { out } = this;
    // Only the second choice can be an immediate, and zero is a register too.
    const exchanged =
      immediateOf(x) !== undefined && wordOf(x) !== 0 && (!immediateOf(y) || wordOf(y) === 0);
    const [first, second] = exchanged ? [y, x] : [x, y];
    out.choose(
      exchanged ? "slctf" : "slct",
      this.condition(flag),
      out.register(first),
      out.source(second),
      to,
    );
  }

  /** Tries the operations that do the work of `op` and of its operand `x` at once. */
  #fuse(to: Register, op: PureOpcode, x: Value, y: Value): boolean {
    const { out } = this;
    if (!this.#fuses) return false;
    if (op === "and" && wordOf(y) === 0xffff) {
      this.#unary("zxth", to, x);
      return true;
    }
    const inner = withConstant(x, op === "add" ? "shl" : "xor");
    if (!inner) return false;
    const [value, operand] = inner;
    const shifts = op === "add" && operand >= 1 && operand <= MAX_FUSED_SHIFT;
    const inverts = (op === "and" || op === "or") && operand === -1;
    if (shifts || inverts)
      out.binary(shifts ? `sh${operand}add` : `${op}c`, out.register(value), out.source(y), to);
    return shifts || inverts;
  }
}
