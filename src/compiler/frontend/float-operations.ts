/** LLVM's floating-point comparisons and intrinsics, as bit operations and calls of `math.h`. */
import type { Builder } from "../ir/builder.js";
import { constant, plainAccess, slotAddress, symbol, WORD_BITS, type Value } from "../ir/ir.js";
import { bitsOfFloat } from "../ir/opcodes.js";
import type { Expansion } from "./integer-intrinsics.js";

const signOf = ({ bits }: Value): bigint => 1n << BigInt(bits - 1);

export const negateFloat = (build: Builder, x: Value): Value => build.binary("xor", x, signOf(x));
const magnitude = (build: Builder, x: Value): Value => build.binary("and", x, signOf(x) - 1n);

/** Each predicate that holds for a NaN is the opposite of one that does not. */
// prettier-ignore
const OPPOSITES: Readonly<Record<string, string | undefined>> = {
  une: "oeq", uge: "olt", ugt: "ole", ule: "ogt", ult: "oge", ueq: "one", ord: "uno", true: "false",
};

export function compareFloats(build: Builder, predicate: string, x: Value, y: Value): Value {
  const opposite = Object.hasOwn(OPPOSITES, predicate) ? OPPOSITES[predicate] : undefined;
  if (opposite) return build.not(compareFloats(build, opposite, x, y));
  switch (predicate) {
    case "oeq":
      return build.compare("feq", x, y);
    case "olt":
      return build.compare("flt", x, y);
    case "ole":
      return build.compare("fle", x, y);
    case "ogt":
      return build.compare("flt", y, x);
    case "oge":
      return build.compare("fle", y, x);
    case "one":
      return build.binary("or", build.compare("flt", x, y), build.compare("flt", y, x));
    case "uno":
      return build.compare("funordered", x, y);
    default:
      return constant(1, 0);
  }
}

/** The bits of the mask are the two kinds of NaN, and then the classes from -∞ up to +∞. */
const isInClasses: Expansion = (build, [x, mask]) => {
  const infinity = bitsOfFloat(Infinity, x.bits);
  const normal = infinity & -infinity;
  const sign = signOf(x);
  const bounds = [0n, 1n, normal, infinity, infinity + 1n];
  const positive = [0, 1, 2, 3].map((at): [Value, bigint, bigint] => [
    x,
    bounds[at],
    bounds[at + 1],
  ]);
  const size = magnitude(build, x);
  const ranges: [value: Value, from: bigint, to: bigint][] = [
    [size, infinity + 1n, infinity + normal / 2n],
    [size, infinity + normal / 2n, sign],
    ...positive
      .map(([, from, to]): [Value, bigint, bigint] => [x, from + sign, to + sign])
      .reverse(),
    ...positive,
  ];
  const tests = ranges
    .filter((_, bit) => mask.op === "constant" && (mask.word >> bit) & 1)
    .map(([value, from, to]) => build.compare("ult", build.binary("sub", value, from), to - from));
  return [tests.reduce((all, test) => build.binary("or", all, test), constant(1, 0))];
};

const nameFor = (name: string, { bits }: Value): string => (bits === 32 ? `${name}f` : name);

export const mathCall =
  (name: string): Expansion =>
  (build, args, bits) => [build.callLibrary(nameFor(name, args[0]), bits, args)];

/** For a function that gives its second result through a pointer. */
const twoResults =
  (name: string, secondBits?: number): Expansion =>
  (build, [x], bits) => {
    const size = (secondBits ?? bits) / 8;
    const second = slotAddress({ role: "local", size, align: size });
    const [first] = build.call(symbol(nameFor(name, x)), [x, second], { results: [bits] });
    return [first, build.load(8 * size, second, plainAccess(size))];
  };

const rounding =
  (name: string): Expansion =>
  (build, args, bits) =>
    mathCall(`${bits > WORD_BITS ? "ll" : "l"}${name}`)(build, args, bits);

// prettier-ignore
const SAME_NAME = [
  "sqrt", "fma", "floor", "ceil", "trunc", "round", "rint", "nearbyint", "roundeven", "pow",
  "exp", "exp2", "exp10", "log", "log2", "log10", "ldexp",
  "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh",
];

// prettier-ignore
export const FLOAT_INTRINSICS: Readonly<Record<string, Expansion>> = {
  ...Object.fromEntries(SAME_NAME.map((name) => [name, mathCall(name)])),
  minnum: mathCall("fmin"),
  maxnum: mathCall("fmax"),
  lround: rounding("round"),
  llround: rounding("round"),
  lrint: rounding("rint"),
  llrint: rounding("rint"),
  frexp: twoResults("frexp", WORD_BITS),
  modf: twoResults("modf"),
  sincos: (build, args, bits) => ["sin", "cos"].flatMap((name) => mathCall(name)(build, args, bits)),
  powi: (build, args, bits) => [build.callLibrary(bits === 32 ? "__powisf2" : "__powidf2", bits, args)],
  fmuladd: (build, [x, y, z]) => [build.binary("fadd", build.binary("fmul", x, y), z)],
  fabs: (build, [x]) => [magnitude(build, x)],
  copysign: (build, [x, y]) => [build.binary("or", magnitude(build, x), build.binary("and", y, signOf(y)))],
  "is.fpclass": isInClasses,
  "get.rounding": (_, __, bits) => [constant(bits, 1)],
};
