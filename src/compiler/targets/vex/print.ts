import { printNumber } from "../../../isa/vex/print.js";
import { ZERO_REGISTER } from "../../code/machine-code.js";
import type { Immediate, MachineOperation, Register } from "../../code/machine-code.js";
import { isAllZero } from "../../output/data.js";
import { printAddress } from "../../output/names.js";
import type { Labeller, Syntax } from "../target.js";
import { opcodeOf, RESULT_NAMES } from "./opcodes.js";

export const SYNTAX: Syntax = {
  comment: "##",
  half: ".half",
  tables: ".rodata",
  align: (bytes) => `.align ${bytes}`,
  sectionOf: (_, variable) =>
    variable.constant ? ".rodata" : isAllZero(variable) ? ".bss" : ".data",
};

const LETTERS = { general: "r", branch: "b", link: "l" } as const;

/** Offsets and counts read better in decimal, masks in hex. */
const DECIMAL_LIMIT = 0xff00;

function printImmediate({ offset, symbol, block }: Immediate, labelOf: Labeller): string {
  if (block) return labelOf(block);
  if (symbol !== undefined) return printAddress(symbol, offset);
  return Math.abs(offset) < DECIMAL_LIMIT ? String(offset) : printNumber(offset);
}

export function printOperation(operation: MachineOperation, labelOf: Labeller): string {
  const { results, operands, immediate, cluster = 0 } = operation;
  const { text, role } = opcodeOf(operation);
  const register = (own: Register): string =>
    `$${LETTERS[own.file]}${own === ZERO_REGISTER ? cluster : (own.cluster ?? 0)}.${own.number ?? "?"}`;
  const filled = text.replace(/\{(.)\}/g, (_, name: string) => {
    if (name === "i") return printImmediate(immediate as Immediate, labelOf);
    return register(
      RESULT_NAMES.includes(name) ? results[RESULT_NAMES.indexOf(name)] : operands[Number(name)],
    );
  });
  const prefix = role === "copy" ? `c${results[0].cluster ?? 0}=c${cluster}` : `c${cluster}`;
  return `${prefix.padEnd(5)} ${filled}`;
}

export function printBundle(operations: readonly string[], idle: number): string[] {
  return [...operations, ...(idle > 0 ? [`\t      xnop ${idle}`] : []), ";;"];
}
