/** What one source file defines. */
import type { Location } from "../../support/errors.js";
import type { IrFunction, SymbolAddress } from "./ir.js";

export type Linkage = "local" | "global" | "weak" | "common";

/** A piece of a variable's first value. An `integer` has 1, 2, 4 or 8 bytes. */
export type Datum =
  | { readonly kind: "zeros"; readonly size: number }
  | { readonly kind: "bytes"; readonly size: number; readonly bytes: Uint8Array }
  | { readonly kind: "integer"; readonly size: number; readonly value: bigint }
  | {
      readonly kind: "address";
      readonly size: number;
      readonly address: SymbolAddress;
      /** For the distance between two labels. */
      readonly minus?: string;
    };

export interface Variable {
  readonly kind: "variable";
  readonly size: number;
  readonly align: number;
  readonly constant: boolean;
  readonly contents: readonly Datum[];
  readonly location: Location;
}

export type Contents =
  | Variable
  | { readonly kind: "function"; readonly body: IrFunction }
  | { readonly kind: "alias"; readonly target: SymbolAddress };

export interface Definition {
  readonly name: string;
  readonly linkage: Linkage;
  /** Reads it afresh, so what is never used is never parsed, and passes may change it in place. */
  read(): Contents;
}

/** A function that runs before or after `main`. Lower priorities come first. */
export interface Hook {
  readonly when: "init" | "fini";
  readonly priority: number;
  readonly name: string;
}

export interface Module {
  /** The source file. */
  readonly name: string;
  readonly bigEndian: boolean;
  readonly definitions: ReadonlyMap<string, Definition>;
  /** Symbols that are 0 if nothing defines them. */
  readonly optional: ReadonlySet<string>;
  readonly hooks: readonly Hook[];
}
