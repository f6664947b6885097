/** Chooses the operations for what has no side effect. What it folds into a user is dropped later. */
import { opposite, under, virtualRegister } from "../../code/machine-code.js";
import type { Condition, Register } from "../../code/machine-code.js";
import { withConstant } from "../../ir/folding-builder.js";
import { isInstruction, wordOf, type Instruction, type Pure, type Value } from "../../ir/ir.js";
import type { KnownBits } from "../../ir/known-bits.js";
import { isComparison, type Comparison, type PureOpcode } from "../../ir/opcodes.js";
import type { Uses } from "../../ir/uses.js";
import { testFor } from "./comparisons.js";
import type { C62xEmitter } from "./emitter.js";
import { fieldOperationFor } from "./fields.js";
import { Multiplier } from "./multiply.js";
import { ADD, addition, computation, fitsShort, Op, spelled, SUB } from "./opcodes.js";
import { moveOperation } from "./operations.js";

const LOGICAL: Readonly<Partial<Record<PureOpcode, string>>> = { and: "AND", or: "OR", xor: "XOR" };
const SHIFTS: Readonly<Partial<Record<PureOpcode, string>>> = {
  shl: "SHL",
  lshr: "SHRU",
  ashr: "SHR",
};
/** The relation under which the second operand wins. */
const EXTREMES: Readonly<Partial<Record<PureOpcode, Comparison>>> = {
  ...{ smin: "sgt", smax: "slt", umin: "ugt", umax: "ult" },
};

/** One operation each, so a condition register can take the result in place of a general one. */
const isSimple = ({ op }: Instruction): boolean =>
  op in LOGICAL || op in SHIFTS || op === "add" || op === "sub";

/** `x` and the shift, if the value is `x` scaled to halfwords or words. */
export function scaledOf(value: Value): [Value, number] | undefined {
  const scaled = withConstant(value, "shl");
  return scaled && (scaled[1] === 1 || scaled[1] === 2) ? scaled : undefined;
}

export class Arithmetic {
  readonly nearby = new Set<Instruction>();
  readonly #multiplier: Multiplier;
  /** The conditions that are clear where their value is not zero. */
  readonly #inverted = new Set<Register>();

  constructor(
    private readonly out: C62xEmitter,
    private readonly known: KnownBits,
    private readonly uses: Uses,
    private readonly manner: { fuses: boolean },
  ) {
    this.#multiplier = new Multiplier(out, known);
  }

