import { CONDITION_CODE } from "../../hardware/clustered/register-file.js";
import { NO_FLAG } from "../../hardware/clustered/signals.js";

/** A register's number is its code in the hardware, plus this for each cluster below its own. */
export const CODES = CONDITION_CODE + NO_FLAG;

/** A result that is under way. The nth one's value is in the nth word of the heap's `results`. */
export interface Pending {
  readonly register: number;
  readonly steps: number;
}

/** A `vex` core that is about to issue the instruction at `pc`, if it has been fetched. */
export interface VexState {
  readonly pc: number;
  /** In the order in which those that arrive together are written. */
  readonly pending: readonly Pending[];
  /** The instruction before, if the guard has to hear of it. */
  readonly from: number | undefined;
  /** The fetches behind an indirect jump, which its own block could not count. */
  readonly reads: number;
}

export const MAX_PENDING = 256;

export function keyOf({ pc, pending, from, reads }: VexState): string {
  let key = `${pc} ${from} ${reads}`;
  for (const { register, steps } of pending) key += ` ${register}:${steps}`;
  return key;
}
