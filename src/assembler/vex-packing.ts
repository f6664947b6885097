/** Lays out the instructions of a `vex` core. */
import { toInt32, type Expression } from "../binary/expression.js";
import { isLongByDefault } from "../isa/vex/clustered-print.js";
import { encodeInstruction, MAX_INSTRUCTION_WORDS } from "../isa/vex/clustered.js";
import { fitsSigned } from "../isa/vex/encoding.js";
import { InputError, locating, type Location } from "../support/errors.js";
import type { ParsedOperation } from "./operation-parser.js";
import type { Bundle, Packing, Syllable } from "./packing.js";
import type { SymbolTable } from "./symbol-table.js";

export class VexPacking implements Packing {
  readonly align = 1;
  readonly longestPadding = 1;
  /** HP's simulator loads each file at the start of a cache line. */
  readonly hpTextAlign = 64;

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
    return words.map(({ word, of, part, source }) => {
      const location = of?.location ?? start;
      const expression = source === undefined ? of?.number?.expression : of?.expressions?.[source];
      if (!expression || !part) return { word, number: undefined, location };
      const own = of?.number?.field ?? "imm";
      const whole = own === "target" ? "wordTarget" : own;
      const field = part === "whole" ? whole : part === "high" ? "high" : "imm";
      return { word, number: { field, expression }, location };
    });
  }

  #sized(operation: ParsedOperation): ParsedOperation {
    const { form, number, location, long, custom, expressions = [] } = operation;
    if (custom) {
      const sources = custom.sources.map((source, index) => {
        const expression = expressions[index];
        if (!expression) return source;
        const value = this.#known(expression, location);
        return {
          value: value ?? 0,
          long: long || value === undefined || !fitsSigned(value, "imm"),
        };
      });
      return { ...operation, custom: { ...custom, sources } };
    }
    if (!number || long) return operation;
    const needsLimmh = isLongByDefault(form, this.#known(number.expression, location));
    return needsLimmh ? { ...operation, long: true } : operation;
  }

  #known(expression: Expression, location: Location): number | undefined {
    const value = locating(location, () => this.symbols.constant(expression));
    return value === undefined ? undefined : toInt32(value);
  }
}
