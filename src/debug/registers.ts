/** The registers of a context, by the names that a user may give them. */
import type { RegisterFile } from "../machine/resources.js";
import type { ContextView } from "../simulation/cores/core-view.js";

export interface NamedRegister {
  /** As assembly spells it. */
  readonly name: string;
  /** A `link` holds an address of code. A `long` has 40 bits. */
  readonly kind: RegisterFile | "long" | "control" | "pc";
  /** Unsigned. */
  read(context: ContextView): number;
  /** What its value alone does not show. */
  remark?(context: ContextView): string | undefined;
}

/** A result that has not reached its register. */
export interface PendingResult {
  readonly register: string;
  /** Until an instruction can read it, without stalls. */
  readonly cycles: number;
}

/** The registers of one instruction set. */
export interface RegisterSet {
  /** A general register, for messages. */
  readonly example: string;
  /** Rows of `help values`. */
  readonly help: readonly (readonly [forms: string, meaning: string])[];
  /** The files that `listed` holds completely, in words. */
  readonly files: string;
  /** The names that a misspelt one may stand for. */
  readonly names: readonly string[];
  /** Those that `registers` shows. */
  listed(): NamedRegister[];
  /** Undefined if the text looks like no register. */
  named(text: string): NamedRegister | undefined;
  /** Only where code may read the old value meanwhile. */
  pending?(): PendingResult[];
}

/** A context that enters a handler, or has none, is still at the instruction that trapped. */
export const pcOf = (context: ContextView): number => context.enteredTrap()?.address ?? context.pc;

export const PC: NamedRegister = { name: "$pc", kind: "pc", read: pcOf };
