import type { Location } from "../../support/errors.js";
import { isPowerOfTwo, lowBits, lowestOne } from "../../support/numbers.js";
import { Builder } from "./builder.js";
import {
  constant,
  nextId,
  same,
  word,
  WORD_BITS,
  wordOf,
  ZERO,
  type Block,
  type Instruction,
  type Pure,
  type StackSlot,
  type Value,
} from "./ir.js";
import { KnownBits } from "./known-bits.js";
import { evaluate, EXCHANGED, INVERSE, isComparison, type PureOpcode } from "./opcodes.js";

const MOST_VISIBLE = 32;

/** Of two operands that can change places, the one that is more like an immediate goes second. */
const rankOf = ({ op }: Value): number => (op === "constant" ? 2 : op === "symbol" ? 1 : 0);

/** The first operand and the constant of `value`, if it is `op` with a constant. */
export function withConstant(value: Value, op: PureOpcode): [Value, number] | undefined {
  if (value.op !== op) return undefined;
  const second = wordOf(value.args[1]);
  return second === undefined ? undefined : [value.args[0], second];
}

/** `x - y`, if they differ only by a constant. */
function constantDistance(x: Value, y: Value): Value | undefined {
  if (x.op === "symbol" && y.op === "symbol")
    return x.name === y.name ? word(x.offset - y.offset) : undefined;
  if (x.op === "slot" && y.op === "slot")
    return x.slot === y.slot ? word(x.offset - y.offset) : undefined;
  const [[a, first], [b, second]] = [x, y].map(
    (own) => withConstant(own, "add") ?? ([own, 0] as const),
  );
  return same(a, b) ? word(first - second) : undefined;
}

function otherSummand(sum: Value, summand: Value): Value | undefined {
  if (sum.op !== "add") return undefined;
  const at = sum.args.findIndex((arg) => same(arg, summand));
  return at < 0 ? undefined : sum.args[1 - at];
}

/** Builds operations on words, but only those that neither fold away nor are at hand already. */
export class FoldingBuilder extends Builder {
  protected override readonly flagBits = WORD_BITS;
  readonly #computed = new Map<string, { value: Value; block?: Block }>();
  /** The block, and those that it surely follows. */
  readonly #visible = new Set<Block | undefined>([undefined]);
  #current: Block | undefined;
  readonly #slotNumbers = new Map<StackSlot, number>();

  constructor(
    location: Location,
    readonly known = new KnownBits(),
    /** Gives a block whose values another may use again. */
    private readonly before?: (block: Block) => Block | undefined,
  ) {
    super(location);
  }

  override enter(block: Block): void {
    super.enter(block);
    if (!this.#current || this.before?.(block) !== this.#current) {
      this.#visible.clear();
      let earlier = this.before?.(block);
      for (; earlier && this.#visible.size < MOST_VISIBLE; earlier = this.before?.(earlier))
        this.#visible.add(earlier);
    }
    this.#visible.add((this.#current = block));
  }

  override append<I extends Instruction>(instruction: I): I {
    this.known.learn(instruction);
    return super.append(instruction);
  }

  override pure(op: PureOpcode, bits: number, args: Value[]): Value {
    if (args.every((arg) => arg.op === "constant")) {
      const values = args.map(({ value }) => value);
      return constant(bits, evaluate(op, values, WORD_BITS, bits));
    }
    const exchanged = EXCHANGED[op];
    if (exchanged && rankOf(args[0]) > rankOf(args[1])) {
      return this.pure(exchanged, bits, [args[1], args[0]]);
    }
    const simpler = this.#simplify(op, args);
    if (simpler) return simpler;
    let key: string = op;
    for (const arg of args) key += ` ${this.#keyOf(arg)}`;
    const old = this.#computed.get(key);
    // A comparison becomes a condition only in its own block.
    if (old && (isComparison(op) ? old.block === this.#current : this.#visible.has(old.block)))
      return old.value;
    const value = this.#unlessZero(op, args);
    this.#computed.set(key, { value, block: this.#current });
    return value;
  }

  #unlessZero(op: PureOpcode, args: Value[]): Value {
    const instruction: Pure = { op, id: nextId(), bits: WORD_BITS, args, location: this.location };
    this.known.learn(instruction);
    return this.known.ones(instruction) === 0 ? ZERO : super.append(instruction);
  }

  #keyOf(value: Value): string | number {
    if (value.op === "constant") return `#${value.word}`;
    if (value.op === "symbol") return `${value.offset}@${value.name}`;
    if (value.op !== "slot") return value.id;
    const number = this.#slotNumbers.get(value.slot) ?? this.#slotNumbers.size;
    this.#slotNumbers.set(value.slot, number);
    return `${value.offset}$${number}`;
  }

  #simplify(op: PureOpcode, args: Value[]): Value | undefined {
    if (op === "select") return this.#simplifySelect(args[0], args[1], args[2]);
    if (args.length < 2) return undefined;
    const [x, y] = args;
    if (y.op === "constant") return this.#withImmediate(op, x, y.word);
    if (wordOf(x) === 0 && (op === "shl" || op === "lshr" || op === "ashr")) return ZERO;
    if (op === "sub") return constantDistance(x, y) ?? otherSummand(x, y);
    const distance = op === "eq" || op === "ne" ? constantDistance(x, y) : undefined;
    if (distance) return this.compare(op, distance, 0);
    if (!same(x, y)) return undefined;
    if (isComparison(op) || op === "xor") return this.binary(op, ZERO, ZERO);
    return op === "and" || op === "or" ? x : undefined;
  }

