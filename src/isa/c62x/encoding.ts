/** Between instructions and their 32 bits. */
import { lowBits, signExtend } from "../../support/numbers.js";
import { FORMS } from "./forms.js";
import type { Field, Form, Format, OperandSpec, OperandType } from "./forms.js";
import { crossedRegisterOf, dataRegisterOf } from "./instruction.js";
import type { AddressOperand, Instruction, Operand } from "./instruction.js";
import { Abi, CONDITION_REGISTERS, CONTROL_REGISTERS, FILE_SIZE } from "./registers.js";
import { registerAt, sideOf } from "./registers.js";

type Bits = readonly [lowest: number, width: number];

// prettier-ignore
const BITS = {
  p: [0, 1], s: [1, 1], y: [7, 1], x: [12, 1], z: [28, 1], creg: [29, 3],
  src1: [13, 5], src2: [18, 5], dst: [23, 5], csta: [13, 5], cstb: [8, 5],
  cst16: [7, 16], cst21: [7, 21], ucst15: [8, 15], count: [13, 4], mode: [9, 4],
} satisfies Record<Exclude<Field, "address">, Bits> & Record<string, Bits>;

export type BitField = keyof typeof BITS;

/** The bits that identify each format, and where its opfield starts. */
// prettier-ignore
const FORMATS: Readonly<Record<Format, readonly [identity: number, opAt: number]>> = {
  L: [0x18, 5], S: [0x20, 6], M: [0x00, 7], D: [0x40, 7], mem: [0x04, 4], mem15: [0x0c, 4],
  field: [0x08, 6], mvk: [0x28, 6], addk: [0x50, 0], branch: [0x10, 0], nop: [0x00, 13],
};

/** The lowest and the highest value of each kind of constant. */
// prettier-ignore
export const RANGES: Readonly<Partial<Record<OperandType, readonly [number, number]>>> = {
  scst5: [-16, 15], ucst5: [0, 31], ucst4: [0, 15], scst16: [-0x8000, 0x7fff], ucst16: [0, 0xffff],
  label: [-0x10_0000, 0xf_ffff], count: [1, 9],
};
export const MAX_SHORT_OFFSET = 31;
export const MAX_LONG_OFFSET = 0x7fff;

const Mode = { adds: 1, after: 2, register: 4, updates: 8 } as const;
const RETURN_POINTERS: Readonly<Partial<Record<OperandType, number>>> = { irp: 6, nrp: 7 };

const extract = (word: number, field: BitField): number =>
  (word >>> BITS[field][0]) & lowBits(BITS[field][1]);
const placed = (field: BitField, value: number): number =>
  (value & lowBits(BITS[field][1])) << BITS[field][0];

/** `word` with the low bits of `value` in a field. */
export const withBits = (word: number, field: BitField, value: number): number =>
  (word & ~placed(field, -1)) | placed(field, value);

function addressBits(format: Format, { base, offset, subtracts, update }: AddressOperand): number {
  const number = offset.kind === "constant" ? offset.value : offset.register % FILE_SIZE;
  if (format === "mem15") return placed("y", base - Abi.dataPage) | placed("ucst15", number);
  const mode =
    (subtracts ? 0 : Mode.adds) |
    (offset.kind === "constant" ? 0 : Mode.register) |
    (update === "none" ? 0 : update === "before" ? Mode.updates : Mode.updates | Mode.after);
  const unitAndBase = placed("y", sideOf(base)) | placed("src2", base % FILE_SIZE);
  return unitAndBase | placed("src1", number) | placed("mode", mode);
}

function operandBits({ format }: Form, { field, type }: OperandSpec, operand: Operand): number {
  if (operand.kind === "address") return addressBits(format, operand);
  const bits = field as BitField;
  if (operand.kind === "control") return placed(bits, operand.control.number);
  if (operand.kind === "constant") return placed(bits, operand.value - +(type === "count"));
  return placed(bits, operand.register % FILE_SIZE);
}

const opcodeOf = ({ format, op }: Form): number => FORMATS[format][0] | (op << FORMATS[format][1]);

/** As an int32. Requires: the operands suit the form and the side. */
export function encode(instruction: Instruction): number {
  const { form, side, operands, condition, parallel } = instruction;
  const data = dataRegisterOf(instruction);
  let word = opcodeOf(form) | placed("p", +parallel);
  if (form.unit) word |= placed("s", data === undefined ? side : sideOf(data));
  if (crossedRegisterOf(instruction) !== undefined) word |= placed("x", 1);
  if (condition) {
    const creg = CONDITION_REGISTERS.indexOf(condition.register) + 1;
    word |= placed("creg", creg) | placed("z", +condition.zero);
  }
  return operands.reduce((all, own, at) => all | operandBits(form, form.operands[at], own), word);
}

