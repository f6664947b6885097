/** Instructions in GNU syntax. */
import { hex } from "../../support/numbers.js";
import { RANGES } from "./encoding.js";
import type { Form, OperandSpec, OperandType } from "./forms.js";
import { crossedRegisterOf, dataRegisterOf, unitNameOf, WORD_BYTES } from "./instruction.js";
import type { AddressOperand, Condition, Instruction, Operand } from "./instruction.js";
import { registerName, sideOf } from "./registers.js";

export function printAddress({ base, offset, subtracts, update }: AddressOperand): string {
  const [name, sign] = [registerName(base), subtracts ? "-" : "+"];
  if (offset.kind === "constant" && offset.value === 0 && update === "none" && !subtracts) {
    return `*${name}`;
  }
  const index = `[${offset.kind === "constant" ? offset.value : registerName(offset.register)}]`;
  if (update === "after") return `*${name}${sign}${sign}${index}`;
  return `*${sign}${update === "before" ? sign : ""}${name}${index}`;
}

function printOperand(operand: Operand, { type }: OperandSpec): string {
  switch (operand.kind) {
    case "register":
      return registerName(operand.register);
    case "pair":
      return `${registerName(operand.register + 1)}:${registerName(operand.register)}`;
    case "control":
      return operand.control.name;
    case "address":
      return printAddress(operand);
    case "constant":
      if (type === "label") return `(. & -32) + ${WORD_BYTES * operand.value}`;
      return type === "ucst16" ? hex(operand.value << 16) : String(operand.value);
  }
}

export const printCondition = ({ register, zero }: Condition): string =>
  `[${zero ? "!" : ""}${registerName(register)}]`;

/** Such as `.L1X` or `.D2T1`. */
export function printUnit(instruction: Instruction): string | undefined {
  const [name, data] = [unitNameOf(instruction), dataRegisterOf(instruction)];
  if (data !== undefined) return `${name}T${sideOf(data) + 1}`;
  return name && `${name}${crossedRegisterOf(instruction) === undefined ? "" : "X"}`;
}

const isPlainNop = ({ kind }: Form, [count]: readonly Operand[]): boolean =>
  kind === "nop" && count.kind === "constant" && count.value === 1;

/** Without `||`. `place` is the text for the label of a branch, or for an address. */
export function printInstruction(instruction: Instruction, place?: string): string {
  const { form, operands, condition } = instruction;
  const texts = operands.map(
    (own, at) =>
      (/label|address/.test(form.operands[at].type) ? place : undefined) ??
      printOperand(own, form.operands[at]),
  );
  const parts = [condition && printCondition(condition), form.mnemonic, printUnit(instruction)];
  return [...parts, isPlainNop(form, operands) ? "" : texts.join(", ")].filter(Boolean).join(" ");
}

// prettier-ignore
const TYPE_NAMES: Readonly<Partial<Record<OperandType, string>>> = {
  int: "reg", data: "reg", long: "pair", ucst16: "value", irp: "IRP", nrp: "NRP", address: "*address",
};

/** Such as `-16..15, xreg, reg`, where an `x` marks the operand that may cross. */
export function printOperandTypes({ operands }: Form): string {
  const nameOf = (type: OperandType): string =>
    TYPE_NAMES[type] ?? (type === "label" ? undefined : RANGES[type]?.join("..")) ?? type;
  return operands.map(({ type, crosses }) => (crosses ? "x" : "") + nameOf(type)).join(", ");
}