  #simplifySelect(condition: Value, x: Value, y: Value): Value | undefined {
    if (condition.op === "constant") return condition.word ? x : y;
    if (same(x, y)) return x;
    // A condition is 0 or 1, so selections among conditions are plain logic.
    if (wordOf(y) === 0 && this.known.fitsUnsigned(x, 1)) return this.binary("and", condition, x);
    if (wordOf(x) === 1 && this.known.fitsUnsigned(y, 1)) return this.binary("or", condition, y);
    return undefined;
  }

  #withImmediate(op: PureOpcode, x: Value, y: number): Value | undefined {
    const { known } = this;
    switch (op) {
      case "add": {
        if (y === 0 || x.op === "symbol" || x.op === "slot") return this.offset(x, y);
        const inner = withConstant(x, "add");
        return inner && this.binary("add", inner[0], (inner[1] + y) | 0);
      }
      case "sub":
        return this.binary("add", x, -y | 0);
      case "mul":
        if (y === 0) return ZERO;
        if (x.op === "sub" && wordOf(x.args[0]) === 0) return this.binary(op, x.args[1], -y | 0);
        return isPowerOfTwo(y) ? this.binary("shl", x, lowestOne(y)) : undefined;
      case "and":
        return this.#mask(x, y);
      case "or":
        return y === 0 ? x : y === -1 ? word(-1) : undefined;
      case "xor":
        if (y === 0) return x;
        return y === 1 && isComparison(x.op)
          ? this.pure(INVERSE[x.op], WORD_BITS, [...(x as Pure).args])
          : undefined;
      case "shl":
      case "lshr":
      case "ashr":
        return this.#shift(op, x, y);
      case "extend": {
        const masked = withConstant(x, "and");
        if (known.fitsSigned(x, y)) return x;
        return masked?.[1] === lowBits(y) ? this.binary(op, masked[0], y) : undefined;
      }
      case "ne":
        return y === 0 && known.fitsUnsigned(x, 1) ? x : undefined;
      case "eq":
        return y === 0 && isComparison(x.op) ? this.binary("xor", x, 1) : undefined;
      case "ult":
      case "uge":
        return y === 0 ? this.binary(op, ZERO, ZERO) : undefined;
      default:
        return undefined;
    }
  }

  #mask(x: Value, mask: number): Value | undefined {
    if ((this.known.ones(x) & ~mask) === 0) return x;
    const masked = withConstant(x, "and");
    if (masked) return this.binary("and", masked[0], masked[1] & mask);
    const extended = withConstant(x, "extend");
    return extended && (mask & ~lowBits(extended[1])) === 0
      ? this.binary("and", extended[0], mask)
      : undefined;
  }

  #shift(op: "shl" | "lshr" | "ashr", x: Value, amount: number): Value | undefined {
    if (amount === 0) return x;
    if (amount >>> 0 > 31) return op === "ashr" ? this.binary(op, x, 31) : ZERO;
    if (op === "ashr" && this.known.fitsUnsigned(x, 31)) return this.binary("lshr", x, amount);
    const again = withConstant(x, op);
    if (again) return this.binary(op, again[0], again[1] + amount);
    const raised = withConstant(x, "shl");
    if (op !== "ashr" || raised?.[1] !== amount) return undefined;
    return amount === 16 || amount === 24
      ? this.binary("extend", raised[0], 32 - amount)
      : undefined;
  }
}
