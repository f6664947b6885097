import type { RegisterFile, Resource, Usage } from "../../machine/resources.js";
import type { Location } from "../../support/errors.js";
import type { MachineBlock, MachineFunction, MachineOperation } from "../code/machine-code.js";
import type { Register } from "../code/machine-code.js";
import type { IrFunction, StackSlot } from "../ir/ir.js";
import type { Variable } from "../ir/module.js";

/** One way to issue an operation: the cluster, and the units that it takes. */
export interface Alternative {
  readonly cluster: number;
  readonly usage: Usage;
  /** Where it stands in the bundle, from left to right. */
  readonly position: number;
  /** A narrow context starts a generic bundle in steps; this is its own. Else it is 0. */
  readonly step: number;
  /**
   * For each operand, the cluster that the unit reads it from; none for one that it finds anywhere.
   * Default: all from its own.
   */
  readonly sources?: readonly (number | undefined)[];
  /** For each result, the cluster that it goes to. Default: its own. */
  readonly targets?: readonly number[];
  /**
   * Its delay slots. A branch is placed in the last cycle before it takes effect, but issues, and
   * so takes its unit and reads its operands, this many cycles earlier.
   */
  readonly lead?: number;
}

export interface Route {
  readonly usage: Usage;
  readonly latency: number;
}

/** All that a scheduler knows about a machine, beside the alternatives in its graph. */
export interface Datapath {
  readonly resources: readonly Resource[];
  readonly clusters: number;
  /** The clusters that can keep a register from one block to the next. */
  readonly homes: readonly number[];
  /** Units can read operands from other clusters. */
  readonly snoops?: boolean;
  /** What it takes to copy a general register; undefined if there is no way. */
  route(from: number, to: number): Route | undefined;
  /** The registers that values may take. */
  registerCount(file: RegisterFile, cluster: number): number;
}

export interface RegisterBank {
  /** Those that a call may overwrite. */
  readonly scratch: readonly Register[];
  /** How many of those, at the end, also carry arguments. */
  readonly dedicated: number;
  readonly preserved: readonly Register[];
  /** The accesses to a spilled value that are as dear as saving and restoring one of those. */
  readonly preservingCost: number;
}

/** What the passes on IR ask about a machine. */
export interface Features {
  readonly bigEndian: boolean;
  /** Of a cluster. */
  readonly width: number;
  readonly clusters: number;
  /** What all clusters can start in one cycle. */
  readonly slots: number;
  readonly memoryUnits: number;
  readonly multipliers: number;
  /** The general registers of cluster 0 that values may take. */
  readonly registers: number;
  /** In cluster 0. That of a `branch` runs from its comparison. */
  readonly latencies: Readonly<Record<"alu" | "multiply" | "load" | "branch", number>>;
  /** The fewest cycles from one branch to the next. */
  readonly branchInterval: number;
  /** Any operation can depend on a condition. */
  readonly predicates: boolean;
  /** An access can add a symbol, or any number, to its base. */
  readonly longDisplacements: boolean;
  /** An immediate is short from minus this up to below it. */
  readonly shortReach: number;
  readonly longImmediatesTakeSlots: boolean;
  readonly dismissibleLoads: boolean;
  readonly cacheHints: boolean;
  /** The data cache, if there is one and a way to prefetch into it. */
  readonly cache?: CacheShape;
}

export interface CacheShape {
  readonly lineBytes: number;
  readonly missPenalty: number;
}

/** Where a spilled register waits: in the frame, or in a general register. */
export type Refuge = StackSlot | Register;

export interface SpillSite {
  readonly location: Location;
  /** Gives a general register that is free for a moment. */
  temporary(cluster: number): Register;
}

/** The operations of a block by cycle. */
export type Bundles = readonly (readonly MachineOperation[])[];

export type Labeller = (block: MachineBlock) => string;

export interface ScheduledFunction {
  readonly code: MachineFunction;
  readonly bundles: ReadonlyMap<MachineBlock, Bundles>;
}

