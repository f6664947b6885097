/**
 * Parameter passing in the C6000 EABI. Each of the first ten arguments has a pair of registers. The
 * rest lie on the stack, as do a variadic function's last named argument and all behind it. A
 * structure of up to 8 bytes travels as an integer; a larger one by address, and the callee copies it.
 *
 * The return address is one more parameter, and the first word that a return passes. So it is kept,
 * spilled and shrink-wrapped like any other value.
 */
import { InputError } from "../../../support/errors.js";
import { roundUp } from "../../../support/numbers.js";
import { Builder } from "../../ir/builder.js";
import { instructionsOf } from "../../ir/flow.js";
import {
  parameter,
  plainAccess,
  slotAddress,
  UNUSED,
  WORD_BITS,
  WORD_BYTES,
  ZERO,
} from "../../ir/ir.js";
import type { Aggregate, Call, IrFunction, Parameter, StackSlot, Value } from "../../ir/ir.js";
import { applyConvention, bufferFor, copy, halvesOf, isDiscarded, joined } from "../calls.js";
import { replaceCalls, type Entry } from "../calls.js";
import { ARGUMENT_PAIRS, STACK_ALIGN } from "./convention.js";
import { intrinsicOf } from "./intrinsics.js";

const PAIR_BYTES = 2 * WORD_BYTES;

const inRegisters = ({ size }: Aggregate): boolean => size <= PAIR_BYTES;
/** Of the integer that a small structure travels as. */
const bytesFor = ({ size }: Aggregate): number => 2 ** Math.ceil(Math.log2(Math.max(1, size)));
const bitsFor = (aggregate: Aggregate): number => roundUp(8 * bytesFor(aggregate), WORD_BITS);

function packed(build: Builder, address: Value, aggregate: Aggregate): Value {
  const [{ size, align }, bytes] = [aggregate, bytesFor(aggregate)];
  if (size === 0) return ZERO;
  const whole = size === bytes ? address : copy(build, bufferFor(aggregate), address, aggregate);
  const access = plainAccess(bytes, size === bytes ? Math.min(align, bytes) : bytes);
  return build.resize(build.load(8 * bytes, whole, access), bitsFor(aggregate));
}

function unpack(build: Builder, value: Value, address: Value, aggregate: Aggregate): Value {
  const [{ size, align }, bytes] = [aggregate, bytesFor(aggregate)];
  if (size === 0) return address;
  const whole = size === bytes ? address : bufferFor(aggregate);
  const access = plainAccess(bytes, size === bytes ? Math.min(align, bytes) : bytes);
  build.store(whole, build.resize(value, 8 * bytes), access);
  return whole === address ? address : copy(build, address, whole, aggregate);
}

/** The arguments in memory, above the free word that the stack pointer points at. */
class StackArea {
  readonly slot;

  constructor(role: StackSlot["role"]) {
    this.slot = { role, size: WORD_BYTES, align: STACK_ALIGN };
  }

  take(bytes: number): Value {
    const offset = roundUp(this.slot.size, bytes);
    this.slot.size = offset + bytes;
    return slotAddress(this.slot, offset);
  }
}

function lowerCall(build: Builder, call: Call): Value[] {
  const {
    args: [callee, ...args],
    aggregates = [],
    fixed = Infinity,
    returnsTwice,
  } = call;
  const intrinsic = intrinsicOf(call);
  if (intrinsic !== undefined) return build.custom(intrinsic, args, 1);
  const [area, passed] = [new StackArea("outgoing"), [] as Value[]];
  args.forEach((given, index) => {
    const aggregate = aggregates.at(index);
    if (aggregate?.role === "result") return;
    let value = given;
    // Clang's `va_arg` takes an aggregate by its address.
    if (aggregate && index >= fixed) value = copy(build, bufferFor(aggregate), given, aggregate);
    else if (aggregate && inRegisters(aggregate)) value = packed(build, given, aggregate);
    if (passed.length < ARGUMENT_PAIRS && index < fixed - 1) passed.push(value);
    else build.store(area.take(value.bits / 8), value, plainAccess(value.bits / 8));
  });
  const resultAt = aggregates.findIndex((own) => own?.role === "result");
  const [result, destination] = [aggregates[resultAt], args[resultAt]];
  if (!result) return build.call(callee, passed, { results: call.results, returnsTwice });
  if (!inRegisters(result))
    return build.call(callee, [destination, ...passed], { results: [], aggregates: [result] });
  const [value] = build.call(callee, passed, { results: [bitsFor(result)] });
  if (!isDiscarded(destination)) unpack(build, value, destination, result);
  return [];
}

