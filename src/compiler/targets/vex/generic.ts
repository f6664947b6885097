import type { MachineOperation } from "../../code/machine-code.js";
import { opcodeOf } from "./opcodes.js";

/**
 * Whether `second` may be issued after `first` of the same bundle has taken effect. The two are
 * independent, but for a register that is read and overwritten. Types and objects are gone from a
 * binary, so behind a store only an access from the same base register can be proved harmless.
 */
export function mayLead(first: MachineOperation, second: MachineOperation): boolean {
  const [a, b] = [opcodeOf(first).operation, opcodeOf(second).operation];
  if (b.format === "trap" || first.results.some((own) => second.operands.includes(own)))
    return false;
  return !a.access?.store || !b.access || first.operands[0] === second.operands[0];
}