/** Which variables lie within reach of a base register that is always set. */
export interface NearData {
  holds(symbol: string, offset: number, bytes: number): boolean;
}

/** How hard to save registers, at the price of more operations or less overlap. */
export interface Thrift {
  /** Short constants are made for each use, and loops keep neither constants nor replicas. */
  readonly remakes: boolean;
  /** The general registers of each cluster that a schedule leaves free. */
  readonly spare: number;
}

export interface Choices {
  readonly near: NearData;
  readonly thrift: Thrift;
}

/** Where the assemblers of the targets differ, apart from instructions. */
export interface Syntax {
  readonly comment: string;
  /** The directive for two bytes. */
  readonly half: string;
  /** The section of jump tables. */
  readonly tables: string;
  align(bytes: number): string;
  sectionOf(name: string, variable: Variable, { near }: { near: boolean }): string;
}

/** An instruction set on one machine. Everything else in the compiler serves every target. */
export interface Target {
  readonly features: Features;
  readonly datapath: Datapath;
  readonly syntax: Syntax;
  /** The most bytes of near data: of one variable, and of one source file. */
  readonly nearBytes?: { readonly variable: number; readonly file: number };
  /** What code from other compilers takes the alignment of a global array to be. */
  readonly arrayAlign?: number;
  /** What to try in turn on a function that spills. The first that is no faster ends the search. */
  readonly thrifts?: readonly Thrift[];
  /** A file whose calls may need more stack than this tells the linker. */
  readonly shallowStack?: number;
  /** Cycles from a read of a register to the first write that may follow. */
  readonly overwriteDistance: number;
  /** A jump to a multiple of this many bytes is faster than to any other; else undefined. */
  readonly loopAlignment: number | undefined;
  /** For a generic binary: whether, in one bundle, `first` may be in an earlier step than `second`. */
  readonly mayLead?: (first: MachineOperation, second: MachineOperation) => boolean;

  bank(file: RegisterFile, cluster: number): RegisterBank;
  /** Throws an `InputError` if the machine lacks the unit. */
  alternatives(operation: MachineOperation): readonly Alternative[];
  /** By the cluster of the writer, with the reader's `lead`. Without one, until all may read it. */
  latencies(
    writer: MachineOperation,
    result: Register,
    reader?: MachineOperation,
  ): readonly number[];

  /** Leaves only calls, parameters and results that are words in registers. */
  lowerCalls(body: IrFunction): void;
  /** Where the words of wide arguments do not simply follow each other: lays them out, in all calls. */
  placeArguments?(body: IrFunction): void;
  select(body: IrFunction, choices: Choices): MachineFunction;
  /** The same load, but one that cannot fault. Only with `features.dismissibleLoads`. */
  dismissible?(load: MachineOperation): MachineOperation;
  jump(to: MachineBlock, location: Location): MachineOperation;
  /** Within a cluster or, for a general register, between two. */
  move(to: Register, from: Register, location: Location): MachineOperation;
  save(
    register: Register,
    refuge: Refuge,
    site: SpillSite,
    code: MachineFunction,
  ): MachineOperation[];
  restore(
    register: Register,
    refuge: Refuge,
    site: SpillSite,
    code: MachineFunction,
  ): MachineOperation[];
  /** Adds prologue and epilogues, turns slots into offsets, and leaves only real instructions. */
  buildFrame(code: MachineFunction): void;
  /** Where the assembly names units: the operations of one bundle, each with its own. */
  assignUnits?(
    bundle: readonly MachineOperation[],
    ways: readonly Alternative[],
  ): MachineOperation[];

  /** The routines that C cannot express, on real registers. */
  routine(name: string): MachineFunction | undefined;
  unitOf(operation: MachineOperation): string;
  printOperation(operation: MachineOperation, labelOf: Labeller): string;
  /** The lines of one bundle, and of the empty ones behind it. */
  printBundle(operations: readonly string[], idle: number): string[];
}
