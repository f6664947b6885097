/** The library's arithmetic, run on the simulator, against JavaScript's and BigInt's. */
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { loadMachine, loadProgram, memoryHost, simulate } from "../../src/index.js";
import { projectFile } from "../helpers/command.js";
import { F32, F64, INTEGERS, U32, type NumberType, type RealType } from "./number-types.js";

type Pair = readonly [bigint, bigint];

interface Batch {
  readonly operation: string;
  readonly pairs: readonly Pair[];
}

/** Random operands of one operation, for each of fast-check's runs. */
const SAMPLES_PER_RUN = 4;

const machine = loadMachine("rvex");
const image = await loadProgram([projectFile("test/runtime/arithmetic.c")], machine);

const hex = (bits: bigint) => bits.toString(16).padStart(16, "0");

function run(batches: readonly Batch[]) {
  const counts = batches.flatMap(({ operation, pairs }) => [operation, `${pairs.length}`]);
  const operands = batches.flatMap(({ pairs }) => pairs.flat());
  const bytes: number[] = [];
  const outcome = simulate(machine, image, {
    host: memoryHost({ args: ["arithmetic", ...counts], stdout: (byte) => bytes.push(byte) }),
    stdin: Buffer.from(operands.map(hex).join(""), "hex"),
  });
  const output = Buffer.from(bytes);
  const words = Array.from({ length: output.length / 8 }, (_, i) => output.readBigUInt64BE(8 * i));
  return { ...outcome, results: batches.map(({ pairs }) => words.splice(0, pairs.length)) };
}

// Starting a simulation costs more than a batch does, so the tests share one.
const batches: Batch[] = [];
let results: bigint[][];
beforeAll(() => {
  ({ results } = run(batches));
}, 600_000);

const sample = <Value>(arbitrary: fc.Arbitrary<Value>) =>
  fc.sample(arbitrary, SAMPLES_PER_RUN * (fc.readConfigureGlobal().numRuns ?? 100));

const pairsOf = <Value>({ edges, random }: NumberType<Value>): Pair[] => [
  ...edges.flatMap((a) => edges.map((b): Pair => [a, b])),
  ...sample(fc.tuple(random, random)),
];

const singlesOf = <Value>({ edges, random }: NumberType<Value>, more: bigint[] = []): Pair[] =>
  [...edges, ...more, ...sample(random)].map((a) => [a, 0n]);

/** `host` gives undefined where C leaves the result so. Any NaN counts as any other. */
function testAgainstHost<From, To>(
  name: string,
  [from, to]: [NumberType<From>, NumberType<To>],
  candidates: readonly Pair[],
  host: (a: From, b: From) => To | undefined,
) {
  const cases = candidates.flatMap((pair) => {
    const result = host(from.decode(pair[0]), from.decode(pair[1]));
    return result === undefined ? [] : [{ pair, expected: to.encode(result) }];
  });
  const pairs = cases.map(({ pair }) => pair);
  const batch = batches.push({ operation: `${from.name}_${name}`, pairs }) - 1;
  const show = (bits: bigint, index: number) =>
    `${pairs[index].map(hex).join(", ")}: ${Number.isNaN(to.decode(bits)) ? "NaN" : hex(bits)}`;

  test(`${from.name} ${name} agrees with the host bit for bit`, () => {
    expect(results[batch].map(show)).toEqual(cases.map(({ expected }, i) => show(expected, i)));
  });
}

const ifHeld = (type: NumberType<bigint>, value: bigint) =>
  type.decode(type.encode(value)) === value ? value : undefined;

/** To nearest even, in one step: by way of a double, a float would be rounded twice. */
function roundTo(precision: number, value: bigint): number {
  if (value < 0n) return -roundTo(precision, -value);
  const unit = 1n << BigInt(Math.max(0, value.toString(2).length - precision));
  const [kept, twiceDropped] = [value / unit, 2n * (value % unit)];
  const up = twiceDropped > unit || (twiceDropped === unit && kept % 2n === 1n);
  return Number((up ? kept + 1n : kept) * unit);
}

/** A double has over twice a float's bits, so for these its result rounds to the right float. */
const ARITHMETIC: Record<string, (a: number, b: number) => number> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
};

function compare(a: number, b: number): bigint {
  const unordered = Number.isNaN(a) || Number.isNaN(b);
  const answers = [a < b, a <= b, a === b, a >= b, a > b, a !== b, unordered];
  return answers.reduceRight((bits, answer) => 2n * bits + BigInt(answer), 0n);
}

const withNeighbours = (bits: bigint) =>
  [-1n, 0n, 1n].map((step) => BigInt.asUintN(64, bits + step));

function nearIntegerLimits(real: RealType): bigint[] {
  const limits = [31, 32, 63, 64].flatMap((power) => [2 ** power, -(2 ** power)]);
  return limits.map(real.encode).flatMap(withNeighbours);
}

function integersNearTies({ precision }: RealType): bigint[] {
  const ties = [1n, 3n].map((low) => (1n << BigInt(precision)) + low);
  const scaled = ties.flatMap((tie) => [tie, tie << 6n, tie << BigInt(62 - precision)]);
  return scaled.flatMap(withNeighbours);
}

/** Around the points halfway between two floats, and the one where they overflow. */
function doublesNearTies(): bigint[] {
  const ties = singlesOf(F32).map(([bits]) => (F32.decode(bits) + F32.decode(bits + 1n)) / 2);
  return [...ties, 2 ** 128 - 2 ** 103].map(F64.encode).flatMap(withNeighbours);
}

for (const real of [F32, F64]) {
  const pairs = pairsOf(real);
  for (const [name, host] of Object.entries(ARITHMETIC)) {
    testAgainstHost(name, [real, real], pairs, host);
  }
  testAgainstHost("compare", [real, U32], pairs, compare);
  testAgainstHost("sqrt", [real, real], singlesOf(real), Math.sqrt);

  const reals = singlesOf(real, nearIntegerLimits(real));
  for (const integer of INTEGERS) {
    testAgainstHost(`to_${integer.name}`, [real, integer], reals, (a) =>
      Number.isFinite(a) ? ifHeld(integer, BigInt(Math.trunc(a))) : undefined,
    );
    const integers = singlesOf(integer, integersNearTies(real).map(integer.encode));
    testAgainstHost(`to_${real.name}`, [integer, real], integers, (a) =>
      roundTo(real.precision, a),
    );
  }
}

testAgainstHost("to_f64", [F32, F64], singlesOf(F32), (a) => a);
testAgainstHost("to_f32", [F64, F32], singlesOf(F64, doublesNearTies()), Math.fround);

for (const type of INTEGERS) {
  const pairs = pairsOf(type);
  const quotientOf = (a: bigint, b: bigint) => (b === 0n ? undefined : ifHeld(type, a / b));
  testAgainstHost("divide", [type, type], pairs, quotientOf);
  testAgainstHost("remainder", [type, type], pairs, (a, b) =>
    quotientOf(a, b) === undefined ? undefined : a % b,
  );
}

test.for(["i32_divide", "u64_remainder"])("%s by zero traps, and names the caller", (operation) => {
  const { trap } = run([{ operation, pairs: [[1n, 0n]] }]);

  expect(trap?.message).toMatch(/\.c:\d+: .*integer division by zero.*, called from \w+$/);
});
