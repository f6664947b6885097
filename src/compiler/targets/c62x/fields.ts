/** Shifts and masks that one of the C62x's bit-field instructions does at once. */
import { isPowerOfTwo, lowestOne } from "../../../support/numbers.js";
import { withConstant } from "../../ir/folding-builder.js";
import { WORD_BITS, wordOf, type Pure, type Value } from "../../ir/ir.js";

export interface FieldOperation {
  readonly mnemonic: "EXT" | "EXTU" | "SET" | "CLR";
  readonly value: Value;
  readonly bounds: readonly [number, number];
}

/** The lowest and the highest of its ones, if no zero lies between. */
function runOf(mask: number): [number, number] | undefined {
  const lowest = lowestOne(mask);
  const run = (mask >>> lowest) + 1;
  const isRun = mask !== 0 && (run === 2 ** WORD_BITS || isPowerOfTwo(run));
  return isRun ? [lowest, 31 - Math.clz32(mask)] : undefined;
}

function shiftOf(value: Value, ...ops: ("shl" | "lshr" | "ashr")[]): [Value, number] | undefined {
  const found = ops.map((op) => withConstant(value, op)).find((own) => own);
  return found && found[1] >= 0 && found[1] < WORD_BITS ? found : undefined;
}

/** The `width` bits from bit `from` up, moved to bit `to`. Requires: `from` or `to` is 0. */
function extraction(
  mnemonic: "EXT" | "EXTU",
  value: Value,
  from: number,
  width: number,
  to = 0,
): FieldOperation {
  return { mnemonic, value, bounds: [WORD_BITS - from - width, WORD_BITS - to - width] };
}

/** The low `width` bits, looking through a right shift. */
function lowBitsOf(mnemonic: "EXT" | "EXTU", x: Value, width: number): FieldOperation {
  const [value, from] = shiftOf(x, "lshr", "ashr") ?? [x, 0];
  return from + width <= WORD_BITS
    ? extraction(mnemonic, value, from, width)
    : extraction(mnemonic, x, 0, width);
}

function masked(x: Value, mask: number): FieldOperation | undefined {
  const [ones, zeros] = [runOf(mask), runOf(~mask)];
  const raised = shiftOf(x, "shl");
  const kept = raised && runOf(mask & (-1 << raised[1]));
  if (raised && kept?.[0] === raised[1])
    return extraction("EXTU", raised[0], 0, kept[1] + 1 - kept[0], kept[0]);
  const isSmall = mask >= -16 && mask < 16;
  if (ones?.[0] === 0 && (!isSmall || shiftOf(x, "lshr", "ashr")))
    return lowBitsOf("EXTU", x, ones[1] + 1);
  return zeros && !isSmall ? { mnemonic: "CLR", value: x, bounds: zeros } : undefined;
}

function shifted(op: "shl" | "lshr" | "ashr", x: Value, count: number): FieldOperation | undefined {
  const raised = op === "shl" ? undefined : shiftOf(x, "shl");
  if (raised)
    return {
      mnemonic: op === "ashr" ? "EXT" : "EXTU",
      value: raised[0],
      bounds: [raised[1], count],
    };
  const extended = withConstant(x, "extend");
  const [value, mask] = extended ?? withConstant(x, "and") ?? [x, 0];
  const run = runOf(mask);
  const width = extended ? mask : run && run[0] <= (op === "shl" ? 0 : count) ? run[1] + 1 : 0;
  if (width === 0 || width === WORD_BITS || (extended && op === "lshr")) return undefined;
  const mnemonic = extended ? "EXT" : "EXTU";
  if (op === "shl")
    return width + count <= WORD_BITS ? extraction(mnemonic, value, 0, width, count) : undefined;
  return count < width ? extraction(mnemonic, value, count, width - count) : undefined;
}

export function fieldOperationFor({ op, args }: Pure): FieldOperation | undefined {
  const [x, constant] = [args[0], args.length === 2 ? wordOf(args[1]) : undefined];
  if (constant === undefined) return undefined;
  if (op === "extend") return lowBitsOf("EXT", x, constant);
  if (op === "and") return masked(x, constant);
  if (op === "or") {
    const bounds = constant >= -16 && constant < 16 ? undefined : runOf(constant);
    return bounds && { mnemonic: "SET", value: x, bounds };
  }
  const isShift = op === "shl" || op === "lshr" || op === "ashr";
  return isShift && constant >= 0 && constant < WORD_BITS ? shifted(op, x, constant) : undefined;
}
