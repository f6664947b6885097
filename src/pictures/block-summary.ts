import type { Image } from "../binary/image.js";
import { plural } from "../support/text.js";
import type { ShownInstruction, ShownOperation } from "./shown-code.js";
import type { BasicBlock, Routine } from "./routines.js";

export const operationsOf = (instructions: readonly ShownInstruction[]): ShownOperation[] =>
  instructions.flatMap(({ operations }) => operations.filter(({ extension }) => !extension));

export const allOperationsOf = (routines: readonly Routine[]): ShownOperation[] =>
  routines.flatMap(({ blocks }) =>
    blocks.flatMap(({ instructions }) => operationsOf(instructions)),
  );

/** The lines that operations come from, in the file that most of them do, such as `12–15`. */
export function linesOf(operations: readonly ShownOperation[], { lines }: Image): string {
  const files = new Map<string, number[]>();
  for (const { file, line } of operations.flatMap(({ address }) => lines.get(address) ?? [])) {
    if (!files.has(file)) files.set(file, []);
    if (line !== undefined) files.get(file)?.push(line);
  }
  const numbers = [...files.values()].sort((a, b) => b.length - a.length).at(0) ?? [];
  if (numbers.length === 0) return "";
  const [first, last] = [Math.min(...numbers), Math.max(...numbers)];
  return first === last ? String(first) : `${first}–${last}`;
}

export function summaryOf({ instructions }: BasicBlock, image: Image): string {
  const cycles = instructions.reduce((sum, { idle }) => sum + 1 + idle, 0);
  const operations = operationsOf(instructions);
  const lines = linesOf(operations, image);
  const parts = [plural(cycles, "cycle"), plural(operations.length, "operation")];
  return [...parts, ...(lines ? [`line${lines.includes("–") ? "s" : ""} ${lines}`] : [])].join(
    " · ",
  );
}

export const namesOf = (routines: readonly Routine[]): string =>
  routines.length > 3
    ? `${routines.length} functions`
    : routines.map(({ name }) => name).join(", ");
