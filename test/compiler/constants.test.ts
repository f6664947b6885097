/** Each constant factor and divisor takes a way of its own through the compiler. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadMachine } from "../../src/index.js";
import { runIr } from "./helpers.js";

const BY_HOST = {
  mul: (x: number, y: number) => Math.imul(x, y),
  sdiv: (x: number, y: number) => (x / y) | 0,
  srem: (x: number, y: number) => (x % y) | 0,
  udiv: (x: number, y: number) => ((x >>> 0) / (y >>> 0)) | 0,
  urem: (x: number, y: number) => ((x >>> 0) % (y >>> 0)) | 0,
};
type Op = keyof typeof BY_HOST;

const nearPower = fc
  .tuple(fc.nat(31), fc.integer({ min: -2, max: 2 }), fc.constantFrom(1, -1))
  .map(([power, off, sign]) => (sign * 2 ** power + off) | 0);
const anyWord = fc.oneof(fc.integer({ min: -700, max: 700 }), nearPower, fc.integer());
// The least integer over -1 overflows.
const anyConstant = anyWord.filter((value) => value !== 0 && value !== -1);

/** `main` gives the number of the last case that is wrong, or 0. */
function programFor(cases: [Op, number, number][]) {
  const lines = cases.flatMap(([op, x, y], at) => [
    `  store volatile i32 ${x}, ptr @opaque, align 4`,
    `  %x${at} = load volatile i32, ptr @opaque, align 4`,
    `  %r${at} = ${op} i32 %x${at}, ${y}`,
    `  %c${at} = icmp eq i32 %r${at}, ${BY_HOST[op](x, y)}`,
    `  %w${at + 1} = select i1 %c${at}, i32 ${at === 0 ? 0 : `%w${at}`}, i32 ${at + 1}`,
  ]);
  const end = [`  ret i32 %w${cases.length}`, "}"];
  return ["@opaque = global i32 0", "define i32 @main() {", ...lines, ...end].join("\n");
}

test.each([
  { set: [], ops: Object.keys(BY_HOST) },
  { set: ["cluster.mul=0"], ops: ["mul"] },
])("$ops with constants give the host's results, with $set", ({ set, ops }) => {
  const anyOp = fc.constantFrom(...(ops as Op[]));
  const cases = fc.sample(fc.noBias(fc.tuple(anyOp, anyWord, anyConstant)), 600);
  const { status, result } = runIr(programFor(cases), loadMachine("vex", { set }));
  expect({ status, wrong: cases[result - 1] }).toEqual({ status: "exited", wrong: undefined });
});
