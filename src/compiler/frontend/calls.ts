import { roundUp } from "../../support/numbers.js";
import type { Builder } from "../ir/builder.js";
import { WORD_BITS, type Value } from "../ir/ir.js";
import { symbolName, type Cursor } from "./cursor.js";
import { expandIntrinsic, isHint } from "./intrinsics.js";
import { FLAGS, type Attributes, type OperandReader, type Typed } from "./operands.js";
import { leavesOf, type Type } from "./types.js";

const POINTER: Type = { kind: "pointer", bits: WORD_BITS, size: 4, align: 4 };

/** Arguments and results travel in whole words. */
export const passedBits = (bits: number): number => roundUp(bits, WORD_BITS);

export const widen = (build: Builder, value: Value, { extension }: Attributes): Value =>
  build.resize(value, passedBits(value.bits), extension);

/** The number of parameters before `...`, where the call spells out a variadic type. */
function fixedCount(cursor: Cursor, { types }: OperandReader): number | undefined {
  if (!cursor.accept("(")) return undefined;
  const parameters = cursor.list(")", () => cursor.accept("...") || types.read(cursor));
  return parameters.includes(true) ? parameters.length - 1 : undefined;
}

/** Reads what follows `call`. `returnsTwice` looks into a group of attributes such as `#3`. */
export function readCall(
  cursor: Cursor,
  operands: OperandReader,
  returnsTwice: (group: string) => boolean,
): readonly Value[] {
  const { build, types } = operands;
  cursor.takeAll(FLAGS);
  operands.attributes(cursor);
  const leaves = leavesOf(types.read(cursor));
  const fixed = fixedCount(cursor, operands);
  const name = cursor.peek().startsWith("@") ? symbolName(cursor.peek()) : "";
  if (isHint(name)) return [];
  const [callee] = operands.values(cursor, POINTER);
  cursor.expect("(");
  const passed = cursor.list(")", (): Typed & Attributes => {
    const type = types.read(cursor);
    const attributes = operands.attributes(cursor);
    return { type, ...attributes, values: operands.values(cursor, type) };
  });
  if (name.startsWith("llvm.")) {
    return expandIntrinsic(build, name, {
      args: passed.flatMap(({ values }) => values),
      aligns: passed.map(({ align }) => align),
      bits: leaves.at(0)?.bits ?? 0,
    });
  }
  const args = passed.flatMap((own) => own.values.map((value) => widen(build, value, own)));
  const results = build.call(callee, args, {
    results: leaves.map(({ bits }) => passedBits(bits)),
    aggregates: passed.flatMap(({ values, aggregate }) => values.map(() => aggregate)),
    fixed,
    returnsTwice: returnsTwice(cursor.peek()),
  });
  return results.map((result, index) => build.resize(result, leaves[index].bits));
}
