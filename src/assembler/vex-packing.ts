/** Lays out the instructions of a `vex` core. */
import { toInt32 } from "../binary/expression.js";
import { isLongByDefault } from "../isa/vex/clustered-print.js";
import { encodeInstruction, MAX_INSTRUCTION_WORDS } from "../isa/vex/clustered.js";
import { InputError, locating } from "../support/errors.js";
import type { ParsedOperation } from "./operation-parser.js";
import type { Bundle, Packing, Syllable } from "./packing.js";
import type { SymbolTable } from "./symbol-table.js";

export class VexPacking implements Packing {
  readonly align = 1;
  readonly longestPadding = 1;

  constructor(private readonly symbols: SymbolTable) {}

  continues(): boolean {
    return false;
  }

  pack({ operations, idle, location: end }: Bundle): Syllable[] {
    const working = operations.filter(({ form }) => form.operation.unit !== "none");
    const start = operations.at(0)?.location ?? end;
    const words = encodeInstruction(
      working.map((operation) => this.#sized(operation)),
      idle,
    );
    if (words.length > MAX_INSTRUCTION_WORDS) {
      const problem = `the bundle has ${words.length} syllables, but the limit is ${MAX_INSTRUCTION_WORDS}; split it with ;;`;
      throw new InputError(problem, start);
    }
    return words.map(({ word, of, part }) => {
      const location = of?.location ?? start;
      if (!of?.number || !part) return { word, number: undefined, location };
      const { field: own, expression } = of.number;
      const whole = own === "target" ? "wordTarget" : own;
      const field = part === "whole" ? whole : part === "high" ? "high" : "imm";
      return { word, number: { field, expression }, location };
    });
  }

  #sized(operation: ParsedOperation): ParsedOperation {
    const { form, number, location, long } = operation;
    if (!number || long) return operation;
    const value = locating(location, () => this.symbols.constant(number.expression));
    const needsLimmh = isLongByDefault(form, value === undefined ? undefined : toInt32(value));
    return needsLimmh ? { ...operation, long: true } : operation;
  }
}
