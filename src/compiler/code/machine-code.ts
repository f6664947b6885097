/** A function as the target's operations, first on virtual registers and in the end on real ones. */
import type { RegisterFile } from "../../machine/resources.js";
import type { Location } from "../../support/errors.js";
import { gather } from "../../support/lists.js";
import type { Access, StackSlot } from "../ir/ir.js";

export interface Register {
  readonly file: RegisterFile;
  /** Undefined for a virtual register that the scheduler has not met yet. */
  cluster: number | undefined;
  /** Undefined for a virtual register. */
  readonly number: number | undefined;
}

export const virtualRegister = (file: RegisterFile, cluster?: number): Register => ({
  file,
  cluster,
  number: undefined,
});

export const isVirtual = ({ number }: Register): boolean => number === undefined;

/** Reads as zero in every cluster, and so depends on nothing. */
export const ZERO_REGISTER: Register = { file: "general", cluster: undefined, number: 0 };

/** What passes that serve every target know about an instruction. */
export interface Opcode {
  /** A `move` stays in its cluster and file, and a `copy` goes to another cluster. */
  readonly role: "plain" | "move" | "copy" | "control";
}

/** A number, plus the address of a symbol or a block, or the place of a slot in the frame. */
export interface Immediate {
  readonly offset: number;
  readonly symbol?: string;
  readonly block?: MachineBlock;
  readonly slot?: StackSlot;
}

/** The bytes at `offset` from `base` plus `symbol`. Equal bases have equal values within a region. */
export interface MemoryReference {
  readonly store: boolean;
  readonly access: Access;
  readonly base?: object;
  readonly symbol?: string;
  readonly offset: number;
}

/** Holds if its register is set or, without `set`, clear. */
export interface Condition {
  readonly register: Register;
  readonly set: boolean;
}

/** The operation acts only if the last operand is set, or clear, and else leaves its results. */
export interface Predicate {
  readonly set: boolean;
  /** Nothing reads its results unless it acts, so their old values need not be kept. */
  readonly fresh: boolean;
}

export interface MachineOperation {
  readonly opcode: Opcode;
  results: Register[];
  operands: Register[];
  readonly immediate?: Immediate;
  readonly predicate?: Predicate;
  /** A `barrier` stays in order with every access. */
  readonly memory?: MemoryReference | "barrier";
  /** A move between a register of the blocks without a frame and one of those with it. */
  readonly keepsApart?: boolean;
  /** It belongs to the instruction `self`, and waits for the operations of those in `after`. */
  readonly order?: { readonly self: object; readonly after: readonly object[] };
  cluster?: number;
  /** Once it is in a bundle, where the assembly names one. */
  readonly unit?: string;
  readonly location: Location;
}

/** Straight code. A control operation, a call too, can only be the last. */
export interface MachineBlock {
  operations: MachineOperation[];
  /** Without a control operation that always jumps, the next block is among them. */
  successors: MachineBlock[];
  /** Estimated runs for one call of the function. */
  readonly frequency: number;
  /** The symbol under which the program takes its address. */
  readonly label?: string;
  /** Real registers that its call or return passes on. */
  passes: Register[];
  exit?: "call" | "return";
  /** The control operation that leads here, whose results may still be on their way. */
  enteredBy?: MachineOperation;
  isLoopHead?: boolean;
  /** It ends at a fence, which no access may cross. */
  fenced?: boolean;
  /** The same for all blocks of an innermost loop without calls. */
  loop?: object;
  /** It is meant to run before the frame opens. */
  frameless?: boolean;
}

export interface JumpTable {
  readonly label: string;
  readonly targets: readonly MachineBlock[];
}

export interface MachineFunction {
  readonly name: string;
  readonly location: Location;
  /** In the order of their addresses. */
  blocks: MachineBlock[];
  readonly tables: JumpTable[];
  /** Real registers that the allocator must leave alone. */
  readonly reserved: readonly Register[];
  /** It calls `setjmp`, so a value may be needed again after its last use. */
  readonly reentered: boolean;
  /** The size of its frame, once that is built; `Infinity` if it grows at run time. */
  frameBytes?: number;
}

export function machineBlock(
  frequency: number,
  { label, isLoopHead, loop, frameless }: Partial<MachineBlock> = {},
): MachineBlock {
  return {
    operations: [],
    successors: [],
    frequency,
    label,
    passes: [],
    isLoopHead,
    loop,
    frameless,
  };
}

export const operationsOf = (blocks: readonly MachineBlock[]): MachineOperation[] =>
  gather(blocks, ({ operations }) => operations);

export function controlOf({ operations }: MachineBlock): MachineOperation | undefined {
  const last = operations.at(-1);
  return last?.opcode.role === "control" ? last : undefined;
}

/** An empty block that runs in the same loop and frame as another. */
export const blockBehind = (
  { loop, frameless, frequency }: MachineBlock,
  runs = frequency,
): MachineBlock => machineBlock(runs, { loop, frameless });

/** Makes one block of two. Requires: `block` falls into `next`, and nothing else leads there. */
export function absorb(block: MachineBlock, next: MachineBlock): void {
  const { operations, successors, passes, exit, fenced } = next;
  Object.assign(block, { successors, passes, exit, fenced });
  block.operations = block.operations.concat(operations);
}

/** Adds an operation at the end of a block, but before its branch. */
export function appendTo(block: MachineBlock, operation: MachineOperation): void {
  block.operations.splice(block.operations.length - +!!controlOf(block), 0, operation);
}

/** What an operation needs from before it. One that may not act needs the old value of its results. */
export function inputsOf({ operands, results, predicate }: MachineOperation): Register[] {
  return predicate && !predicate.fresh ? [...operands, ...results] : operands;
}

export const opposite = ({ register, set }: Condition): Condition => ({ register, set: !set });

export const conditionOf = ({ operands, predicate }: MachineOperation): Condition | undefined =>
  predicate && { register: operands[operands.length - 1], set: predicate.set };

/** Requires: it has no predicate yet. */
export function under(
  { register, set }: Condition,
  operation: MachineOperation,
  { fresh } = { fresh: false },
): MachineOperation {
  return { ...operation, operands: [...operation.operands, register], predicate: { set, fresh } };
}

export const unconditional = (operation: MachineOperation): MachineOperation => ({
  ...operation,
  operands: operation.operands.slice(0, -1),
  predicate: undefined,
});

/** Whether removing it changes nothing but its results. */
export function isEffectFree({ opcode, memory, results }: MachineOperation): boolean {
  if (opcode.role === "control" || results.length === 0 || !results.every(isVirtual)) return false;
  return memory === undefined || (memory !== "barrier" && !memory.access.volatile);
}

export function renameRegisters(code: MachineFunction, rename: (old: Register) => Register): void {
  for (const block of code.blocks) {
    for (const operation of block.operations) {
      operation.results = operation.results.map(rename);
      operation.operands = operation.operands.map(rename);
    }
    block.operations = block.operations.filter(
      ({ opcode, results, operands }) => opcode.role !== "move" || results[0] !== operands[0],
    );
  }
}
