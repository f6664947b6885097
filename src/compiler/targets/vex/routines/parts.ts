/** What the routines are written with. */
import { CONTROL_REGISTER_NAMES } from "../../../../isa/vex/control-registers.js";
import type { VexIsaCore } from "../../../../machine/machine.js";
import { machineBlock } from "../../../code/machine-code.js";
import type {
  Immediate,
  MachineBlock,
  MachineOperation,
  Register,
} from "../../../code/machine-code.js";
import type { Datapath } from "../../target.js";
import type { Convention } from "../convention.js";
import type { VexOpcode } from "../opcodes.js";
import type { Transfers } from "../transfers.js";

/** The machine that a routine is made for. */
export interface Setting {
  readonly core: VexIsaCore;
  readonly datapath: Datapath;
  readonly convention: Convention;
  readonly transfers: Transfers;
}

export type Routine = (setting: Setting) => MachineBlock[];

export const location = { file: "runtime" };

export function operation(
  op: VexOpcode,
  results: Register[],
  operands: Register[],
  immediate?: Immediate,
): MachineOperation {
  return { opcode: op, results, operands, immediate, cluster: 0, location };
}

export const blockOf = (...operations: MachineOperation[]): MachineBlock => ({
  ...machineBlock(1),
  operations,
});

export const controlRegister = (core: VexIsaCore, name: string): Immediate => ({
  offset: (core.controlRegisterBase + (CONTROL_REGISTER_NAMES.get(name) as number)) | 0,
});
