/** What a machine offers to a generic binary, which must run on whichever lanes it is given. */
import type { UnitClass } from "../isa/vex/operations.js";
import { InputError } from "../support/errors.js";
import { repeat } from "../support/numbers.js";
import type { Machine } from "./machine.js";
import { laneHas, lanesPerGroup, type RvexCore } from "./rvex-core.js";

/** The lane groups that lack a unit for the syllable at a place of its bundle. */
export function groupsLacking(core: RvexCore, place: number, unit: UnitClass): number[] {
  const size = lanesPerGroup(core);
  return repeat(core.laneGroups, (group) => group).filter(
    (group) => !laneHas(core, group * size + (place % size), unit),
  );
}

/** The machine's core, with only the units that every lane group has in the same lane. */
export function genericCore({ name, core }: Machine): RvexCore {
  if (core.family !== "rvex") {
    throw new InputError(
      `${name} is not reconfigurable, so it has no generic binaries; leave --generic out, or use a ρ-VEX, such as -m rvex`,
    );
  }
  const common = (unit: "multiplier" | "memory" | "float"): number[] =>
    core[`${unit}Lanes`].filter((lane) => groupsLacking(core, lane, unit).length === 0);
  return {
    ...core,
    multiplierLanes: common("multiplier"),
    memoryLanes: common("memory"),
    floatLanes: common("float"),
  };
}

/** The loads and stores that one issue of a ρ-VEX can make. Its data cache serves only one. */
export function dataPortsOf({ components }: Machine, core: RvexCore): number {
  return components[core.data].type === "rvex-data-cache" ? 1 : core.laneGroups;
}
