/** Loads and stores that rise above an exit of their region, where they must not fault or act. */
import { conditionOf, controlOf, opposite, unconditional, under } from "../code/machine-code.js";
import type { MachineOperation } from "../code/machine-code.js";
import type { Region } from "../code/regions.js";
import type { Target } from "../targets/target.js";
import type { Schedule } from "./schedule.js";

/** Predicates each access on not taking the exit before it, so it can fill that branch's delay slots. */
export function guardAccesses(region: Region): Set<MachineOperation> {
  const guarded = new Set<MachineOperation>();
  region.slice(1).forEach((block, index) => {
    const leaving = conditionOf(controlOf(region[index]) as MachineOperation);
    block.operations = block.operations.map((own) => {
      if (!leaving || typeof own.memory !== "object" || own.predicate) return own;
      const access = under(opposite(leaving), own, { fresh: true });
      guarded.add(access);
      return access;
    });
  });
  return guarded;
}

/** Makes each other load dismissible that has risen, and drops the guard of what has not. */
export function settleEarlyAccesses(
  operations: MachineOperation[],
  { placements }: Schedule,
  target: Target,
  guarded?: ReadonlySet<MachineOperation>,
): void {
  let lastExit = -1;
  operations.forEach((operation, index) => {
    const { cycle } = placements[index];
    if (operation.opcode.role === "control") lastExit = cycle;
    else if (guarded?.has(operation)) {
      if (cycle > lastExit) operations[index] = unconditional(operation);
    } else if (operation.memory && cycle <= lastExit)
      operations[index] = target.dismissible?.(operation) ?? operation;
  });
}
