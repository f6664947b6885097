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
 * they spill into general registers.
 */
export function allocateRegisters(code: MachineFunction, target: Target): void {
  for (const file of ["branch", "general"] as const) {
    let spiller: Spiller | undefined;
    for (;;) {
      const { registers, unassigned } = assignRegisters(
        code,
        target,
        file,
        spiller?.brief ?? new Set(),
      );
      if (unassigned.length === 0) {
        renameRegisters(code, (register) => registers.get(register) ?? register);
        break;
      }
      const hopeless = unassigned.find((register) => spiller?.brief.has(register));
      if (hopeless) throw tooFewRegisters(code, hopeless);
      (spiller ??= new Spiller(code, target)).spill(unassigned);
    }
  }
}
