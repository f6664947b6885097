/**
 * The compiler's IR: SSA over bit patterns. A value has a width and no type, since the opcode says
 * whether it means an integer, a float or an address.
 */
import type { Location } from "../../support/errors.js";
import type { PureOpcode } from "./opcodes.js";

export const WORD_BITS = 32;
export const WORD_BYTES = 4;

export interface Constant {
  readonly op: "constant";
  readonly bits: number;
  /** Unsigned. */
  readonly value: bigint;
  /** The low 32 bits, as an int32. */
  readonly word: number;
}

export interface SymbolAddress {
  readonly op: "symbol";
  readonly bits: typeof WORD_BITS;
  readonly name: string;
  readonly offset: number;
}

/** Room in a function's frame. The argument areas lie where the calling convention puts them. */
export interface StackSlot {
  readonly role: "local" | "spill" | "incoming" | "outgoing";
  readonly size: number;
  readonly align: number;
}

export interface SlotAddress {
  readonly op: "slot";
  readonly bits: typeof WORD_BITS;
  readonly slot: StackSlot;
  readonly offset: number;
}

/** Marks an address that stands for an aggregate: a copy to pass, or the place for a result. */
export interface Aggregate {
  readonly role: "argument" | "result";
  readonly size: number;
  readonly align: number;
}

export interface Parameter {
  readonly op: "parameter";
  readonly id: number;
  readonly bits: number;
  readonly aggregate?: Aggregate;
}

/**
 * What an address points into. Two of these are apart, unless one is a `parameter` and the other
 * a `parameter` or a `global`. Nothing writes to a `constant`.
 */
export interface MemoryObject {
  readonly kind: "global" | "constant" | "private" | "parameter";
}

/** What is known about the memory that a load or a store touches. */
export interface Aliasing {
  object?: MemoryObject;
  /** The C type as a path from `char`. Two types are apart unless one starts with the other. */
  readonly type?: string;
  /** What inlining left of `restrict`: the scopes that it is in, and those that it avoids. */
  readonly scopes?: readonly AliasScope[];
  readonly avoids?: readonly AliasScope[];
  /** Under `#pragma ivdep`: two accesses with the same mark are apart unless they plainly overlap. */
  readonly independentIn?: object;
}

export interface AliasScope {
  readonly name: string;
  readonly domain: string;
}

/** What the cache pragmas say of an access. It never changes a result. */
export interface CacheHints {
  readonly locality?: "stream" | "lock";
  /** How many cache lines ahead to prefetch. */
  readonly prefetchLines?: number;
}

export interface Access {
  readonly bytes: number;
  readonly align: number;
  readonly volatile: boolean;
  readonly aliasing: Aliasing;
  readonly hints?: CacheHints;
}

interface Node<Op> {
  readonly op: Op;
  readonly id: number;
  /** 0 if it has no value. */
  readonly bits: number;
  args: Value[];
  readonly location: Location;
}

export type Pure = Node<PureOpcode>;

/** Of the address in `args`. A `dismissible` one gives 0 where another would fault. */
export interface Load extends Node<"load"> {
  readonly access: Access;
  readonly signed: boolean;
  dismissible: boolean;
}

/** `args`: the address and the value. */
export interface Store extends Node<"store"> {
  readonly access: Access;
}

/** `args`: the destination, the source or the byte, and the size. Only a `move` may overlap. */
export interface Bulk extends Node<"copy" | "move" | "fill"> {
  readonly align: number;
  readonly volatile: boolean;
}

export interface CallShape {
  /** The widths of its results. */
  readonly results: readonly number[];
  /** By the position of the argument. */
  readonly aggregates?: readonly (Aggregate | undefined)[];
  /** The number of arguments before `...`. */
  readonly fixed?: number;
  readonly returnsTwice?: boolean;
}

/** `args`: the callee and its arguments, each of 32 or 64 bits. */
export interface Call extends Node<"call">, CallShape {}

/** A user's operation on the words in `args`, whose results depend on nothing else. */
export interface Custom extends Node<"custom"> {
  readonly number: number;
  readonly results: readonly number[];
}

/** One result of the call or custom operation in `args`, which it directly follows. */
export interface Result extends Node<"result"> {
  readonly index: number;
}

/** `args[n]` where control came from `from[n]`. Each predecessor is there once. */
export interface Phi extends Node<"phi"> {
  from: Block[];
}

/** `allocate` takes a size, and `restoreStack` what `saveStack` gave. */
export type StackOperation = Node<"allocate" | "saveStack" | "restoreStack" | "variadicArguments">;

/** No access moves past it. */
export type Fence = Node<"fence">;

