/** The signals that travel between the parts of the ρ-VEX, and what their values mean. */
import { NOP } from "../isa/vex/encoding.js";
import { ADDRESS, REQUEST } from "./port.js";

/** What a stage of a context's pipeline holds: an issue, or a bubble named after its cause. */
export const Slot = {
  fill: 0,
  issue: 1,
  branch: 2,
  doubleFetch: 3,
  prefetch: 4,
  trap: 5,
  reconfiguration: 6,
  halted: 7,
} as const;
export const SLOT = { width: 3, display: Object.keys(Slot) } as const;

export const Stall = {
  none: 0,
  instructionMemory: 1,
  dataMemory: 2,
  debugBus: 3,
  other: 4,
} as const;
export const STALL_CAUSE = { width: 3, display: Object.keys(Stall) } as const;

/** A lane without a syllable. No fetched one equals it, since dispatch clears the unused bit 0. */
export const EMPTY = NOP | 1;
export const SYLLABLE = { width: 32, initial: EMPTY, display: "syllable" } as const;

/** Register codes above the 64 general registers. */
export const LINK = 64;
export const ALL_FLAGS = 65;
export const NO_REGISTER = 127;
/** Added to the destination of a load or a multiplication while it is in stage 4. */
export const NOT_READY = 128;
export const DESTINATION = { width: 8, initial: NO_REGISTER, display: "register" } as const;

/** Writes to branch registers: which ones in the high byte, their values in the low byte. */
export const FLAG_WRITES = 16;

/** A trap is `RAISED` plus its cause, since `trap` can raise cause 0. */
export const RAISED = 0x100;
export const TRAP = { trap: { width: 9, display: "trap" }, argument: 32 } as const;

/** A flush of n empties the stages 2 to n, and from 3 up also the fetch of this cycle. */
export const FLUSH = { width: 3, display: "decimal" } as const;
/** Empties every stage, even during a stall. */
export const FLUSH_ALL = 6;

export const COUNT = { width: 5, display: "decimal" } as const;

/** The lanes that a context has: none while it is inactive. */
export const SHARE = { firstLane: COUNT, lanes: COUNT } as const;

/** The block of lane groups that a group is coupled with. One that is off stands alone. */
export const COUPLING = { first: COUNT, count: COUNT } as const;

/** A result on its way to a register file. */
export const RESULT = { destination: DESTINATION, result: 32 } as const;

/** What happens to a trap that has left the pipeline. */
export const Action = { none: 0, enter: 1, halt: 2, defer: 3 } as const;
export const TRAP_ENTRY = {
  action: { width: 2, display: Object.keys(Action) },
  cause: 8,
  argument: 32,
  /** The address of the issue that trapped. */
  point: ADDRESS,
  /** Where fetching goes on. */
  target: ADDRESS,
} as const;

/** An access to control registers. `external` marks one from the debug bus. */
export const CONTROL_ACCESS = {
  command: REQUEST.command,
  /** Of the word, from the start of the control registers. */
  offset: 10,
  data: 32,
  mask: 4,
  external: 1,
} as const;