  select(instruction: Pure, to = this.out.register(instruction)): void {
    const { out } = this;
    const [{ op }, [x, y, z]] = [instruction, instruction.args];
    const field = this.manner.fuses || op === "extend" ? fieldOperationFor(instruction) : undefined;
    if (field) return void out.by(field.mnemonic, out.register(field.value), field.bounds, to);
    if (isComparison(op)) return this.#compare(to, op, x, y);
    switch (op) {
      case "add":
        return this.#add(to, instruction);
      case "sub":
        return this.#subtract(to, x, y);
      case "mul":
        return this.#multiplier.product(to, x, y);
      case "mul16":
        return void this.#multiplier.ofHalves(
          { which: "l", value: x },
          { which: "l", value: y },
          to,
        );
      case "mulhs":
      case "mulhu":
        return this.#multiplier.high(to, x, y, { signed: op === "mulhs" });
      case "ctlz":
        return void out.compute(spelled(["LMBD", 1, "$0"]), [out.register(x)], to);
      case "select":
        return this.#choose(to, this.condition(x), y, z);
    }
    const relation = EXTREMES[op];
    if (relation) return this.#choose(to, this.#tested(relation, x, y), y, x);
    this.binary((LOGICAL[op] ?? SHIFTS[op]) as string, [x, y], { commutes: op in LOGICAL }, to);
  }

  /** Any instruction with two sources, with a constant in place of one where it has such a form. */
  binary(
    mnemonic: string,
    [x, y]: readonly Value[],
    { commutes }: { commutes: boolean },
    to: Register,
  ): void {
    const { out } = this;
    const [first, second] = [wordOf(x), wordOf(y)];
    const bySecond =
      second === undefined
        ? undefined
        : computation(commutes ? [mnemonic, second, "$0"] : [mnemonic, "$0", second]);
    const byFirst = first === undefined ? undefined : computation([mnemonic, first, "$0"]);
    if (bySecond) out.compute(bySecond, [out.register(x)], to);
    else if (byFirst) out.compute(byFirst, [out.register(y)], to);
    else {
      const opcode = commutes
        ? spelled([mnemonic, "$0", "$1"], [mnemonic, "$1", "$0"])
        : spelled([mnemonic, "$0", "$1"]);
      out.compute(opcode, [out.register(x), out.register(y)], to);
    }
  }

  /** One that holds if the value is not zero. */
  condition(value: Value): Condition {
    const { out } = this;
    const own = isInstruction(value) && this.nearby.has(value) ? (value as Pure) : undefined;
    const [x, y] = own?.args ?? [];
    if ((own?.op === "ne" || own?.op === "eq") && wordOf(y) === 0)
      return own.op === "ne" ? this.condition(x) : opposite(this.condition(x));
    if (own?.op === "xor" && wordOf(y) === 1 && this.known.fitsUnsigned(x, 1))
      return opposite(this.condition(x));
    const register = out.once(value, 0, "branch", (to) => {
      if (own && isComparison(own.op)) this.#tested(own.op, x, y, to);
      else if (own && isSimple(own)) this.select(own, to);
      else out.move(to, out.register(value));
    });
    return { register, set: !this.#inverted.has(register) };
  }

  #tested(op: Comparison, x: Value, y: Value, register = virtualRegister("branch")): Condition {
    const { out } = this;
    const constant = wordOf(y);
    // A difference tells as much as a test for equality, and three units can take it.
    if ((op === "eq" || op === "ne") && (constant === undefined || addition(-constant))) {
      if (constant === undefined) out.compute(SUB, [out.register(x), out.register(y)], register);
      else out.add(out.register(x), -constant, register);
      if (op === "eq") this.#inverted.add(register);
    } else {
      const { opcode, operands, inverted } = testFor(out, op, x, y);
      out.compute(opcode, operands, register);
      if (inverted) this.#inverted.add(register);
    }
    return { register, set: !this.#inverted.has(register) };
  }

  #compare(to: Register, op: Comparison, x: Value, y: Value): void {
    const { out } = this;
    const { opcode, operands, inverted } = testFor(out, op, x, y);
    if (inverted) out.compute(spelled(["XOR", 1, "$0"]), [out.compute(opcode, operands)], to);
    else out.compute(opcode, operands, to);
  }

  #add(to: Register, sum: Pure): void {
    const { out } = this;
    const [x, y] = sum.args;
    const constant = wordOf(y);
    if (constant !== undefined) {
      if (x.op === "slot") return out.assign(to, { ...x, offset: (x.offset + constant) | 0 });
      // The step of a variable will most likely stay in its register.
      const steps = x.op === "phi" && x.args.includes(sum) && to.file === "general";
      if (!steps || addition(constant) || !fitsShort(constant))
        out.add(out.register(x), constant, to);
      else out.compute(Op.addWide, [out.register(x)], to, { offset: constant });
      return;
    }
    for (const [base, index] of this.manner.fuses
      ? [
          [x, y],
          [y, x],
        ]
      : []) {
      const scaled = scaledOf(index);
      if (scaled)
        return void out.addScaled(out.register(base), out.register(scaled[0]), scaled[1], to);
    }
    out.compute(ADD, [out.register(x), out.register(y)], to);
  }

  #subtract(to: Register, x: Value, y: Value): void {
    const { out } = this;
    const scaled = this.manner.fuses && x.op !== "constant" ? scaledOf(y) : undefined;
    if (!scaled) return this.binary("SUB", [x, y], { commutes: false }, to);
    const opcode = spelled([`SUBA${"BHW"[scaled[1]]}`, "$0", "$1"]);
    out.compute(opcode, [out.register(x), out.register(scaled[0])], to);
  }

  /** One choice is set in any case, and the other overwrites it under the condition. */
  #choose(to: Register, condition: Condition, yes: Value, no: Value): void {
    const { out } = this;
    // What is computed just for this can itself run under the condition, so it goes second. What
    // dies here needs no move, so it goes first.
    const rank = (own: Value): number => {
      if (!isInstruction(own)) return own.op === "parameter" ? 0 : 2;
      const once = this.uses.of(own).length === 1;
      return once && this.nearby.has(own) && isSimple(own) ? 3 : once ? 0 : 1;
    };
    const exchanges = rank(no) > rank(yes);
    const [first, second] = exchanges ? [yes, no] : [no, yes];
    const source = out.register(second);
    out.assign(to, first);
    const move = moveOperation(to, source, out.location);
    out.block.operations.push(under(exchanges ? opposite(condition) : condition, move));
  }
}
