import type { Inputs } from "../../kernel/index.js";
import { ALL_BYTES, bitMask, Command, mergeBytes } from "../port.js";
import type { CONTROL_ACCESS } from "../signals.js";

export type ControlAccess = Inputs<typeof CONTROL_ACCESS>;

/** Whether the access writes the register at `offset`, in any of the bytes of `mask`. */
export function writes(access: ControlAccess, offset: number, mask = ALL_BYTES): boolean {
  return (
    access.command.value === Command.write &&
    access.offset.value === offset &&
    (access.mask.value & mask) !== 0
  );
}

/** A register's value with the written bytes replaced. */
export function updated(value: number, access: ControlAccess): number {
  return mergeBytes(value, access.data.value, access.mask.value);
}

/** The ones that the access writes, for registers whose bits are commands. */
export function writtenOnes(access: ControlAccess): number {
  return access.data.value & bitMask(access.mask.value);
}
