/** Turns calls of HP's `_asm0` to `_asm4` into custom operations. */
import { CUSTOM_NUMBERS, MAX_CUSTOM_SOURCES } from "../../isa/vex/custom.js";
import { InputError } from "../../support/errors.js";
import { Builder } from "../ir/builder.js";
import { plainAccess, word, WORD_BITS, WORD_BYTES, wordOf } from "../ir/ir.js";
import type { Call, Instruction, IrFunction, Value } from "../ir/ir.js";
import { NOTHING, rewriteWith } from "../ir/rewrite.js";

/** The number of results, if it calls one of the five. */
function resultsOf({ op, args: [callee] }: Instruction): number | undefined {
  const digit = op === "call" && callee.op === "symbol" ? /^_asm([0-4])$/.exec(callee.name) : null;
  return digit ? Number(digit[1]) : undefined;
}

function lower(build: Builder, call: Call, count: number): Value[] {
  const { aggregates = [], location } = call;
  const refuse = (problem: string): never => {
    throw new InputError(`_asm${count} ${problem}`, location);
  };
  const passed = call.args.slice(1);
  const destination = aggregates[0]?.role === "result" ? passed.shift() : undefined;
  if (count > 1 && !destination) refuse("returns a structure; include <vexasm.h>");
  const number = (passed.length > 0 ? wordOf(passed[0]) : undefined) ?? -1;
  const sources = passed.slice(1);
  if (number < 0 || number >= CUSTOM_NUMBERS)
    refuse(`needs a constant from 0 to ${CUSTOM_NUMBERS - 1} as its first argument`);
  if (sources.length > MAX_CUSTOM_SOURCES)
    refuse(`has ${sources.length} sources, and the limit is ${MAX_CUSTOM_SOURCES}`);
  if (
    sources.some(({ bits }) => bits > WORD_BITS) ||
    aggregates.some((own) => own?.role === "argument")
  )
    refuse("takes only integers and pointers of up to 32 bits; pass anything else as its words");
  const results = build.custom(number, sources, count);
  // The optimiser passes no address where nothing reads the results.
  if (destination && wordOf(destination) !== 0) {
    results.forEach((own, index) =>
      build.store(build.offset(destination, WORD_BYTES * index), own, plainAccess(WORD_BYTES)),
    );
  }
  return results;
}

export function lowerCustomOperations(body: IrFunction): void {
  if (
    !body.blocks.some(({ instructions }) =>
      instructions.some((own) => resultsOf(own) !== undefined),
    )
  )
    return;
  let results: Value[] | undefined;
  rewriteWith(body, new Builder(body.location), (own, build) => {
    if (own.op === "result") return results && (results.at(own.index) ?? word(0));
    if (own.op !== "call") return undefined;
    const count = resultsOf(own);
    results = count === undefined ? undefined : lower(build, own, count);
    return results && NOTHING;
  });
}
