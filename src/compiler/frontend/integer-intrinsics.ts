/** LLVM's integer intrinsics of any width, in terms of plain operations. */
import { isPowerOfTwo, repeat } from "../../support/numbers.js";
import type { Builder } from "../ir/builder.js";
import { constant, WORD_BITS, type Value } from "../ir/ir.js";
import type { PureOpcode } from "../ir/opcodes.js";

/** Gives the scalars of the result, the first of which has `bits` bits. */
export type Expansion = (build: Builder, args: readonly Value[], bits: number) => Value[];

const combine = (build: Builder, op: PureOpcode, values: Value[]): Value =>
  values.reduce((all, value) => build.binary(op, all, value));

/** `run` ones and `run` zeros in turn, from the lowest bit up. */
const stripes = (run: number, bits: number): bigint =>
  ((1n << BigInt(2 * run * Math.ceil(bits / (2 * run)))) - 1n) / ((1n << BigInt(run)) + 1n);

function countOnes(build: Builder, x: Value): Value {
  const counts = repeat(Math.ceil(x.bits / WORD_BITS), (index) => {
    let sums = build.resize(build.binary("lshr", x, index * WORD_BITS), WORD_BITS);
    for (const run of [1, 2, 4]) {
      const halves = [sums, build.binary("lshr", sums, run)];
      const masked = halves.map((half) => build.binary("and", half, stripes(run, WORD_BITS)));
      sums = combine(build, "add", masked);
    }
    for (const run of [8, 16]) sums = build.binary("add", sums, build.binary("lshr", sums, run));
    return build.binary("and", sums, 63);
  });
  return build.resize(combine(build, "add", counts), x.bits);
}

/** Turns the order of the groups of `size` bits around. */
function reverseGroups(build: Builder, x: Value, size: number): Value {
  const pieces = repeat(x.bits / size, (index) => {
    const group = build.binary("and", build.binary("lshr", x, index * size), 2 ** size - 1);
    return build.binary("shl", group, x.bits - size * (index + 1));
  });
  return combine(build, "or", pieces);
}

function reverseBits(build: Builder, x: Value): Value {
  if (x.bits % 8 !== 0) return reverseGroups(build, x, 1);
  return [4, 2, 1].reduce(
    (value, run) => {
      const mask = stripes(run, x.bits);
      const raised = build.binary("shl", build.binary("and", value, mask), run);
      return build.binary(
        "or",
        raised,
        build.binary("and", build.binary("lshr", value, run), mask),
      );
    },
    reverseGroups(build, x, 8),
  );
}

const funnelShift =
  (along: "shl" | "lshr"): Expansion =>
  (build, [high, low, amount], bits) => {
    const against = along === "shl" ? "lshr" : "shl";
    const [kept, entering] = along === "shl" ? [high, low] : [low, high];
    const distance = isPowerOfTwo(bits)
      ? build.binary("and", amount, bits - 1)
      : build.binary("urem", amount, bits);
    // Two steps, since a shift by the whole width is not defined.
    const rest = build.binary("sub", constant(bits, bits - 1), distance);
    const entered = build.binary(against, build.binary(against, entering, 1), rest);
    return [build.binary("or", build.binary(along, kept, distance), entered)];
  };

const signedSum =
  (op: "add" | "sub"): Expansion =>
  (build, [x, y]) => {
    const result = build.binary(op, x, y);
    const second = build.binary("xor", op === "add" ? result : x, y);
    const both = build.binary("and", build.binary("xor", result, x), second);
    return [result, build.compare("slt", both, 0)];
  };

const unsignedAdd: Expansion = (build, [x, y]) => {
  const sum = build.binary("add", x, y);
  return [sum, build.compare("ult", sum, x)];
};

const checkedProduct =
  (extension: "zext" | "sext"): Expansion =>
  (build, args, bits) => {
    const [x, y] = args.map((arg) => build.resize(arg, 2 * bits, extension));
    const exact = build.binary("mul", x, y);
    const product = build.resize(exact, bits);
    return [product, build.compare("ne", exact, build.resize(product, 2 * bits, extension))];
  };

const saturating =
  (op: "add" | "sub"): Expansion =>
  (build, args, bits) => {
    const [result, overflows] = signedSum(op)(build, args, bits);
    const sign = build.binary("ashr", result, bits - 1);
    return [build.select(overflows, build.binary("xor", sign, 1n << BigInt(bits - 1)), result)];
  };

const threeWay =
  (greater: PureOpcode): Expansion =>
  (build, [x, y], bits) => {
    const flags = [build.compare(greater, x, y), build.compare(greater, y, x)];
    return [
      combine(
        build,
        "sub",
        flags.map((flag) => build.resize(flag, bits)),
      ),
    ];
  };

const direct =
  (op: PureOpcode): Expansion =>
  (build, [x, y]) => [build.binary(op, x, y)];

// prettier-ignore
export const INTEGER_INTRINSICS: Readonly<Record<string, Expansion>> = {
  smin: direct("smin"),
  smax: direct("smax"),
  umin: direct("umin"),
  umax: direct("umax"),
  ptrmask: direct("and"),
  abs: (build, [x]) => [build.binary("smax", x, build.negate(x))],
  ctlz: (build, [x], bits) => [build.pure("ctlz", bits, [x])],
  cttz: (build, [x], bits) => {
    const below = build.binary("and", build.not(x), build.binary("sub", x, 1));
    return [build.binary("sub", constant(bits, bits), build.pure("ctlz", bits, [below]))];
  },
  ctpop: (build, [x]) => [countOnes(build, x)],
  bswap: (build, [x]) => [reverseGroups(build, x, 8)],
  bitreverse: (build, [x]) => [reverseBits(build, x)],
  fshl: funnelShift("shl"),
  fshr: funnelShift("lshr"),
  scmp: threeWay("sgt"),
  ucmp: threeWay("ugt"),
  "sadd.with.overflow": signedSum("add"),
  "ssub.with.overflow": signedSum("sub"),
  "smul.with.overflow": checkedProduct("sext"),
  "uadd.with.overflow": unsignedAdd,
  "usub.with.overflow": (build, [x, y]) => [build.binary("sub", x, y), build.compare("ult", x, y)],
  "umul.with.overflow": checkedProduct("zext"),
  "sadd.sat": saturating("add"),
  "ssub.sat": saturating("sub"),
  "uadd.sat": (build, [x, y]) => [build.binary("add", x, build.binary("umin", y, build.not(x)))],
  "usub.sat": (build, [x, y]) => [build.binary("sub", x, build.binary("umin", y, x))],
};
