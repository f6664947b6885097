/** The parts of the run-time library that C cannot express, and that depend on the machine. */
import { Cause } from "../../../../isa/vex/traps.js";
import type { MachineFunction } from "../../../code/machine-code.js";
import { callOperation } from "../linkage.js";
import { longJump, setJump } from "./jumps.js";
import { location, type Routine, type Setting } from "./parts.js";
import { start } from "./start.js";
import { pause, raise, stop, trapWith } from "./stops.js";
import { trapEntry } from "./trap-entry.js";

/** The hardware enters these. */
const ENTRIES = new Map<string, Routine>([
  ["_start", start],
  ["__trap_entry", trapEntry],
]);

const CALLED = new Map<string, Routine>([
  ["__stop", stop],
  ["__pause", pause],
  ["__divide_by_zero", trapWith(Cause.divisionByZero)],
  ["__bad_free", trapWith(Cause.badFree)],
  ["__trap", trapWith(Cause.builtinTrap)],
  ["rvex_raise", raise],
  ["setjmp", setJump],
  ["longjmp", longJump],
]);

export function routineNamed(name: string, setting: Setting): MachineFunction | undefined {
  const blocks = (ENTRIES.get(name) ?? CALLED.get(name))?.(setting);
  if (!blocks) return undefined;
  if (CALLED.has(name)) blocks[0].enteredBy = callOperation(setting.convention, name, location);
  return { name, location, blocks, tables: [], reserved: [], reentered: false };
}
