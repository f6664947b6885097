import { extract, FIELDS, type FieldName } from "../isa/vex/encoding.js";
import type { ParsedOperation } from "./operation-parser.js";

/** The registers that an operation names, without `$r0.0`, which never changes. */
function registersOf({ form, word }: ParsedOperation): { read: string[]; written: string[] } {
  const { operands, results } = form;
  const named = (fields: readonly FieldName[]): string[] =>
    fields
      .filter((field) => FIELDS[field].kind !== "number")
      .map((field) => `${FIELDS[field].kind} ${extract(word, field)}`)
      .filter((name) => name !== "general 0");
  return { read: named(operands.slice(results)), written: named(operands.slice(0, results)) };
}

/** For each operation, the earlier ones that read what it overwrites. A branch is always last. */
export function earlierReaders(operations: readonly ParsedOperation[]): number[][] {
  const uses = operations.map(registersOf);
  return uses.map(({ written }, writer) =>
    [...uses.keys()].filter(
      (reader) =>
        reader < writer &&
        operations[reader].form.operation.unit !== "branch" &&
        uses[reader].read.some((name) => written.includes(name)),
    ),
  );
}
