/**
 * Removes division. Dividing by a constant becomes shifts or a multiplication (Granlund and
 * Montgomery, "Division by Invariant Integers using Multiplication"); the rest become calls.
 */
import { InputError } from "../../support/errors.js";
import type { Builder } from "../ir/builder.js";
import { WORD_BITS, type IrFunction, type Value } from "../ir/ir.js";
import { rewrite } from "../ir/rewrite.js";

const ROUTINES = { udiv: "udiv", sdiv: "div", urem: "umod", srem: "mod" } as const;
type Division = keyof typeof ROUTINES;

const isDivision = (op: string): op is Division => Object.hasOwn(ROUTINES, op);
const ceilingLog = (value: bigint): number => (value > 1n ? (value - 1n).toString(2).length : 0);
const isPower = (value: bigint): boolean => (value & (value - 1n)) === 0n;

/** The least `shift` and its `factor` with x / divisor = x × factor >> 32 + shift, for x below 2^bits. */
function reciprocal(divisor: bigint, bits: number): { factor: bigint; shift: number } {
  for (let shift = 0; ; shift++) {
    const scale = 1n << BigInt(WORD_BITS + shift);
    const factor = scale / divisor + 1n;
    if ((factor * divisor - scale) << BigInt(bits) <= scale) return { factor, shift };
  }
}

function unsignedQuotient(build: Builder, x: Value, divisor: bigint, bits: number): Value {
  if (isPower(divisor)) return build.binary("lshr", x, ceilingLog(divisor));
  const { factor, shift } = reciprocal(divisor, bits);
  const high = build.binary("mulhu", x, factor);
  if (factor >> BigInt(WORD_BITS) === 0n) return build.binary("lshr", high, shift);
  // The factor's 33rd bit adds x, in a way that cannot overflow.
  const half = build.binary("lshr", build.binary("sub", x, high), 1);
  return build.binary("lshr", build.binary("add", half, high), shift - 1);
}

function signedQuotient(build: Builder, x: Value, divisor: bigint): Value {
  if (divisor < 0n) return build.negate(signedQuotient(build, x, -divisor));
  if (divisor === 1n) return x;
  const sign = build.binary("ashr", x, x.bits - 1);
  if (isPower(divisor)) {
    const rounded = build.binary("add", x, build.binary("and", sign, divisor - 1n));
    return build.binary("ashr", rounded, ceilingLog(divisor));
  }
  const { factor, shift } = reciprocal(divisor, WORD_BITS - 1);
  const high = build.binary("mulhs", x, factor);
  const product = factor >> 31n ? build.binary("add", high, x) : high;
  return build.binary("sub", build.binary("ashr", product, shift), sign);
}

function divide(build: Builder, op: Division, args: Value[], multiplies: boolean): Value {
  const { bits } = args[0];
  const signed = op.startsWith("s");
  const container = bits <= WORD_BITS ? WORD_BITS : Math.max(bits, 2 * WORD_BITS);
  const [x, y] = args.map((arg) => build.resize(arg, container, signed ? "sext" : "zext"));
  const written = args[1].op === "constant" ? args[1].value : 0n;
  const divisor = signed ? BigInt.asIntN(bits, written) : written;
  const byShifts = isPower(divisor < 0n ? -divisor : divisor);
  if (divisor !== 0n && (byShifts || (multiplies && container === WORD_BITS))) {
    if (op === "urem" && byShifts) return build.binary("and", x, divisor - 1n);
    const quotient = signed
      ? signedQuotient(build, x, divisor)
      : unsignedQuotient(build, x, divisor, bits);
    if (op.endsWith("div")) return quotient;
    return build.binary("sub", x, build.binary("mul", quotient, divisor));
  }
  if (container > 2 * WORD_BITS) {
    const problem = `dividing integers of ${bits} bits is not supported; the limit is 64`;
    throw new InputError(problem, build.location);
  }
  return build.callLibrary(
    `__${ROUTINES[op]}${container === WORD_BITS ? "si" : "di"}3`,
    container,
    [x, y],
  );
}

export function expandDivision(body: IrFunction, { multipliers }: { multipliers: number }): void {
  rewrite(body, ({ op, bits, args }, build) =>
    isDivision(op) ? build.resize(divide(build, op, args, multipliers > 0), bits) : undefined,
  );
}
