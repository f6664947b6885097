/** What a factor of a product is made of. */
import { withConstant } from "../ir/folding-builder.js";
import type { Value } from "../ir/ir.js";
import type { KnownBits } from "../ir/known-bits.js";

/** A factor that is the low or the high half of `value`, signed or, with `u`, unsigned. */
export interface Half {
  readonly which: "l" | "lu" | "h" | "hu";
  readonly value: Value;
}

export function halvesOf(value: Value, known: KnownBits): Half[] {
  const patterns = [
    ["extend", 16, "l"],
    ["and", 0xffff, "lu"],
    ["ashr", 16, "h"],
    ["lshr", 16, "hu"],
  ] as const;
  const halves = patterns.flatMap(([op, operand, which]): Half[] => {
    const match = withConstant(value, op);
    return match?.[1] === operand ? [{ which, value: match[0] }] : [];
  });
  if (known.fitsSigned(value, 16)) halves.push({ which: "l", value });
  if (known.fitsUnsigned(value, 16)) halves.push({ which: "lu", value });
  return halves;
}

/** A number as a sum of powers of two, each added or taken away, from the highest down. */
type Digits = readonly { readonly power: number; readonly sign: number }[];

function digitsOf(factor: number, { subtracting }: { subtracting: boolean }): Digits {
  const digits: Digits[number][] = [];
  for (let [rest, power] = [factor >>> 0, 0]; rest !== 0 && power < 32; power++) {
    const sign = rest % 2 === 0 ? 0 : subtracting && rest % 4 === 3 ? -1 : 1;
    if (sign !== 0) digits.unshift({ power, sign });
    rest = (rest - sign) / 2;
  }
  return digits;
}

/** Shifts the sum so far left, and then adds the other factor or takes it away. */
export interface ShiftStep {
  readonly shift: number;
  readonly adds: boolean;
  /** One operation does both. */
  readonly fused: boolean;
}

/** A product with a constant, by Horner's rule. It starts from the other factor, or its negative. */
export interface ShiftPlan {
  readonly negates: boolean;
  readonly steps: readonly ShiftStep[];
  readonly lastShift: number;
  readonly operations: number;
}

function planOf(digits: Digits, longestFused: number): ShiftPlan {
  const steps = digits.slice(1).map(({ power, sign }, index) => {
    const shift = digits[index].power - power;
    return { shift, adds: sign > 0, fused: sign > 0 && shift <= longestFused };
  });
  const [negates, lastShift] = [digits[0].sign < 0, digits[digits.length - 1].power];
  const operations = steps.reduce(
    (sum, { fused }) => sum + (fused ? 1 : 2),
    +negates + +(lastShift > 0),
  );
  return { negates, steps, lastShift, operations };
}

/** Requires: the factor is not zero. */
export const shiftPlanFor = (factor: number, longestFused: number): ShiftPlan =>
  [false, true]
    .map((subtracting) => planOf(digitsOf(factor, { subtracting }), longestFused))
    .sort((a, b) => a.operations - b.operations)[0];
