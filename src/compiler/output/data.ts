import type { Datum, Variable } from "../ir/module.js";
import type { Syntax } from "../targets/target.js";
import { printAddress, printName, printString } from "./names.js";

const DIRECTIVES: Readonly<Partial<Record<number, string>>> = {
  1: ".byte",
  4: ".word",
  8: ".quad",
};
const [VALUES_ON_A_LINE, BYTES_ON_A_LINE] = [8, 64];

export const isAllZero = ({ contents }: Variable): boolean =>
  contents.every(({ kind }) => kind === "zeros");

function printValue(datum: Datum & { kind: "integer" | "address" }): string {
  if (datum.kind === "integer") return String(BigInt.asIntN(8 * datum.size, datum.value));
  const address = printAddress(datum.address.name, datum.address.offset);
  return datum.minus === undefined ? address : `${address} - ${printName(datum.minus)}`;
}

/** The directives that hold a variable's first value. */
export function printContents(contents: readonly Datum[], { half }: Syntax): string[] {
  const lines: string[] = [];
  let run = { size: 0, count: 0 };
  for (const datum of contents) {
    if (datum.kind === "integer" || datum.kind === "address") {
      const continues = run.size === datum.size && run.count++ < VALUES_ON_A_LINE;
      if (continues) lines[lines.length - 1] += `, ${printValue(datum)}`;
      else lines.push(`${DIRECTIVES[datum.size] ?? half} ${printValue(datum)}`);
      if (!continues) run = { size: datum.size, count: 1 };
      continue;
    }
    run = { size: 0, count: 0 };
    if (datum.kind === "zeros") lines.push(`.skip ${datum.size}`);
    for (let at = 0; datum.kind === "bytes" && at < datum.size; at += BYTES_ON_A_LINE) {
      lines.push(`.ascii ${printString(datum.bytes.subarray(at, at + BYTES_ON_A_LINE))}`);
    }
  }
  return lines;
}
