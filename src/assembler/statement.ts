import type { Expression } from "../binary/expression.js";
import type { SectionKind } from "../binary/object-file.js";
import type { RelocationKind } from "../binary/relocation.js";
import type { Location } from "../support/errors.js";
import type { ParsedOperation } from "./operation-parser.js";

export interface Label {
  readonly kind: "label";
  readonly name: string;
}

export interface Padding {
  readonly kind: "skip" | "align" | "alignToPower";
  readonly amount: Expression;
  readonly fill?: Expression;
}

/** What directives hand to the emitter of any family. Every symbol has its final, unique name. */
export type DataStatement =
  | { readonly kind: "section"; readonly name: string; readonly contents: SectionKind }
  | {
      readonly kind: "value";
      readonly size: RelocationKind;
      readonly value: Expression;
      readonly count?: Expression;
    }
  | { readonly kind: "bytes"; readonly bytes: readonly number[] }
  | Padding
  | { readonly kind: "origin"; readonly offset: Expression }
  | {
      readonly kind: "common";
      readonly name: string;
      readonly local: boolean;
      readonly size: Expression;
      readonly align?: Expression;
      /** Where a local one lies. Default: `.bss`. */
      readonly section?: string;
    };

/** What the parser of VEX hands to its emitter. */
export type Statement =
  | DataStatement
  /** `.generic`, which holds for the whole file. */
  | { readonly kind: "generic" }
  /** `.sversion`, which only HP's compiler writes. */
  | { readonly kind: "fromHp" }
  | Label
  /** The `.` of an expression. In an operation, it is the address of the bundle. */
  | { readonly kind: "here"; readonly name: string; readonly inOperation: boolean }
  | { readonly kind: "operation"; readonly operation: ParsedOperation }
  | { readonly kind: "endBundle" }
  /** HP's `xnop`: empty bundles behind this one. */
  | { readonly kind: "idle"; readonly count: Expression };

export interface Located<Kind = Statement> {
  readonly statement: Kind;
  readonly location: Location;
}
