import type { Expression } from "../../binary/expression.js";
import type { UnitKind } from "../../isa/c62x/forms.js";
import type { AddressOperand, Condition, ControlOperand } from "../../isa/c62x/instruction.js";
import type { RegisterOperand } from "../../isa/c62x/instruction.js";
import { withRule, type Rule } from "../../isa/c62x/rules.js";
import { InputError } from "../../support/errors.js";
import type { DataStatement, Label } from "../statement.js";

export interface WrittenValue {
  readonly kind: "value";
  readonly expression: Expression;
  /** `$dpr_byte` and its kin: the offset from B14, in units of this many bytes. */
  readonly near?: 1 | 2 | 4;
}

export interface WrittenAddress extends Omit<AddressOperand, "offset"> {
  readonly offset: RegisterOperand | WrittenValue;
  /** The offset is in parentheses. */
  readonly inBytes: boolean;
}

export type WrittenOperand = RegisterOperand | ControlOperand | WrittenValue | WrittenAddress;

/** As much of `.D1T2` or `.L1X` as the source gives. */
export interface WrittenUnit {
  readonly kind?: UnitKind;
  readonly side?: number;
  readonly crosses?: boolean;
  readonly dataSide?: number;
}

export interface WrittenInstruction {
  /** In capitals. */
  readonly mnemonic: string;
  readonly unit: WrittenUnit;
  readonly operands: readonly WrittenOperand[];
  readonly condition?: Condition;
  /** It has `||`. */
  readonly joins: boolean;
  /** The symbols that stand for its own address. */
  readonly here: readonly string[];
}

export type C62xStatement =
  | DataStatement
  | Label
  /** The `.` of a directive. */
  | { readonly kind: "here"; readonly name: string }
  | { readonly kind: "leb128"; readonly value: Expression; readonly signed: boolean }
  | { readonly kind: "instruction"; readonly instruction: WrittenInstruction };

export const breaking = (rule: Rule, problem: string): InputError =>
  new InputError(withRule(problem, rule));
