/** Fits the written numbers and addresses of an instruction into the fields of one form. */
import { toInt32, type Expression } from "../../binary/expression.js";
import type { C62xRelocationKind } from "../../binary/relocation-kinds.js";
import { MAX_LONG_OFFSET, MAX_SHORT_OFFSET, RANGES } from "../../isa/c62x/encoding.js";
import type { Form, OperandType } from "../../isa/c62x/forms.js";
import type { AddressOperand, ConstantOperand, Operand } from "../../isa/c62x/instruction.js";
import { Abi, registerName } from "../../isa/c62x/registers.js";
import type { Rule } from "../../isa/c62x/rules.js";
import { hex, signExtend } from "../../support/numbers.js";
import type { Spelling } from "./spellings.js";
import type { WrittenAddress, WrittenValue } from "./statement.js";

export interface Misfit {
  readonly rule: Rule;
  readonly problem: string;
}

/** A field that is left at zero for the linker. */
export interface Deferred {
  readonly kind: C62xRelocationKind;
  readonly expression: Expression;
}

export interface Fit {
  readonly operand: Operand;
  readonly deferred?: Deferred;
  readonly warning?: string;
}

export interface Numbers {
  /** Undefined for a value that needs the linker. */
  readonly constant: (expression: Expression) => bigint | undefined;
  /** MVK keeps the lower half of a larger value, as in TI's assembler. */
  readonly truncates: boolean;
}

const constant = (value: number): ConstantOperand => ({ kind: "constant", value });
const misfit = (problem: string): Misfit => ({ rule: "constant", problem });
const defer = (kind: C62xRelocationKind, { expression }: WrittenValue): Fit => ({
  operand: constant(0),
  deferred: { kind, expression },
});

function knownValue({ expression, near }: WrittenValue, numbers: Numbers): number | undefined {
  const value = near ? undefined : numbers.constant(expression);
  return value === undefined ? undefined : toInt32(value);
}

/** The constant of MVK, MVKH or ADDK. */
function fitHalf(
  written: WrittenValue,
  { mnemonic, lowHalf }: Spelling,
  numbers: Numbers,
): Fit | Misfit {
  const { near } = written;
  const high = mnemonic === "MVKH" && !lowHalf;
  const cut = lowHalf ?? (mnemonic === "MVK" && numbers.truncates);
  if (near && (high || cut)) return defer(`near${high ? "High" : "Low"}${near}`, written);
  if (near === 1) return defer("nearSigned16", written);
  if (near) return misfit(`${mnemonic} takes only $dpr_byte; use MVKL and MVKH`);
  const value = knownValue(written, numbers);
  if (value === undefined) return defer(high ? "highHalf" : cut ? "lowHalf" : "signed16", written);
  if (mnemonic === "MVKH") return { operand: constant(high ? value >>> 16 : value & 0xffff) };
  const operand = constant(signExtend(value, 16));
  if (lowHalf || operand.value === value) return { operand };
  if (cut) {
    const warning = `MVK keeps only the lower 16 bits of ${hex(value)}, and extends their sign; write MVKL to say so`;
    return { operand, warning };
  }
  const hint = mnemonic === "MVK" ? "; use MVKL and MVKH for more" : "";
  return misfit(`${mnemonic} takes a constant from -32768 to 32767, but this is ${value}${hint}`);
}

export function fitValue(
  written: WrittenValue,
  type: OperandType,
  spelling: Spelling,
  numbers: Numbers,
): Fit | Misfit {
  if (type === "scst16" || type === "ucst16") return fitHalf(written, spelling, numbers);
  if (type === "label" && !written.near) return defer("displacement", written);
  const value = knownValue(written, numbers);
  if (value === undefined)
    return misfit(
      "this constant must be a number that is known here; only MVK, ADDK and their kin take an address",
    );
  const [min, max] = RANGES[type] ?? [0, 0];
  if (value >= min && value <= max) return { operand: constant(value) };
  const [from, to, own] = spelling.negated ? [-max, -min, -value] : [min, max, value];
  return misfit(
    `the ${type === "count" ? "count of a NOP" : "constant"} must be from ${from} to ${to}, but is ${own}`,
  );
}

const hasLongBase = ({ base }: WrittenAddress): boolean =>
  base === Abi.dataPage || base === Abi.stackPointer;

/** Why an offset that the short format cannot hold does not go into the long one either. */
function longOffsetMisfit(address: WrittenAddress, what: string): Misfit | undefined {
  if (!hasLongBase(address))
    return {
      rule: "unit-form",
      problem: `${what} needs the base B14 or B15, not ${registerName(address.base)}`,
    };
  if (address.update !== "none") return misfit(`${what} cannot update its base`);
  return address.subtracts ? misfit(`${what} can only be added`) : undefined;
}

/** Undefined if the address is one for the other format of loads and stores. */
export function fitAddress(
  written: WrittenAddress,
  form: Form,
  numbers: Numbers,
): Fit | Misfit | undefined {
  const { base, update, offset, inBytes } = written;
  const [bytes, long] = [form.bytes ?? 1, form.format === "mem15"];
  const withOffset = (own: AddressOperand["offset"], subtracts = written.subtracts): Fit => ({
    operand: { kind: "address", base, update, subtracts, offset: own },
  });
  if (offset.kind !== "value") return long ? undefined : withOffset(offset);
  const value = knownValue(offset, numbers);
  if (value === undefined) {
    if (!long) return undefined;
    const deferred = { kind: `near${bytes}`, expression: offset.expression } as const;
    return (
      longOffsetMisfit(written, "a symbol as an offset") ?? { ...withOffset(constant(0)), deferred }
    );
  }
  if (inBytes && value % bytes !== 0)
    return misfit(
      `the offset of ${value} bytes is no multiple of the ${bytes} that ${form.mnemonic} moves`,
    );
  const steps = Math.abs(inBytes ? value / bytes : value);
  const subtracts = written.subtracts !== value < 0;
  if (long !== steps > MAX_SHORT_OFFSET) return undefined;
  if (!long) return withOffset(constant(steps), subtracts);
  const above = (most: number): string =>
    `an offset above ${inBytes ? `${most * bytes} bytes` : most}`;
  return (
    longOffsetMisfit({ ...written, subtracts }, above(MAX_SHORT_OFFSET)) ??
    (steps > MAX_LONG_OFFSET
      ? misfit(`no instruction holds ${above(MAX_LONG_OFFSET)}`)
      : withOffset(constant(steps), false))
  );
}
