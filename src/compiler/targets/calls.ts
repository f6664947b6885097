/** What the calling conventions share. Each says where arguments and results travel. */
import { repeat } from "../../support/numbers.js";
import { Builder, newBlock } from "../ir/builder.js";
import { plainAccess, slotAddress, UNUSED, word, WORD_BITS, WORD_BYTES } from "../ir/ir.js";
import type { Aggregate, Call, IrFunction, Parameter, Value } from "../ir/ir.js";
import { NOTHING, rewriteWith } from "../ir/rewrite.js";

const WORD = plainAccess(WORD_BYTES);

export const wordsIn = ({ size }: Aggregate): number => Math.ceil(size / WORD_BYTES);

export const bufferFor = (aggregate: Aggregate): Value =>
  slotAddress({ role: "local", size: WORD_BYTES * wordsIn(aggregate), align: 2 * WORD_BYTES });

export const loadWords = (build: Builder, address: Value, count: number): Value[] =>
  repeat(count, (index) => build.load(WORD_BITS, build.offset(address, WORD_BYTES * index), WORD));

export function storeWords(build: Builder, address: Value, words: readonly Value[]): void {
  words.forEach((own, index) => {
    if (own !== UNUSED) build.store(build.offset(address, WORD_BYTES * index), own, WORD);
  });
}

export function copy(build: Builder, to: Value, from: Value, { size, align }: Aggregate): Value {
  build.bulk("copy", [to, from, word(size)], Math.min(align, WORD_BYTES));
  return to;
}

/** The more significant first. */
export const halvesOf = (build: Builder, value: Value): Value[] =>
  value.bits === WORD_BITS
    ? [value]
    : [build.binary("lshr", value, WORD_BITS), value].map((half) => build.resize(half, WORD_BITS));

export function joined(build: Builder, words: readonly Value[]): Value {
  if (words.length === 1) return words[0];
  const [high, low] = words.map((half) => build.resize(half, 2 * WORD_BITS));
  return build.binary("or", build.binary("shl", high, WORD_BITS), low);
}

/** The optimiser passes no address where it has seen that the callee writes nothing to it. */
export const isDiscarded = (destination: Value): boolean =>
  destination.op === "constant" && destination.word === 0;

/** The callee's side of a convention. */
export interface Entry {
  /** The words that arrive in registers. */
  readonly parameters: Parameter[];
  /** What stands for each of the old parameters. */
  readonly values: Map<Value, Value>;
  receive(parameter: Parameter): void;
  /** Gives the address of the first variadic argument. */
  receiveVariadic(): Value;
  /** Gives the words that a return leaves in registers. */
  leave(results: readonly Value[]): Value[];
}

/** Gives the values of the results of a call, for which it builds another. */
export type CallLowering = (build: Builder, call: Call) => Value[];

export function replaceCalls(
  body: IrFunction,
  build: Builder,
  lower: CallLowering,
  { variadic, values }: { variadic?: Value; values?: Map<Value, Value> } = {},
): void {
  let results: Value[] = [];
  rewriteWith(
    body,
    build,
    (instruction) => {
      if (instruction.op === "variadicArguments") return variadic;
      if (instruction.op === "result")
        return instruction.args[0].op === "custom" ? undefined : results[instruction.index];
      if (instruction.op !== "call") return undefined;
      results = lower(build, instruction);
      return NOTHING;
    },
    values,
  );
}

export function applyConvention(
  body: IrFunction,
  entryFor: (build: Builder) => Entry,
  lower: CallLowering,
): void {
  const build = new Builder(body.location);
  const start = newBlock(body.location);
  build.enter(start);
  const entry = entryFor(build);
  for (const own of body.parameters) entry.receive(own);
  const isVariadic = body.blocks.some(({ instructions }) =>
    instructions.some(({ op }) => op === "variadicArguments"),
  );
  const variadic = isVariadic ? entry.receiveVariadic() : undefined;
  body.parameters = entry.parameters;

  replaceCalls(body, build, lower, { variadic, values: entry.values });
  body.blocks[0].instructions = [...start.instructions, ...body.blocks[0].instructions];
  for (const block of body.blocks.filter(({ end }) => end.op === "return")) {
    build.enter(block);
    build.location = block.end.location;
    block.end.args = entry.leave(block.end.args);
  }
}
