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
export type Digits = readonly { readonly power: number; readonly sign: number }[];

export function digitsOf(factor: number, { subtracting }: { subtracting: boolean }): Digits {
  const digits: Digits[number][] = [];
  for (let [rest, power] = [factor >>> 0, 0]; rest !== 0 && power < 32; power++) {
    const sign = rest % 2 === 0 ? 0 : subtracting && rest % 4 === 3 ? -1 : 1;
    if (sign !== 0) digits.unshift({ power, sign });
    rest = (rest - sign) / 2;
  }
  return digits;
}
