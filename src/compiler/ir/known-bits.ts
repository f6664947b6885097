import { gather } from "../../support/lists.js";
import { lowBits } from "../../support/numbers.js";
import { phisOf } from "./flow.js";
import { isInstruction, wordOf, type Instruction, type IrFunction, type Value } from "./ir.js";
import { isComparison } from "./opcodes.js";

interface Facts {
  /** The bits that may be 1. */
  readonly ones: number;
  /** How many bits, from the top, equal the sign. */
  readonly signs: number;
}

const UNKNOWN: Facts = { ones: -1, signs: 1 };
const NO_BITS: Facts = { ones: 0, signs: 32 };

/** After so many rounds, a phi that still changes is given up. */
const HOPEFUL_ROUNDS = 2;
const MAX_ROUNDS = 6;

const facts = (ones: number, signs = 1): Facts => ({
  ones,
  signs: Math.max(1, Math.min(32, signs), Math.clz32(ones)),
});

const either = (a: Facts, b: Facts): Facts => facts(a.ones | b.ones, Math.min(a.signs, b.signs));
const widthOf = ({ ones }: Facts): number => 32 - Math.clz32(ones);

function ofShift(op: "shl" | "lshr" | "ashr", x: Facts, amount: number | undefined): Facts {
  if (amount === undefined || amount >>> 0 > 31) {
    if (op === "shl") return UNKNOWN;
    return facts(lowBits(widthOf(x)), op === "ashr" ? x.signs : 1);
  }
  if (op === "shl") return facts(x.ones << amount, x.signs - amount);
  return op === "lshr" ? facts((x.ones >>> amount) | 0) : facts(x.ones >> amount, x.signs + amount);
}

/** Which bits of a word are known to be zero, and which to equal its sign. */
export class KnownBits {
  readonly #facts = new Map<Value, Facts>();

  /** With a function, it also sees through that function's phis. */
  constructor(body?: IrFunction) {
    if (body && !this.#solve(body)) this.#facts.clear();
  }

  ones(value: Value): number {
    return this.#of(value).ones;
  }

  fitsUnsigned(value: Value, bits: number): boolean {
    return widthOf(this.#of(value)) <= bits;
  }

  fitsSigned(value: Value, bits: number): boolean {
    return this.#of(value).signs > 32 - bits;
  }

  /** Takes note of a new instruction, whose operands it has seen. */
  learn(instruction: Instruction): void {
    if (instruction.op !== "phi") this.#facts.set(instruction, this.#derive(instruction));
  }

  #of(value: Value): Facts {
    if (value.op !== "constant") return this.#facts.get(value) ?? UNKNOWN;
    return facts(value.word, Math.clz32(value.word ^ (value.word >> 31)));
  }

  /** Starts by hoping that loops add no bits to a phi, and gives way until that is true. */
  #solve({ blocks }: IrFunction): boolean {
    const phis = gather(blocks, phisOf);
    for (let round = 0; round < MAX_ROUNDS; round++) {
      for (const { instructions } of blocks) {
        for (const instruction of instructions) {
          if (instruction.op !== "phi") this.learn(instruction);
          else this.#facts.set(instruction, this.#merged(instruction));
        }
      }
      const changed = phis.filter((phi) => {
        const [old, merged] = [this.#of(phi), this.#merged(phi)];
        return old.ones !== merged.ones || old.signs !== merged.signs;
      });
      if (changed.length === 0) return true;
      if (round + 1 >= HOPEFUL_ROUNDS) for (const phi of changed) this.#facts.set(phi, UNKNOWN);
    }
    return false;
  }

  #merged(phi: Instruction): Facts {
    const seen = phi.args.filter((arg) => !isInstruction(arg) || this.#facts.has(arg));
    return seen.map((arg) => this.#of(arg)).reduce(either, this.#facts.get(phi) ?? NO_BITS);
  }

  #derive(instruction: Instruction): Facts {
    const { op, args } = instruction;
    if (instruction.op === "load") {
      const bits = 8 * instruction.access.bytes;
      return instruction.signed ? facts(-1, 33 - bits) : facts(lowBits(bits));
    }
    if (isComparison(op)) return facts(1);
    if (op === "ctlz") return facts(63);
    if (args.length < 2) return UNKNOWN;
    const [x, y] = [this.#of(args[0]), this.#of(args[1])];
    switch (op) {
      case "and":
        return facts(x.ones & y.ones, Math.min(x.signs, y.signs));
      case "or":
      case "xor":
      case "smin":
      case "smax":
      case "umin":
      case "umax":
        return either(x, y);
      case "select":
        return either(y, this.#of(args[2]));
      case "add":
        return facts(lowBits(Math.max(widthOf(x), widthOf(y)) + 1), Math.min(x.signs, y.signs) - 1);
      case "sub":
        return facts(-1, Math.min(x.signs, y.signs) - 1);
      case "mul":
        return facts(lowBits(widthOf(x) + widthOf(y)), x.signs + y.signs - 33);
      case "mulhu":
        return facts(lowBits(Math.max(0, widthOf(x) + widthOf(y) - 32)));
      case "shl":
      case "lshr":
      case "ashr":
        return ofShift(op, x, wordOf(args[1]));
      case "extend":
        return facts(-1, 33 - (wordOf(args[1]) ?? 32));
      default:
        return UNKNOWN;
    }
  }
}
