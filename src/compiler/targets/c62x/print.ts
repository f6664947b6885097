/** The compiler's output, in GNU syntax. */
import { controlRegisterNamed } from "../../../isa/c62x/registers.js";
import { hex } from "../../../support/numbers.js";
import { conditionOf } from "../../code/machine-code.js";
import type { Immediate, MachineOperation, Register } from "../../code/machine-code.js";
import { isAllZero } from "../../output/data.js";
import { printName } from "../../output/names.js";
import type { Labeller, Syntax } from "../target.js";
import { opcodeOf, type AccessShape, type Way } from "./opcodes.js";

/** From this size on a variable has its own section, which the linker can move off the chip. */
const OWN_SECTION_BYTES = 1024;
const LONGEST_NOP = 9;
/** Offsets and counts read better in decimal, masks in hex. */
const DECIMAL_LIMIT = 0x8000;

export const SYNTAX: Syntax = {
  comment: ";;",
  half: ".short",
  tables: ".const",
  align: (bytes) => `.align ${Math.log2(bytes)}`,
  sectionOf(name, variable, { near }) {
    const empty = !variable.constant && isAllZero(variable);
    if (near) return empty ? ".bss" : ".neardata";
    const section = variable.constant ? ".const" : empty ? ".far" : ".fardata";
    return variable.size < OWN_SECTION_BYTES ? section : `${section}.${name.replace(/\W/g, "_")}`;
  },
};

const printRegister = ({ cluster = 0, number }: Register): string =>
  `${"AB"[cluster]}${number ?? "?"}`;

const looksLikeRegister = (name: string): boolean =>
  /^([AB]\d+|[SDF]P)$/i.test(name) || controlRegisterNamed(name.toUpperCase()) !== undefined;

function printImmediate({ offset, symbol, block }: Immediate, labelOf: Labeller): string {
  if (block) return labelOf(block);
  if (symbol === undefined) return Math.abs(offset) <= DECIMAL_LIMIT ? String(offset) : hex(offset);
  const name = looksLikeRegister(symbol) ? `\`${symbol}\`` : printName(symbol);
  return offset === 0 ? name : `${name}${offset < 0 ? "-" : "+"}${Math.abs(offset)}`;
}

function printAddress(
  operation: MachineOperation,
  { addressing }: AccessShape,
  labelOf: Labeller,
): string {
  const { operands, immediate = { offset: 0 } } = operation;
  const base = printRegister(operands[0]);
  if (addressing === "index") return `*+${base}[${printRegister(operands[1])}]`;
  if (immediate.symbol !== undefined) return `*+${base}(${printImmediate(immediate, labelOf)})`;
  const [sign, bytes] = [immediate.offset < 0 ? "-" : "+", Math.abs(immediate.offset)];
  if (addressing === "after") return `*${base}${sign}${sign}(${bytes})`;
  if (addressing === "before") return `*${sign}${sign}${base}(${bytes})`;
  return bytes === 0 ? `*${base}` : `*${sign}${base}(${bytes})`;
}

/** The way and the unit's full name. Before it has a unit, that is only the kind. */
function unitOf(operation: MachineOperation): [Way, string] {
  const { unit, operands, results } = operation;
  const { ways, arity, access } = opcodeOf(operation);
  if (!unit) return [ways[0], `.${ways[0].unit}`];
  if (access) {
    const { cluster = 0 } = access.store ? operands[arity - 1] : results[0];
    return [ways[0], `.${unit}T${cluster + 1}`];
  }
  const crossed = operands.slice(0, arity).findIndex(({ cluster }) => cluster !== +unit[1] - 1);
  const way = ways.find((own) => own.unit === unit[0] && (crossed < 0 || own.crossing === crossed));
  return [way as Way, `.${unit}${crossed < 0 ? "" : "X"}`];
}

export function printOperation(operation: MachineOperation, labelOf: Labeller): string {
  const { results, operands, immediate } = operation;
  const { bare, access } = opcodeOf(operation);
  const fill = (text: string): string =>
    text.replace(/\$(.)/g, (_, name: string) => {
      if (name === "i") return printImmediate(immediate as Immediate, labelOf);
      if (name === "a") return printAddress(operation, access as AccessShape, labelOf);
      return printRegister(name === "d" ? results[0] : operands[Number(name)]);
    });
  if (bare) return fill(bare);
  const [{ mnemonic, text }, unit] = unitOf(operation);
  const condition = conditionOf(operation);
  const test = condition ? `[${condition.set ? "" : "!"}${printRegister(condition.register)}]` : "";
  return `${test.padEnd(5)} ${mnemonic.padEnd(7)} ${unit.padEnd(5)} ${fill(text)}`;
}

/** What takes no unit ends the program, in a packet of its own. */
const endsRun = (line: string): boolean => /^\t(IDLE|\.word)/.test(line);

export function printBundle(operations: readonly string[], idle: number): string[] {
  const packet = operations
    .filter((own) => !endsRun(own))
    .map((own, at) => (at ? `||${own}` : own));
  const lines = [...packet, ...operations.filter(endsRun)];
  for (let left = idle + +(lines.length === 0); left > 0; left -= LONGEST_NOP)
    lines.push(`\t      NOP${left > 1 ? `     ${Math.min(left, LONGEST_NOP)}` : ""}`);
  return lines;
}
