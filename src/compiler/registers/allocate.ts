import { InputError } from "../../support/errors.js";
import {
  operationsOf,
  renameRegisters,
  type MachineFunction,
  type Register,
} from "../code/machine-code.js";
import type { Target } from "../targets/target.js";
import { assignRegisters } from "./assign.js";
import { Spiller } from "./spill.js";

function tooFewRegisters(code: MachineFunction, register: Register): InputError {
  const user = operationsOf(code.blocks).find(({ results }) => results.includes(register));
  const problem = `cluster ${register.cluster ?? 0} has too few ${register.file} registers for this operation in ${code.name}; give it more`;
  return new InputError(problem, user?.location ?? code.location);
}

/**
 * Replaces every virtual register. It works on the scheduled order, where a register is taken from
 * the issue of its writer, so only spills can lengthen the schedule. Conditions go first, since
 * they spill into general registers, and on some machines are general registers. Gives the
 * share of the accesses that go to spilled ones.
 */
export function allocateRegisters(code: MachineFunction, target: Target): number {
  let spilled = 0;
  let assigned: ReadonlyMap<Register, Register> = new Map();
  for (const file of ["branch", "general"] as const) {
    let spiller: Spiller | undefined;
    for (;;) {
      const urgent = spiller?.brief ?? new Set();
      const { registers, unassigned, missed } = assignRegisters(code, target, {
        file,
        urgent,
        assigned,
      });
      if (file === "general") spilled += missed;
      if (unassigned.length === 0) {
        assigned = registers;
        break;
      }
      const hopeless = unassigned.find((register) => urgent.has(register));
      if (hopeless) throw tooFewRegisters(code, hopeless);
      (spiller ??= new Spiller(code, target)).spill(unassigned);
    }
  }
  renameRegisters(code, (register) => assigned.get(register) ?? register);
  return spilled;
}
