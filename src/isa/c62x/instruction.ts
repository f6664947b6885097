/** One instruction with its operands, and what it reads and writes. */
import type { Form } from "./forms.js";
import { sideOf, type ControlRegister } from "./registers.js";

export const WORD_BYTES = 4;
export const FETCH_PACKET_WORDS = 8;
export const FETCH_PACKET_BYTES = FETCH_PACKET_WORDS * WORD_BYTES;

/** A pair names its even register. */
export interface RegisterOperand {
  readonly kind: "register" | "pair";
  readonly register: number;
}

/**
 * As its field holds it: the upper half for MVKH, and for a label the distance in words from the
 * start of the fetch packet. A NOP has its cycles.
 */
export interface ConstantOperand {
  readonly kind: "constant";
  readonly value: number;
}

export interface ControlOperand {
  readonly kind: "control";
  readonly control: ControlRegister;
}

export interface AddressOperand {
  readonly kind: "address";
  readonly base: number;
  /** In units of the access. */
  readonly offset: RegisterOperand | ConstantOperand;
  readonly subtracts: boolean;
  /** Whether the base takes the sum, and if the access goes to that (`before`) or to the old base. */
  readonly update: "none" | "before" | "after";
}

export type Operand = RegisterOperand | ConstantOperand | ControlOperand | AddressOperand;

export interface Condition {
  readonly register: number;
  /** The instruction runs if the register is zero. */
  readonly zero: boolean;
}

export interface Instruction {
  readonly form: Form;
  /** Of its unit. */
  readonly side: number;
  /** One for each operand of the form. */
  readonly operands: readonly Operand[];
  readonly condition?: Condition;
  /** The next word is in the same execute packet. */
  readonly parallel: boolean;
}

/** Cycles from an instruction's E1 to the E1 of the first that sees its effect. */
export interface Latencies {
  readonly multiplyLatency: number;
  readonly loadLatency: number;
  readonly branchLatency: number;
}

export interface Write {
  readonly register: number;
  readonly latency: number;
}

/** Such as `.L1`; undefined for a NOP. */
export const unitNameOf = ({ form, side }: Instruction): string | undefined =>
  form.unit && `.${form.unit}${side + 1}`;

export const addressIn = ({ operands }: Instruction): AddressOperand | undefined =>
  operands.find((operand) => operand.kind === "address");

export const destinationOf = ({ form: { kind }, operands }: Instruction): Operand | undefined =>
  kind === "compute" || kind === "load" ? operands.at(-1) : undefined;

export const sourcesOf = (instruction: Instruction): readonly Operand[] =>
  destinationOf(instruction) && !instruction.form.accumulates
    ? instruction.operands.slice(0, -1)
    : instruction.operands;

/** The register that it reads over the cross path. */
export function crossedRegisterOf({ form, side, operands }: Instruction): number | undefined {
  const operand = operands.find((_, index) => form.operands[index].crosses);
  return operand?.kind === "register" && sideOf(operand.register) !== side
    ? operand.register
    : undefined;
}

/** The register that a load fills or a store reads. Its file is the load/store path. */
export function dataRegisterOf({ form, operands }: Instruction): number | undefined {
  const operand = operands.find((_, index) => form.operands[index].type === "data");
  return operand?.kind === "register" ? operand.register : undefined;
}

function registersIn(operand: Operand | undefined): number[] {
  switch (operand?.kind) {
    case "register":
      return [operand.register];
    case "pair":
      return [operand.register, operand.register + 1];
    case "address":
      return [operand.base, ...registersIn(operand.offset)];
    default:
      return [];
  }
}

/** Each register as often as an operand reads it. The condition is not among them. */
export const readsOf = (instruction: Instruction): number[] =>
  sourcesOf(instruction).flatMap(registersIn);

export function latencyOf({ kind, unit }: Form, latencies: Latencies): number {
  if (kind === "branch") return latencies.branchLatency;
  return kind === "load" ? latencies.loadLatency : unit === "M" ? latencies.multiplyLatency : 1;
}

export function writesOf(instruction: Instruction, latencies: Latencies): Write[] {
  const latency = latencyOf(instruction.form, latencies);
  const writes = registersIn(destinationOf(instruction)).map((register) => ({ register, latency }));
  const address = addressIn(instruction);
  if (address && address.update !== "none") writes.push({ register: address.base, latency: 1 });
  return writes;
}

/** The cycles for which it holds E1: the count of a NOP, and 1 for any other. */
export function cyclesOf({ form, operands: [count] }: Instruction): number {
  return form.kind === "nop" && count.kind === "constant" ? count.value : 1;
}

/** Where a branch with a displacement leads from `address`; undefined for any other instruction. */
export function targetOf({ form, operands }: Instruction, address: number): number | undefined {
  const [distance] = operands;
  if (form.format !== "branch" || distance.kind !== "constant") return undefined;
  return ((address & -FETCH_PACKET_BYTES) + WORD_BYTES * distance.value) >>> 0;
}
