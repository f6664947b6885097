/** Instructions from an operation's own to the first that may read its result; 1 is the next. */
export interface Latencies {
  readonly alu: number;
  readonly multiply: number;
  readonly load: number;
  /** From a write of a branch register to a selection or a carry that reads it. */
  readonly compareToSelect: number;
  /** From a write of a branch register to a branch that reads it. */
  readonly compareToBranch: number;
  readonly moveToLink: number;
  readonly loadLink: number;
  /** Of custom operations 0 to 63, and 64 to 127. */
  readonly customA: number;
  readonly customB: number;
}

/** Latencies that single out some operations from one of the above, which holds where they are absent. */
export type FinerLatencies = Partial<
  Record<
    | "subtractFromImmediate"
    | "compare"
    | "select"
    | "moveToBranch"
    | "moveFromBranch"
    | "moveFromLink"
    | "copy"
    | `custom${"A" | "B"}${1 | 2 | 3 | 4}`,
    number
  >
>;

export interface Cluster {
  /** Issue slots. */
  readonly width: number;
  /** Operations and long immediates together. Without it, a long immediate takes an issue slot. */
  readonly syllables?: number;
  readonly alu: number;
  readonly mul: number;
  readonly memory: number;
  /** Units that run any custom operation. Without it, there is one for each issue slot. */
  readonly custom?: number;
  /** Copies that can leave it, and that can reach it, in one instruction. */
  readonly copiesOut: number;
  readonly copiesIn: number;
  /** General registers, `$rN.0` included. */
  readonly registers: number;
  readonly branchRegisters: number;
  readonly latency: Latencies & FinerLatencies;
}

/** Where one custom operation differs from the rule for all. */
export interface CustomCost {
  readonly unit: "custom" | "own" | "alu" | "mul" | "memory";
  /** Of its own kind, in each cluster. */
  readonly units?: number;
  readonly slots?: number;
  readonly latency?: number;
}

export interface Interconnect {
  /** Copies between clusters in one instruction. */
  readonly buses: number;
  readonly latency: number;
  /** The clusters in which a copy takes an issue slot. */
  readonly slots: "both" | "source" | "destination" | "none";
}

/** A clustered VEX core, with every default filled in. */
export interface VexCore {
  readonly family: "vex";
  /** Issue slots of all clusters together. */
  readonly width: number;
  /** Loads, stores and prefetches of all clusters in one instruction. */
  readonly loads: number;
  readonly stores: number;
  readonly prefetches: number;
  readonly clusters: readonly Cluster[];
  readonly interconnect: Interconnect;
  /** By operation number; absent if there is none. */
  readonly custom?: Readonly<Partial<Record<number, CustomCost>>>;
  /** Stall cycles behind a taken branch. */
  readonly branchPenalty: number;
  /** Whether a late load stalls the core at once, or when its register is needed. */
  readonly stallOn: "miss" | "use";
  /** Of each memory unit; each has a port. */
  readonly accessesInFlight: number;
  /** The words of each instruction port. */
  readonly fetchWords: number;
  /** A dismissible load gives 0 below this address. */
  readonly nullBytes: number;
  readonly controlRegisterBase: number;
  readonly instructions: string;
  readonly data: string;
}
