/** Operations for the passes behind selection, and for the routines. */
import { stopWordFor } from "../../../isa/c62x/stop-word.js";
import type { Location } from "../../../support/errors.js";
import type {
  Immediate,
  MachineBlock,
  MachineOperation,
  Register,
} from "../../code/machine-code.js";
import { plainAccess, WORD_BYTES } from "../../ir/ir.js";
import { STACK_POINTER } from "./convention.js";
import { accessOpcode, constantOpcode, Op, type C62xOpcode } from "./opcodes.js";

export function operationOf(
  opcode: C62xOpcode,
  results: Register[],
  operands: Register[],
  location: Location,
  immediate?: Immediate,
): MachineOperation {
  return { opcode, results, operands, immediate, memory: undefined, cluster: undefined, location };
}

export const moveOperation = (to: Register, from: Register, location: Location): MachineOperation =>
  operationOf(Op.move, [to], [from], location);

export const constantOperation = (
  to: Register,
  immediate: Immediate,
  location: Location,
): MachineOperation => operationOf(constantOpcode(immediate), [to], [], location, immediate);

export const jumpOperation = (block: MachineBlock, location: Location): MachineOperation =>
  operationOf(Op.branch, [], [], location, { block, offset: 0 });

/** No access to a frame may follow its release. */
export const moveStack = (bytes: number, location: Location): MachineOperation => ({
  ...operationOf(Op.addWide, [STACK_POINTER], [STACK_POINTER], location, { offset: bytes }),
  memory: bytes > 0 ? "barrier" : undefined,
});

/** A word at an offset from a base register. */
export interface Place {
  readonly base: Register;
  readonly immediate: Immediate;
}

export function transfer(
  mnemonic: "LDW" | "STW",
  value: Register,
  { base, immediate }: Place,
  location: Location,
): MachineOperation {
  const store = mnemonic === "STW";
  const [results, operands] = store ? [[], [base, value]] : [[value], [base]];
  const { slot, offset } = immediate;
  return {
    ...operationOf(accessOpcode(mnemonic, "offset"), results, operands, location, immediate),
    memory: { store, access: plainAccess(WORD_BYTES), base: slot ?? base, offset },
  };
}

export const faultOperation = (cause: number, location: Location): MachineOperation => ({
  ...operationOf(Op.fault, [], [], location, { offset: stopWordFor(cause) }),
  memory: "barrier",
});
