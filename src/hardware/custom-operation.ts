/** The meaning of `asm,N` as a JavaScript function. */
import { CUSTOM_NUMBERS, MAX_CUSTOM_RESULTS } from "../isa/vex/custom.js";
import { InputError } from "../support/errors.js";
import type { ComponentType } from "./component-type.js";

const MAX_STATE_WORDS = 1 << 20;

export interface CustomOperation {
  /** N, from 0 to 127. */
  readonly number: number;
  /** Limits it to uses with so many results, so that another definition can serve the others. */
  readonly results?: number;
  /** The words of `this.state`, which start as 0. Snapshots hold these, and no variable of the module. */
  readonly state?: number;
  /** Gets the sources as signed words. Gives one result as a number, and several as a list. */
  evaluate(this: { readonly state: Int32Array }, ...sources: number[]): unknown;
}

/** What a user adds to the simulator. */
export type Plugin = ComponentType | CustomOperation;

export const isOperation = (plugin: Plugin): plugin is CustomOperation => "evaluate" in plugin;

/** Checks a definition, and gives it its type. */
export function defineOperation(operation: CustomOperation): CustomOperation {
  const { number, results = 0, state = 0, evaluate } = operation as Partial<CustomOperation>;
  const limits = [
    ["number", number, CUSTOM_NUMBERS - 1],
    ["results", results, MAX_CUSTOM_RESULTS],
    ["state", state, MAX_STATE_WORDS],
  ] as const;
  for (const [key, value = NaN, most] of limits) {
    if (Number.isInteger(value) && value >= 0 && value <= most) continue;
    throw new InputError(`an operation's "${key}" must be a whole number from 0 to ${most}`);
  }
  if (typeof evaluate === "function") return operation;
  throw new InputError(`operation ${number} needs a function "evaluate"`);
}
