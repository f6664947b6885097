import { extract, FIELDS } from "../isa/vex/encoding.js";
import type { ParsedOperation } from "./operation-parser.js";

/** Whether `reader` reads what `writer` overwrites. `$r0.0` never changes. */
function readsResultOf(reader: ParsedOperation, writer: ParsedOperation): boolean {
  const { operands, results } = reader.form;
  for (let result = 0; result < writer.form.results; result++) {
    const written = writer.form.operands[result];
    const { kind } = FIELDS[written];
    const index = extract(writer.word, written);
    if (kind === "number" || (kind === "general" && index === 0)) continue;
    for (let source = results; source < operands.length; source++) {
      const read = operands[source];
      if (FIELDS[read].kind === kind && extract(reader.word, read) === index) return true;
    }
  }
  return false;
}

/** For each operation, the earlier ones that read what it overwrites. A branch is always last. */
export function earlierReaders(operations: readonly ParsedOperation[]): number[][] {
  return operations.map((writer, position) => {
    const readers: number[] = [];
    for (let earlier = 0; earlier < position; earlier++) {
      const reader = operations[earlier];
      if (reader.form.operation.unit !== "branch" && readsResultOf(reader, writer))
        readers.push(earlier);
    }
    return readers;
  });
}
