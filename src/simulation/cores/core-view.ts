/**
 * How all that watches a run sees a core of any family. Addresses and values are unsigned, and
 * "now" is the cycle whose signals have settled.
 *
 * A view is made before elaboration, which replaces connected inputs: it must not keep one.
 */
import type { AddressNames, Image } from "../../binary/image.js";
import type { PacketRule } from "../../isa/c62x/rules.js";
import type { Input } from "../../kernel/index.js";
import type { Machine } from "../../machine/machine.js";
import type { RegisterFile, Resource, Usage } from "../../machine/resources.js";
import type { Footprints } from "./footprints.js";
import type { Occupancy } from "./occupancy.js";

/** What a view may ask about the rest of the simulation. */
export interface Surroundings {
  readonly machine: Machine;
  readonly image: Image;
  /** A word of memory; undefined where there is none. */
  read(address: number): number | undefined;
  /** Whether an interrupt is still to come whose identifier has its bit in `enabled`. */
  awaitsInterrupt?(enabled: number): boolean;
}

export interface RegisterWrite {
  /** As assembly spells it, such as `$r1.2`. One register has one name. */
  readonly register: string;
  /** Steps of latency time until an operation may read it, and until a branch may. */
  readonly latency: number;
  readonly latencyToBranch: number;
}

/** An operation that the core counts: no `nop`, `xnop`, annotation or half of an immediate. */
export interface DecodedOperation {
  /** Of the syllable that `Image.lines` knows it by. */
  readonly address: number;
  /** As assembly. */
  readonly text: string;
  /** Neither holds a register that is always zero. */
  readonly reads: readonly string[];
  readonly writes: readonly RegisterWrite[];
  /** What it takes of `CoreView.resources`. */
  readonly usage: Usage;
  readonly branch?: "call" | "return" | "jump";
  /** If it has a condition: its bit in `ContextView.skipped`. */
  readonly skipBit?: number;
}

/** What a context starts in one cycle. */
export interface Instruction {
  readonly address: number;
  readonly bytes: number;
  readonly operations: readonly DecodedOperation[];
}

/** What a context does with a cycle. `commit` and `pause` are the execution cycles. */
export const Activity = {
  /** It has no lanes. */
  off: 0,
  /** The instruction at `address` takes effect, and is counted, at the end of this cycle. */
  commit: 1,
  /** A further cycle of the multi-cycle nop that committed last. */
  pause: 2,
  /** Pipeline fill, or the penalty of a branch or a trap. */
  bubble: 3,
  /** It waits on behalf of the instruction at `address`. */
  stall: 4,
} as const;
export type Activity = (typeof Activity)[keyof typeof Activity];

/** A load or store that leaves the core now. Those to its control registers do not. */
export interface DataAccess {
  readonly context: number;
  /** The address of the operation that makes it. */
  readonly operation: number;
  readonly store: boolean;
  /** A fault would not trap: a dismissible load, or a prefetch. */
  readonly dismissible: boolean;
  readonly address: number;
  readonly bytes: number;
  /** What a store writes, in the low `bytes`. */
  readonly value: number;
  /** To be asked in each later cycle, until it gives the answer. `value` is what a load read. */
  reply(): { readonly fault: boolean; readonly value: number } | undefined;
}

export interface Trap {
  readonly cause: number;
  readonly argument: number;
  /** Of the instruction that trapped. */
  readonly address: number;
  readonly handler: number;
  /** It acknowledges the interrupt whose identifier is `argument`. */
  readonly interrupt: boolean;
}

/** A trap that found no handler, and what is to blame. */
export interface FatalTrap extends Trap {
  readonly context: number;
  /** Such as "misaligned access to 0x1002". */
  readonly description: string;
  /** The address of the operation at fault, or else of its instruction. */
  readonly operation: number;
  /** Its `argument` is an address that no memory has, or to which no branch can go. */
  readonly badAddress?: "data" | "target";
  /** What went to a bad data address, where the core knows. */
  readonly access?: Pick<DataAccess, "store" | "bytes">;
  /** A likely reason that is peculiar to the family. */
  readonly hint?: string;
}

export interface InterruptPins {
  readonly request: Input;
  readonly id: Input;
  readonly acknowledge: Input;
  /** Why the core has no interrupt with an identifier. Default: it takes any. */
  readonly problemWith?: (id: number) => string | undefined;
}

/** Where a bench asks for a configuration, sees what becomes of that, and stalls the core. */
export interface SteeringPins {
  readonly request: Readonly<Record<"command" | "address" | "data", Input>>;
  readonly arrived: Input;
  readonly busy: Input;
  readonly waking: Input;
  readonly hold: Input;
}

