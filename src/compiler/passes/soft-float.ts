import type { Builder } from "../ir/builder.js";
import { WORD_BITS, type Instruction, type IrFunction, type Value } from "../ir/ir.js";
import { rewrite } from "../ir/rewrite.js";

const floatMode = (bits: number): string => (bits === 32 ? "sf" : "df");
const integerMode = (bits: number): string => (bits === 32 ? "si" : "di");
const containerOf = (bits: number): number => (bits <= WORD_BITS ? WORD_BITS : 2 * WORD_BITS);

/** Each routine, and how its result compares with zero when the relation holds. */
const RELATIONS = {
  feq: ["eq", "eq"],
  flt: ["lt", "slt"],
  fle: ["le", "sle"],
  funordered: ["unord", "ne"],
} as const;

function lower({ op, bits, args }: Instruction, build: Builder): Value | undefined {
  switch (op) {
    case "fadd":
    case "fsub":
    case "fmul":
    case "fdiv":
      return build.callLibrary(`__${op.slice(1)}${floatMode(bits)}3`, bits, args);
    case "feq":
    case "flt":
    case "fle":
    case "funordered": {
      const [name, test] = RELATIONS[op];
      const order = build.callLibrary(`__${name}${floatMode(args[0].bits)}2`, WORD_BITS, args);
      return build.compare(test, order, 0);
    }
    case "fresize":
      return build.callLibrary(bits === 64 ? "__extendsfdf2" : "__truncdfsf2", bits, args);
    case "fromSigned":
    case "fromUnsigned": {
      const signed = op === "fromSigned";
      const whole = build.resize(args[0], containerOf(args[0].bits), signed ? "sext" : "zext");
      const name = `__float${signed ? "" : "un"}${integerMode(whole.bits)}${floatMode(bits)}`;
      return build.callLibrary(name, bits, [whole]);
    }
    case "toSigned":
    case "toUnsigned": {
      const container = containerOf(bits);
      const modes = floatMode(args[0].bits) + integerMode(container);
      const name = `__fix${op === "toSigned" ? "" : "uns"}${modes}`;
      return build.resize(build.callLibrary(name, container, args), bits);
    }
    default:
      return undefined;
  }
}

/** Turns floating-point operations into calls, under the names that GCC's library has for them. */
export function softenFloats(body: IrFunction): void {
  rewrite(body, lower);
}