/** Asks the cache for the line at the address in `args`, which need not be in memory. */
export interface Prefetch extends Node<"prefetch"> {
  readonly access: Access;
}

export type Instruction =
  Pure | Load | Store | Prefetch | Bulk | Call | Custom | Result | Phi | StackOperation | Fence;
export type Value = Instruction | Constant | SymbolAddress | SlotAddress | Parameter;

/**
 * A `branch` goes to its first target unless its argument is zero. A `switch` goes to target n + 1
 * for case n, and otherwise to the first. A `table` goes to the target that its argument numbers,
 * and an `indirect` to the one whose address that is.
 */
export interface Terminator {
  readonly op: "jump" | "branch" | "switch" | "table" | "indirect" | "return" | "unreachable";
  args: Value[];
  targets: Block[];
  readonly cases?: readonly bigint[];
  /** Of a branch's first target, where the source or a profile says. */
  readonly probability?: number;
  /** How often a profile saw a `switch` go to each of its targets. */
  readonly counts?: readonly number[];
  readonly location: Location;
}

/** What pragmas say of a loop. */
export interface LoopHints {
  /** Copies of the body; 1 forbids unrolling. */
  readonly unroll?: number;
  /** The unrolled loop runs a multiple of this many iterations, and another loop the rest. */
  readonly precondition?: number;
  /** An estimate of the iterations. */
  readonly trips?: number;
  /** It runs only the iterations that an unrolled loop leaves over. */
  readonly isRest?: boolean;
}

export interface Block {
  /** Phis come first. */
  instructions: Instruction[];
  end: Terminator;
  /** The symbol under which the program takes its address. */
  readonly label?: string;
  /** Of the loop whose header it is. */
  loop?: LoopHints;
  /** The names of the alias scopes that begin here, anew on each pass. */
  declares?: string[];
}

/** Marks a function whose instructions are the subject of an experiment, such as a graph's nodes. */
export interface Verbatim {
  /** Those whose results an instruction waits for without using them. Each of those is a key too. */
  readonly waits: ReadonlyMap<Instruction, readonly Instruction[]>;
}

export interface IrFunction {
  readonly name: string;
  readonly location: Location;
  parameters: Parameter[];
  /** Its parameters end in `...`. */
  readonly variadic?: boolean;
  /** It has only words, and nothing may fold, merge, move or copy its instructions. */
  readonly verbatim?: Verbatim;
  /** How often a profile saw it called. */
  calls?: number;
  /** For each alias scope, the number of loops around its beginning. */
  scopeDepths?: ReadonlyMap<string, number>;
  /** No block needs the frame but this one and those that it leads to. Default: the first. */
  frameOpensAt?: Block;
  /** All are reachable, and each comes after those that dominate it. The first has no phis. */
  blocks: Block[];
}

let lastId = 0;

/** Only the order of ids may matter, since they run on from one compilation to the next. */
export const nextId = (): number => ++lastId;

export function constant(bits: number, value: bigint | number): Constant {
  const unsigned = BigInt.asUintN(bits, BigInt(value));
  const word = typeof value === "number" && bits === WORD_BITS ? value | 0 : undefined;
  return {
    op: "constant",
    bits,
    value: unsigned,
    word: word ?? Number(BigInt.asIntN(32, unsigned)),
  };
}

export const word = (value: number): Constant => constant(WORD_BITS, value);

export const ZERO = word(0);

/** A word that nobody reads, such as the padding between two arguments. */
export const UNUSED = word(0);

export const symbol = (name: string, offset = 0): SymbolAddress => ({
  op: "symbol",
  bits: WORD_BITS,
  name,
  offset,
});

export const slotAddress = (slot: StackSlot, offset = 0): SlotAddress => ({
  op: "slot",
  bits: WORD_BITS,
  slot,
  offset,
});

export const parameter = (bits: number, aggregate?: Aggregate): Parameter => ({
  op: "parameter",
  id: nextId(),
  bits,
  aggregate,
});

export const isInstruction = (value: Value): value is Instruction => "args" in value;

/** The value as an int32, if it is a constant. */
export const wordOf = (value: Value): number | undefined =>
  value.op === "constant" ? value.word : undefined;

export function same(a: Value, b: Value): boolean {
  if (a.op === "constant") return b.op === "constant" && a.value === b.value;
  if (a.op === "symbol") return b.op === "symbol" && a.name === b.name && a.offset === b.offset;
  if (a.op === "slot") return b.op === "slot" && a.slot === b.slot && a.offset === b.offset;
  return a === b;
}

/** An access of which nothing is known but its size and alignment. */
export const plainAccess = (bytes: number, align = bytes): Access => ({
  bytes,
  align,
  volatile: false,
  aliasing: {},
});
