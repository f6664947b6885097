import { CONTROL_SPACE_BYTES } from "../isa/vex/control-registers.js";
import type { UnitClass } from "../isa/vex/operations.js";
import { repeat } from "../support/numbers.js";
import { parameter, type Settings } from "./parameters.js";

const { address, choice, component, flag, integer, integers, optional } = parameter;
const LANE: [number, number] = [0, 15];

// prettier-ignore
export const RVEX_PARAMETERS = {
  family: choice("The kind of core.", ["rvex"]),
  revision: choice("The year of the RTL whose control registers the core has.", [2016, 2018], 2016),
  lanes: choice("Syllables issued in a cycle at full width.", [2, 4, 8, 16], 8),
  laneGroups: optional(choice("Groups of lanes that reconfigure together. Default: one for each pair of lanes.", [1, 2, 4, 8])),
  contexts: optional(choice("Hardware contexts. Default: one for each lane group.", [1, 2, 4, 8])),
  genericBundleSize: optional(choice("Syllables in the longest bundle. Default: `lanes`.", [2, 4, 8, 16])),
  bundleAlign: choice("Bundles start at multiples of this many syllables. At `genericBundleSize`, stop bits are off.", [2, 4, 8, 16], 2),
  limmhFromNeighbour: flag("A long immediate can come from the other lane of the pair.", true),
  limmhFromPreviousPair: flag("A long immediate can come from two lanes below.", false),
  forwarding: flag("Results are forwarded to younger operations.", true),
  multiplierLanes: optional(integers("Lanes with a multiplier. Default: all.", LANE)),
  memoryLanes: optional(integers("The lane with the memory unit, for each lane group. Default: its last but one.", LANE)),
  floatLanes: optional(integers("Lanes with the floating-point units. Default: all in revision 2018, else none.", LANE)),
  breakpoints: integer("Hardware breakpoints of each context.", [0, 4], 4),
  reg63IsLink: flag("`$r0.63` is the link register.", false),
  controlRegisterBase: address("Where the 1 KiB of control registers starts.", 0xffff_fc00),
  performanceCounterBytes: integer("Width of the performance counters.", [0, 7], 4),
  cacheCounters: flag("The performance counters of the caches exist.", false),
  unifiedStall: flag("A memory stall of one context stalls all.", false),
  instructions: component("The component that instructions are fetched from."),
  data: component("The component that loads and stores go to."),
};

type Written = Settings<typeof RVEX_PARAMETERS>;

/** The design-time parameters of a ρ-VEX, with every default filled in. */
export type RvexCore = { readonly [Key in keyof Written]: NonNullable<Written[Key]> };

/** The fewest cycles from a taken branch to its target, since one fetch is squashed. */
export const TAKEN_BRANCH_DISTANCE = 2;
/** The cycles from a store to `TP` to the first `rfi` that sees it. */
export const TRAP_POINT_DISTANCE = 2;

export const lanesPerGroup = (core: RvexCore): number => core.lanes / core.laneGroups;

export const groupOfLane = (core: RvexCore, lane: number): number =>
  Math.floor(lane / lanesPerGroup(core));

/** Whether a stop bit can end a bundle early. */
export const hasStopBits = (core: RvexCore): boolean => core.bundleAlign < core.genericBundleSize;

/** Whether a lane has a unit. Every lane can branch, when its syllable ends the issue. */
export function laneHas(core: RvexCore, lane: number, unit: UnitClass): boolean {
  switch (unit) {
    case "multiplier":
      return core.multiplierLanes.includes(lane);
    case "memory":
      return core.memoryLanes.includes(lane);
    case "float":
      return core.floatLanes.includes(lane);
    default:
      return true;
  }
}

/** The lanes from which a `limmh` reaches `lane`. */
export function limmhSources(core: RvexCore, lane: number): number[] {
  const sources = core.limmhFromNeighbour ? [lane ^ 1] : [];
  return core.limmhFromPreviousPair && lane >= 2 ? [...sources, lane - 2] : sources;
}

/** Refuses the machine. Of `keys`, the one that was set last gets the blame. */
export type Refuse = (keys: readonly string[], problem: string) => never;

function checkSizes(core: RvexCore, refuse: Refuse): void {
  const { lanes, laneGroups, genericBundleSize, bundleAlign } = core;
  if (laneGroups > lanes / 2) {
    refuse(
      ["laneGroups", "lanes"],
      `${lanes} lanes cannot form ${laneGroups} lane groups, as each needs two lanes; use laneGroups = ${lanes / 2} or fewer`,
    );
  }
  if (genericBundleSize < lanes) {
    refuse(
      ["genericBundleSize", "lanes"],
      `genericBundleSize is ${genericBundleSize}, but must be at least the ${lanes} lanes`,
    );
  }
  if (bundleAlign > genericBundleSize) {
    refuse(
      ["bundleAlign", "genericBundleSize", "lanes"],
      `bundleAlign is ${bundleAlign}, but can be at most genericBundleSize, ${genericBundleSize}`,
    );
  }
  if (core.limmhFromPreviousPair && bundleAlign < lanes) {
    refuse(
      ["limmhFromPreviousPair", "bundleAlign", "lanes"],
      `limmhFromPreviousPair needs aligned bundles; set bundleAlign = ${lanes}, or turn it off`,
    );
  }
  if (core.controlRegisterBase % CONTROL_SPACE_BYTES !== 0) {
    refuse(["controlRegisterBase"], "controlRegisterBase must be a multiple of 0x400");
  }
}

function checkUnits(core: RvexCore, refuse: Refuse): void {
  for (const key of ["multiplierLanes", "memoryLanes", "floatLanes"] as const) {
    const missing = core[key].find((lane) => lane >= core.lanes);
    if (missing !== undefined) {
      refuse(
        [key, "lanes"],
        `${key} names lane ${missing}, but the lanes are 0 to ${core.lanes - 1}`,
      );
    }
  }
  const groups = core.memoryLanes.map((lane) => groupOfLane(core, lane));
  if (groups.length !== core.laneGroups || groups.some((group, index) => group !== index)) {
    refuse(
      ["memoryLanes", "laneGroups", "lanes"],
      `memoryLanes must name one lane in each of the ${core.laneGroups} lane groups, such as [${defaultMemoryLanes(core.lanes, core.laneGroups).join(", ")}]`,
    );
  }
}

function defaultMemoryLanes(lanes: number, laneGroups: number): number[] {
  return repeat(laneGroups, (group) => (group + 1) * (lanes / laneGroups) - 2);
}

/** Fills in the defaults that follow from other keys, and refuses a core that cannot be built. */
export function completeRvexCore(written: Written, refuse: Refuse): RvexCore {
  const { lanes, laneGroups = (lanes / 2) as RvexCore["laneGroups"] } = written;
  const allLanes = repeat(lanes, (lane) => lane);
  const ascending = (list: readonly number[]): number[] => list.toSorted((a, b) => a - b);
  const core: RvexCore = {
    ...written,
    laneGroups,
    contexts: written.contexts ?? laneGroups,
    genericBundleSize: written.genericBundleSize ?? lanes,
    multiplierLanes: ascending(written.multiplierLanes ?? allLanes),
    memoryLanes: ascending(written.memoryLanes ?? defaultMemoryLanes(lanes, laneGroups)),
    floatLanes: ascending(written.floatLanes ?? (written.revision === 2018 ? allLanes : [])),
  };
  checkSizes(core, refuse);
  checkUnits(core, refuse);
  return core;
}
