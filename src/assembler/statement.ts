import type { Expression } from "../binary/expression.js";
import type { SectionKind } from "../binary/object-file.js";
import type { RelocationKind } from "../binary/relocation.js";
import type { Location } from "../support/errors.js";
import type { ParsedOperation } from "./operation-parser.js";

/** What the parser hands to the emitter. Every symbol in it has its final, unique name. */
export type Statement =
  /** `.generic`, which holds for the whole file. */
  | { readonly kind: "generic" }
  /** `.sversion`, which only HP's compiler writes. */
  | { readonly kind: "fromHp" }
  | { readonly kind: "label"; readonly name: string }
  /** The `.` of an expression. In an operation, it is the address of the bundle. */
  | { readonly kind: "here"; readonly name: string; readonly inOperation: boolean }
  | { readonly kind: "operation"; readonly operation: ParsedOperation }
  | { readonly kind: "endBundle" }
  /** HP's `xnop`: empty bundles behind this one. */
  | { readonly kind: "idle"; readonly count: Expression }
  | { readonly kind: "section"; readonly name: string; readonly contents: SectionKind }
  | {
      readonly kind: "value";
      readonly size: RelocationKind;
      readonly value: Expression;
      readonly count?: Expression;
    }
  | { readonly kind: "bytes"; readonly bytes: readonly number[] }
  | {
      readonly kind: "skip" | "align" | "alignToPower";
      readonly amount: Expression;
      readonly fill?: Expression;
    }
  | { readonly kind: "origin"; readonly offset: Expression }
  | {
      readonly kind: "common";
      readonly name: string;
      readonly local: boolean;
      readonly size: Expression;
      readonly align?: Expression;
    };

export interface Located {
  readonly statement: Statement;
  readonly location: Location;
}
