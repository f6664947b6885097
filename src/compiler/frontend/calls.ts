import { roundUp } from "../../support/numbers.js";
import type { Builder } from "../ir/builder.js";
import { WORD_BITS, type Value } from "../ir/ir.js";
import { inlineAssembly, symbolName, textOf, type Cursor } from "./cursor.js";
import { intrinsicNamed, isHint } from "./intrinsics.js";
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

function readArguments(cursor: Cursor, operands: OperandReader): (Typed & Attributes)[] {
  cursor.expect("(");
  return cursor.list(")", () => {
    const type = operands.types.read(cursor);
    const attributes = operands.attributes(cursor);
    return { type, ...attributes, values: operands.values(cursor, type) };
  });
}

/** Inline assembly without any text, as benchmarks use it to hide values from the optimiser. */
function readBarrier(cursor: Cursor, operands: OperandReader): Value[] {
  cursor.accept("sideeffect");
  if (!/^"\s*"$/.test(cursor.take())) throw inlineAssembly();
  cursor.expect(",");
  const constraints = textOf(cursor.take()).split(",");
  const passed = readArguments(cursor, operands);
  operands.build.fence();
  // An output in a register is a result, and must be tied to an input. All else is an argument.
  const isResult = (constraint: string): boolean => /^=(?!\*)/.test(constraint);
  const inputs = constraints.filter((own) => !isResult(own));
  return constraints.flatMap((own, place) => {
    if (!isResult(own)) return [];
    const tied = inputs.findIndex((input) => input.split("|")[0] === String(place));
    if (tied < 0) throw inlineAssembly();
    return passed[tied].values;
  });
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
  if (cursor.accept("asm")) return readBarrier(cursor, operands);
  const intrinsic = name.startsWith("llvm.") ? intrinsicNamed(name) : undefined;
  const [callee] = operands.values(cursor, POINTER);
  const passed = readArguments(cursor, operands);
  if (intrinsic) {
    return intrinsic(build, {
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