const lowFirst = (build: Builder, value: Value): Value[] => halvesOf(build, value).toReversed();

class C62xEntry implements Entry {
  /** The return address, then as `ARGUMENTS` has them. */
  readonly parameters = [parameter(WORD_BITS), parameter(WORD_BITS)];
  readonly values = new Map<Value, Value>();
  readonly #area = new StackArea("incoming");
  /** Nothing can tell a structure from its copy in a function that writes no memory. */
  readonly #writes: boolean;
  /** The structure that the function returns in registers. */
  #result: [Value, Aggregate] | undefined;
  #pairs = 0;

  constructor(
    private readonly build: Builder,
    private readonly body: IrFunction,
  ) {
    const writing = ["store", "copy", "move", "fill", "call"];
    this.#writes = instructionsOf(body.blocks).some(({ op }) => writing.includes(op));
  }

  receive(own: Parameter): void {
    const [{ build }, { aggregate }] = [this, own];
    const isSmall = aggregate && inRegisters(aggregate);
    if (aggregate?.role === "result") {
      if (isSmall) this.#result = [bufferFor(aggregate), aggregate];
      return void this.values.set(own, this.#result?.[0] ?? this.parameters[1]);
    }
    let value = this.#next(own, isSmall ? bitsFor(aggregate) : own.bits);
    if (isSmall)
      value = unpack(build, value, bufferFor(aggregate), { ...aggregate, align: PAIR_BYTES });
    else if (aggregate && this.#writes) value = copy(build, bufferFor(aggregate), value, aggregate);
    this.values.set(own, value);
  }

  receiveVariadic(): Value {
    return this.#area.take(WORD_BYTES);
  }

  leave(results: readonly Value[]): Value[] {
    const { build } = this;
    const values = this.#result ? [packed(build, ...this.#result)] : results;
    return [this.parameters[0], ...values.flatMap((value) => lowFirst(build, value))];
  }

  #next(own: Parameter, bits: number): Value {
    const { build, body } = this;
    if (this.#pairs === ARGUMENT_PAIRS || (body.variadic && own === body.parameters.at(-1)))
      return build.load(bits, this.#area.take(bits / 8), plainAccess(bits / 8));
    const [low, high] = [parameter(WORD_BITS), parameter(WORD_BITS)];
    this.#pairs++;
    this.parameters.push(low, high);
    return joined(build, bits > WORD_BITS ? [high, low] : [low]);
  }
}

export function lowerCalls(body: IrFunction): void {
  const custom = instructionsOf(body.blocks).find(({ op }) => op === "custom");
  if (custom) {
    const problem =
      "only the vex family has custom operations; on a C62x, see the intrinsics of <c6x.h>";
    throw new InputError(problem, custom.location);
  }
  applyConvention(body, (build) => new C62xEntry(build, body), lowerCall);
}

/** Gives each call a word for every register of `ARGUMENTS` up to its last, also those of the library. */
export function placeArguments(body: IrFunction): void {
  replaceCalls(body, new Builder(body.location), (build, call) => {
    const {
      args: [callee, ...args],
      aggregates,
      returnsTwice,
    } = call;
    const structure = aggregates?.[0] ? (args.shift() as Value) : UNUSED;
    const pairs = args.flatMap((value) => [...lowFirst(build, value), UNUSED].slice(0, 2));
    const counts = call.results.map((bits) => bits / WORD_BITS);
    const results = counts.flatMap((count) => new Array<number>(count).fill(WORD_BITS));
    const words = build.call(callee, [structure, ...pairs], { results, returnsTwice });
    return counts.map((count) => joined(build, words.splice(0, count).reverse()));
  });
}
