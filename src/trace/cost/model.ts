/** The coefficients of energy and area, and the kinds of hardware that they can be about. */

/** `value` times each variable to its power. It has either a `source` or a `proxy`. */
export interface Coefficient {
  readonly value: number;
  readonly powers: Readonly<Record<string, number>>;
  readonly source?: string;
  /** Why a figure that nobody has measured is what it is. */
  readonly proxy?: string;
}

export interface Total {
  readonly unit: string;
  /** From the unit of the coefficients to `unit`. */
  readonly scale: number;
}

/** What the counters do not tell, and the most that each can be. */
export const MIX = { reads: 16, writes: 16, multiplies: 1, accesses: 1, copies: 1 } as const;
export type Mix = Readonly<Record<keyof typeof MIX, number>>;

/** Plain data, so that it can be hashed and sent to a worker. */
export interface CostModel {
  readonly totals: { readonly energy: Total; readonly area: Total };
  readonly mix: Mix;
  /** By their paths in the file, such as `core.alu.energy.operation`. */
  readonly coefficients: Readonly<Partial<Record<string, Coefficient>>>;
}

export interface Kind {
  /** What its area, leakage and energy can depend on. */
  readonly variables: readonly string[];
  /** What its energy can depend on besides. */
  readonly eventVariables?: readonly string[];
  readonly events: readonly string[];
}

const UNIT: Kind = { variables: [], events: ["operation"] };
const INERT: Kind = { variables: [], events: [] };
const array = (...variables: string[]): Kind => ({
  variables: ["bytes", "ports", ...variables],
  eventVariables: ["words"],
  events: ["access"],
});

/** A type of component that is not here has its numeric keys as variables, and its counters as events. */
export const KINDS: Readonly<Partial<Record<string, Kind>>> = {
  "core.alu": UNIT,
  "core.multiplier": UNIT,
  "core.memoryUnit": UNIT,
  "core.customUnit": UNIT,
  "core.branchUnit": INERT,
  "core.floatUnit": INERT,
  "core.registerFile": { variables: ["registers", "ports"], events: ["read", "write"] },
  "core.flipFlop": { variables: [], events: ["cycle"] },
  "core.delayBit": { variables: [], events: ["cycle"] },
  "core.bypass": { variables: ["slots"], events: ["operation"] },
  "core.bus": { variables: ["clusters"], events: ["copy"] },
  "core.issueSlot": { variables: [], events: ["operation", "cycle"] },
  "core.context": { variables: [], events: ["cycle"] },
  "components.cache": array("ways", "lineBytes"),
  "components.scratchpad": array(),
  "components.idealMemory": array(),
  "components.memory": array(),
};