function variableFieldsOf({ unit, format, operands, sideB }: Form): BitField[] {
  const common: BitField[] = unit ? ["p", "creg", "z", ...(sideB ? [] : ["s" as const])] : ["p"];
  return operands.reduce((fields, { field, type, crosses }): BitField[] => {
    if (type in RETURN_POINTERS) return fields;
    if (field !== "address") return [...fields, field, ...(crosses ? ["x" as const] : [])];
    const address: BitField[] = format === "mem" ? ["src2", "src1", "mode"] : ["ucst15"];
    return [...fields, "y", ...address];
  }, common);
}

interface Pattern {
  readonly form: Form;
  readonly mask: number;
  readonly match: number;
}

function patternOf(form: Form): Pattern {
  const variable = variableFieldsOf(form).reduce((bits, own) => bits | placed(own, -1), 0);
  const pointer = RETURN_POINTERS[form.operands.at(0)?.type ?? "int"] ?? 0;
  const match = opcodeOf(form) | placed("s", +!!form.sideB) | placed("src2", pointer);
  return { form, mask: ~variable, match };
}

let patterns: readonly Pattern[] | undefined;

function registerIn(number: number, side: number, kind: "register" | "pair"): Operand | undefined {
  const exists = number < FILE_SIZE && (kind === "register" || number % 2 === 0);
  return exists ? { kind, register: registerAt(side, number) } : undefined;
}

function addressFrom(word: number, format: Format): AddressOperand | undefined {
  const y = extract(word, "y");
  if (format === "mem15") {
    const offset = { kind: "constant", value: extract(word, "ucst15") } as const;
    return { kind: "address", base: Abi.dataPage + y, offset, subtracts: false, update: "none" };
  }
  const [mode, base, number] = (["mode", "src2", "src1"] as const).map((own) => extract(word, own));
  const update = mode & Mode.updates ? (mode & Mode.after ? "after" : "before") : "none";
  const unused = update === "none" && mode & Mode.after;
  if (unused || base >= FILE_SIZE || (mode & Mode.register && number >= FILE_SIZE))
    return undefined;
  const offset: AddressOperand["offset"] =
    mode & Mode.register
      ? { kind: "register", register: registerAt(y, number) }
      : { kind: "constant", value: number };
  const subtracts = !(mode & Mode.adds);
  return { kind: "address", base: registerAt(y, base), offset, subtracts, update };
}

function operandFrom(word: number, form: Form, spec: OperandSpec): Operand | undefined {
  const { field, type, crosses } = spec;
  if (field === "address") return addressFrom(word, form.format);
  const bits = extract(word, field);
  const range = RANGES[type];
  if (range) {
    const value = range[0] < 0 ? signExtend(bits, BITS[field][1]) : bits + +(type === "count");
    return value <= range[1] ? { kind: "constant", value } : undefined;
  }
  if (type === "control" || type in RETURN_POINTERS) {
    const access = field === "dst" ? "writable" : "readable";
    const control = CONTROL_REGISTERS.find((own) => own.number === bits && own[access]);
    return control && { kind: "control", control };
  }
  const side = extract(word, "s") ^ (crosses ? extract(word, "x") : 0);
  return registerIn(bits, side, type === "long" ? "pair" : "register");
}

/** Undefined for a word that is no instruction of the C62x. */
export function decode(word: number): Instruction | undefined {
  patterns ??= FORMS.map(patternOf);
  const form = patterns.find(({ mask, match }) => (word & mask) === match)?.form;
  if (!form) return undefined;
  const operands = form.operands.map((spec) => operandFrom(word, form, spec));
  if (!operands.every((operand) => operand !== undefined)) return undefined;
  const [creg, zero] = [extract(word, "creg"), extract(word, "z") === 1];
  if (creg > CONDITION_REGISTERS.length || (creg === 0 && zero)) return undefined;
  const side = form.format === "mem15" ? 1 : extract(word, form.format === "mem" ? "y" : "s");
  const condition = creg === 0 ? undefined : { register: CONDITION_REGISTERS[creg - 1], zero };
  return { form, side, operands, condition, parallel: extract(word, "p") === 1 };
}