/** One thread of execution. The first four members are read in every cycle, so they are cheap. */
export interface ContextView {
  readonly activity: Activity;
  /** Has a meaning in a `commit` and in a `stall`. */
  readonly address: number;
  /**
   * How far latency time advances at the end of this cycle: 1, or 0 where results stand still as
   * well, or `Infinity` where the core completes all that are under way.
   */
  readonly latencySteps: number;
  /** Changes whenever the same bytes would be cut into other instructions; from 0 to 31. */
  readonly decodingMode: number;

  /** In a `commit`, the operations whose conditions fail, which do not count. */
  readonly skipped?: number;
  /** The instruction at `address` has committed, although a `stall` is on its behalf. */
  readonly stallsBehind?: boolean;
  /**
   * Only where branches have delay slots: the instruction whose branch has led to the present one,
   * or -1 if none has.
   */
  readonly branchedFrom?: number;
  /** Likewise: the kind of that branch. */
  landedBy?(): DecodedOperation["branch"];

  /** It has stopped. */
  readonly done: boolean;
  /** As the instruction whose accesses leave now sees it. */
  readonly stackPointer: number;
  readonly interruptPins: InterruptPins;
  readonly footprints: Footprints;
  /** The address of the oldest instruction that has not committed, or else of the next fetch. */
  readonly pc: number;
  /** By default a general register of cluster 0, on a C62x A0 to B15; undefined if there is no such. */
  register(number: number, file?: RegisterFile, cluster?: number): number | undefined;
  /** The word at an offset of the control registers, as a load would read it; on a C62x, by number. */
  controlRegister(offset: number): number;
  /** The trap whose handler it enters now. */
  enteredTrap(): Trap | undefined;
  /** Reads an instruction back from memory. It may be slow, and must accept any bytes. */
  decode(address: number): Instruction;
  /** Its line of the pipeline view: a cell for each stage, and what executes. None while at rest. */
  pipelineRow(names: AddressNames): { stages: string[]; executing: string } | undefined;
}

/** Tells of a broken rule. The problem is put into words only the first time. */
export type HazardReport = (rule: HazardRule, address: number, problem: () => string) => void;

// prettier-ignore
export type HazardRule =
  | "early-read" | "double-write" | "write-order" | "oversubscribed"
  | PacketRule | "misaligned-access" | "misaligned-branch" | "store-conflict";

/** Holds one context to the rules of its family. */
export interface HazardChecker {
  readonly instructions: { forgetOverwritten(accesses: readonly DataAccess[]): void };
  sample(): void;
  /** Judges what has ended the run, which no sample shows. */
  conclude?(): void;
}

export interface CoreView {
  readonly contexts: readonly ContextView[];
  /** High once every started context has stopped, or a trap has found no handler. */
  readonly over: Input;
  /** Nothing runs, and only an interrupt could change that. */
  readonly asleep: boolean;
  /** The program's result, as it stands. */
  readonly result: number;
  readonly executionCycles: number;
  readonly operations: number;
  /** The configuration word; 0 for a core that has none. */
  readonly configuration: number;
  /** Only a reconfigurable core has them. */
  readonly steeringPins?: SteeringPins;
  readonly occupancy?: Occupancy;
  /** What an instruction can take too much of, without a trap to say so. */
  readonly resources: readonly Resource[];
  /** A later write to a register wins, even over an earlier one with a longer latency. */
  readonly writesLandInOrder: boolean;
  /** The heads of the pipeline view's columns. */
  readonly stageNames: readonly string[];
  /** Globs of the signals that a drawing shows by default; the first even if it never changes. */
  readonly overview: readonly string[];

  /** In the order of their contexts. It is asked in every cycle, so with none it allocates nothing. */
  accesses(): readonly DataAccess[];
  fatalTrap(): FatalTrap | undefined;
  /** For a family whose rules are not those of latencies and `resources`. */
  hazardChecker?(placeOf: (address: number) => string, report: HazardReport): HazardChecker;
  /** Texts for the signals that say more together with others than by their own value. */
  signalLabels(names: AddressNames): ReadonlyMap<Input, () => string>;
}

export const NO_ACCESSES: readonly DataAccess[] = [];

export type Counters = Readonly<Record<string, number | undefined>>;

/** What the report says about a core, worked out from the counters of a run. */
export interface CoreAccount {
  /** What operations are counted by, such as "lane", and for each its operations and issue slots. */
  readonly part: string;
  readonly parts: readonly {
    readonly name?: string;
    readonly operations: number;
    readonly slots: number;
  }[];
  /** For each context, its cycles by cause. All have the same causes in the same order. */
  readonly cycles: readonly (readonly (readonly [cause: string, cycles: number])[])[];
}
