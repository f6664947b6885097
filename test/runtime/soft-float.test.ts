/** The library's arithmetic, run on the simulator, against JavaScript's and BigInt's. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { loadMachine, loadProgram, memoryHost, simulate } from "../../src/index.js";
import { projectFile } from "../helpers/command.js";
import { F32, F64, INTEGERS, U32, type NumberType } from "./number-types.js";

type Pair = readonly [bigint, bigint];

/** For each of fast-check's runs. They all go through the simulator at once. */
const SAMPLES_PER_RUN = 4;

const machine = loadMachine("rvex");
const image = await loadProgram([projectFile("test/runtime/arithmetic.c")], machine);

const hex = (bits: bigint) => bits.toString(16).padStart(16, "0");

function run(operation: string, pairs: readonly Pair[]) {
  const stdin = Buffer.from(pairs.flat().map(hex).join(""), "hex");
  const bytes: number[] = [];
  const host = memoryHost({ args: ["arithmetic", operation], stdout: (byte) => bytes.push(byte) });
  const outcome = simulate(machine, image, { host, stdin });
  const output = Buffer.from(bytes);
  const words = Array.from({ length: output.length / 8 }, (_, i) => output.readBigUInt64BE(8 * i));
  return { ...outcome, words };
}

const sample = <Value>(arbitrary: fc.Arbitrary<Value>) =>
  fc.sample(arbitrary, SAMPLES_PER_RUN * (fc.readConfigureGlobal().numRuns ?? 100));

const pairsOf = <Value>({ edges, random }: NumberType<Value>): Pair[] => [
  ...edges.flatMap((a) => edges.map((b): Pair => [a, b])),
  ...sample(fc.tuple(random, random)),
];

const singlesOf = <Value>({ edges, random }: NumberType<Value>, more: bigint[] = []): Pair[] =>
  [...edges, ...more, ...sample(random)].map((a) => [a, 0n]);

/** `host` gives undefined where C leaves the result so. Any NaN counts as any other. */
function expectAgreement<From, To>(
  name: string,
  [from, to]: [NumberType<From>, NumberType<To>],
  pairs: readonly Pair[],
  host: (a: From, b: From) => To | undefined,
) {
  const cases = pairs.flatMap((pair) => {
    const result = host(from.decode(pair[0]), from.decode(pair[1]));
    return result === undefined ? [] : [{ pair, expected: to.encode(result) }];
  });
  const operands = cases.map(({ pair }) => pair);
  const describeResult = (bits: bigint, index: number) =>
    `${operands[index].map(hex).join(", ")}: ${Number.isNaN(to.decode(bits)) ? "NaN" : hex(bits)}`;

  const { words } = run(`${from.name}_${name}`, operands);

  expect(words.map(describeResult)).toEqual(
    cases.map(({ expected }, index) => describeResult(expected, index)),
  );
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

describe.for([F32, F64])("$name", (real) => {
  test.for(Object.keys(ARITHMETIC))("%s agrees with the host", (name) => {
    expectAgreement(name, [real, real], pairsOf(real), ARITHMETIC[name]);
  });

  test("every comparison agrees with the host", () => {
    expectAgreement("compare", [real, U32], pairsOf(real), compare);
  });

  test("sqrt agrees with the host", () => {
    expectAgreement("sqrt", [real, real], singlesOf(real), Math.sqrt);
  });

  test.for(INTEGERS)("truncates to $name", (integer) => {
    const limits = [31, 32, 63, 64].flatMap((power) => [2 ** power, -(2 ** power)]);
    const nearLimits = limits.map(real.encode).flatMap((bits) => [bits - 1n, bits, bits + 1n]);
    expectAgreement(`to_${integer.name}`, [real, integer], singlesOf(real, nearLimits), (a) =>
      Number.isFinite(a) ? ifHeld(integer, BigInt(Math.trunc(a))) : undefined,
    );
  });

  test.for(INTEGERS)("rounds from $name", (integer) => {
    const ties = [1n, 3n].map((low) => (1n << BigInt(real.precision)) + low);
    const nearTies = ties
      .flatMap((tie) => [tie, tie << 6n, tie << BigInt(62 - real.precision)])
      .flatMap((tie) => [tie - 1n, tie, tie + 1n].map(integer.encode));
    expectAgreement(`to_${real.name}`, [integer, real], singlesOf(integer, nearTies), (a) =>
      roundTo(real.precision, a),
    );
  });
});

test("a float widens exactly", () => {
  expectAgreement("to_f64", [F32, F64], singlesOf(F32), (a) => a);
});

test("a double narrows to the nearest float, also around ties, overflow and the subnormals", () => {
  const halfways = singlesOf(F32).map(([bits]) => (F32.decode(bits) + F32.decode(bits + 1n)) / 2);
  const nearTies = [...halfways, 2 ** 128 - 2 ** 103]
    .map(F64.encode)
    .flatMap((bits) => [bits - 1n, bits, bits + 1n].map((each) => BigInt.asUintN(64, each)));
  expectAgreement("to_f32", [F64, F32], singlesOf(F64, nearTies), Math.fround);
});

describe.for(INTEGERS)("$name", (type) => {
  const quotientOf = (a: bigint, b: bigint) => (b === 0n ? undefined : ifHeld(type, a / b));

  test("quotients agree with BigInt", () => {
    expectAgreement("divide", [type, type], pairsOf(type), quotientOf);
  });

  test("remainders agree with BigInt", () => {
    expectAgreement("remainder", [type, type], pairsOf(type), (a, b) =>
      quotientOf(a, b) === undefined ? undefined : a % b,
    );
  });

  test("division by zero ends the program as SIGFPE would", () => {
    expect(run(`${type.name}_divide`, [[1n, 0n]])).toMatchObject({
      result: 136,
      stderr: "integer division by zero\n",
    });
  });
});
