/** The signals that travel between the parts of a `vex` core, and what their values mean. */
import { MAX_CUSTOM_RESULTS, MAX_CUSTOM_SOURCES } from "../../isa/vex/custom.js";
import type { VexCore } from "../../machine/vex-core.js";
import { repeat } from "../../support/numbers.js";
import { ADDRESS, HINT } from "../port.js";
import { SYLLABLE, TRAP } from "../signals.js";

/** What the core does with a cycle. `issue` and `xnop` are the execution cycles. */
export const Doing = {
  none: 0,
  issue: 1,
  xnop: 2,
  fill: 3,
  branch: 4,
  instructionMemory: 5,
  dataMemory: 6,
  /** It issues a part, other than the last, of an instruction that asks for too much. */
  oversubscribed: 7,
  /** It lets the results that are under way arrive. */
  drain: 8,
  trap: 9,
} as const;
export const DOING = { width: 4, display: Object.keys(Doing) } as const;

/** The code of the link register. Those below are general registers, so 0 is no register at all. */
export const LINK_CODE = 256;
export const REGISTER = { width: 9, display: "decimal" } as const;
export const NO_FLAG = 64;
export const FLAG = { width: 7, initial: NO_FLAG, display: "decimal" } as const;
export const SMALL = { width: 7, display: "decimal" } as const;
export const WORD_COUNT = { width: 12, display: "decimal" } as const;

const OPERATION = {
  enable: 1,
  syllable: SYLLABLE,
  immediate: 32,
  x: REGISTER,
  /** The second operand, or what a store writes. */
  y: REGISTER,
  destination: REGISTER,
  latency: SMALL,
} as const;

/**
 * `flags` is the group of eight branch registers that it reads, and `flag` the one that it writes.
 * If that is its only result, `latency` is the time until a branch may test it.
 */
export const LANE = { ...OPERATION, flags: 3, flag: FLAG } as const;

/** `point` is the address of the operation. A prefetch is dismissible too. */
export const ACCESS = {
  ...OPERATION,
  dismissible: 1,
  prefetch: 1,
  hint: HINT,
  point: ADDRESS,
} as const;

/** A custom operation, with the counts of its operands. */
export const CUSTOM = {
  enable: 1,
  syllable: SYLLABLE,
  number: SMALL,
  results: SMALL,
  sources: SMALL,
  latency: SMALL,
  point: ADDRESS,
} as const;
/** One of the two is 0. */
const SOURCE = { register: REGISTER, immediate: 32 } as const;
const RESULT = { destination: REGISTER } as const;

/** The two ends of a copy. Senders are numbered through all clusters. */
export const SEND = { enable: 1, x: REGISTER } as const;
export const RECEIVE = {
  enable: 1,
  syllable: SYLLABLE,
  destination: REGISTER,
  sender: 11,
} as const;

/** `cluster` and `flag` name the condition. */
export const BRANCH = {
  syllable: SYLLABLE,
  target: ADDRESS,
  cluster: 4,
  flag: FLAG,
  point: ADDRESS,
} as const;

/** A trap, with the address of the operation that raises it. */
export const FAULT = { ...TRAP, point: ADDRESS } as const;

/** Where an access goes. */
export const Route = { none: 0, memory: 1, device: 2, controlRegister: 3, dismissed: 4 } as const;
export const ROUTE = { width: 3, display: Object.keys(Route) } as const;

/** A load's reply or a custom result, and the instructions that must still issue before it may be read. */
export const LOADED = { destination: REGISTER, value: 32, remaining: SMALL } as const;

/** How many operations of each kind a cluster can start in a cycle. */
export interface Units {
  readonly lanes: number;
  readonly accesses: number;
  readonly sends: number;
  readonly receives: number;
  readonly customs: number;
}

/** A core as it is built: custom units slow the simulator, so only a program that uses them gets them. */
export interface BuiltCore extends VexCore {
  readonly hasCustomUnits: boolean;
}

export function unitsOf(core: BuiltCore, index: number): Units {
  const { clusters, width, interconnect, hasCustomUnits } = core;
  const own = clusters[index];
  const branchUnits = index === 0 ? 1 : 0;
  const buses = clusters.length > 1 ? interconnect.buses : 0;
  return {
    lanes: Math.min(width, own.width, own.alu + own.mul + branchUnits),
    accesses: Math.min(width, own.width, own.memory),
    sends: Math.min(buses, own.copiesOut),
    receives: Math.min(buses, own.copiesIn),
    customs: hasCustomUnits ? Math.min(width, own.width) : 0,
  };
}

/** The operations that fit one instruction, at most. */
export const mostOperations = (core: VexCore): number =>
  core.width + (core.interconnect.slots === "none" ? core.interconnect.buses : 0);

type Shape = typeof LANE | typeof ACCESS | typeof SEND | typeof RECEIVE;
type Maker<Signal> = <S extends Shape | typeof CUSTOM | typeof SOURCE | typeof RESULT>(
  shape: S,
) => { readonly [Name in keyof S]: Signal };

export interface CustomWork<Signal> {
  readonly operation: Readonly<Record<keyof typeof CUSTOM, Signal>>;
  readonly source: readonly Readonly<Record<keyof typeof SOURCE, Signal>>[];
  readonly result: readonly Readonly<Record<keyof typeof RESULT, Signal>>[];
}

export const customWorkOf = <Signal>(make: Maker<Signal>): CustomWork<Signal> => ({
  operation: make(CUSTOM),
  source: repeat(MAX_CUSTOM_SOURCES, () => make(SOURCE)),
  result: repeat(MAX_CUSTOM_RESULTS, () => make(RESULT)),
});

/** What dispatch tells a cluster. */
export interface Work<Signal> {
  readonly lane: readonly Readonly<Record<keyof typeof LANE, Signal>>[];
  readonly access: readonly Readonly<Record<keyof typeof ACCESS, Signal>>[];
  readonly send: readonly Readonly<Record<keyof typeof SEND, Signal>>[];
  readonly receive: readonly Readonly<Record<keyof typeof RECEIVE, Signal>>[];
  readonly custom: readonly CustomWork<Signal>[];
}

/** `make` is `inputs` or `outputs`. */
export const workOf = <Signal>(make: Maker<Signal>, units: Units): Work<Signal> => ({
  lane: repeat(units.lanes, () => make(LANE)),
  access: repeat(units.accesses, () => make(ACCESS)),
  send: repeat(units.sends, () => make(SEND)),
  receive: repeat(units.receives, () => make(RECEIVE)),
  custom: repeat(units.customs, () => customWorkOf(make)),
});
