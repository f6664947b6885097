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
}

export interface Cluster {
  /** Issue slots. */
  readonly width: number;
  readonly alu: number;
  readonly mul: number;
  readonly memory: number;
  /** Copies that can leave it, and that can reach it, in one instruction. */
  readonly copiesOut: number;
  readonly copiesIn: number;
  /** General registers, `$rN.0` included. */
  readonly registers: number;
  readonly branchRegisters: number;
  readonly latency: Latencies;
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
  /** Loads, and stores, of all clusters in one instruction. */
  readonly loads: number;
  readonly stores: number;
  readonly clusters: readonly Cluster[];
  readonly interconnect: Interconnect;
  /** Stall cycles behind a taken branch. */
  readonly branchPenalty: number;
  /** Whether a late load stalls the core at once, or when its register is needed. */
  readonly stallOn: "miss" | "use";
  /** Of each memory unit; each has a port. */
  readonly accessesInFlight: number;
  /** The words of each instruction port. */
  readonly fetchWords: number;
  readonly controlRegisterBase: number;
  readonly instructions: string;
  readonly data: string;
}
