/**
 * Parameter passing in the VEX run-time architecture. Arguments form a list of words, in which
 * anything larger than one starts at an even place. The first eight travel in registers, and the
 * rest lie in the caller's frame, right behind the room where the callee may store those eight.
 */
import { ARGUMENT_REGISTERS } from "../../../isa/vex/calling.js";
import { repeat, roundUp } from "../../../support/numbers.js";
import type { Builder } from "../../ir/builder.js";
import { parameter, slotAddress, UNUSED, WORD_BITS, WORD_BYTES } from "../../ir/ir.js";
import type { Aggregate, Call, IrFunction, Parameter, StackSlot, Value } from "../../ir/ir.js";
import { applyConvention, bufferFor, copy, halvesOf, isDiscarded, joined } from "../calls.js";
import { loadWords, storeWords, wordsIn, type Entry } from "../calls.js";

const REGISTER_BYTES = ARGUMENT_REGISTERS * WORD_BYTES;

const inRegisters = ({ size }: Aggregate): boolean => size <= REGISTER_BYTES;
const isWordwise = ({ size, align }: Aggregate): boolean =>
  align >= WORD_BYTES && size % WORD_BYTES === 0;
const startOf = (next: number, words: number): number => (words > 1 ? roundUp(next, 2) : next);

/** Lays out the arguments of one call, and gives those that travel in registers. */
function passArguments(build: Builder, { args, aggregates = [], fixed = Infinity }: Call): Value[] {
  const area = { role: "outgoing" as const, size: 0, align: WORD_BYTES };
  const inMemory = (place: number): Value => slotAddress(area, WORD_BYTES * place);
  const registers: Value[] = [];
  let next = 0;
  const add = (count: number, wordsFor: (room: number, start: number) => Value[]): void => {
    const start = startOf(next, count);
    const room = Math.max(0, Math.min(count, ARGUMENT_REGISTERS - start));
    const words = wordsFor(room, start);
    while (room > 0 && registers.length < start) registers.push(UNUSED);
    registers.push(...words.slice(0, room));
    storeWords(build, inMemory(start + room), words.slice(room));
    next = start + count;
  };
  args.slice(1).forEach((value, index) => {
    const aggregate = aggregates.at(index);
    if (!aggregate) add(value.bits / WORD_BITS, () => halvesOf(build, value));
    else if (aggregate.role === "result") return;
    // Clang's `va_arg` takes an aggregate by its address.
    else if (index >= fixed) add(1, () => [copy(build, bufferFor(aggregate), value, aggregate)]);
    else {
      const source = isWordwise(aggregate)
        ? value
        : copy(build, bufferFor(aggregate), value, aggregate);
      add(wordsIn(aggregate), (room, start) => {
        const rest = {
          ...aggregate,
          size: WORD_BYTES * (wordsIn(aggregate) - room),
          align: WORD_BYTES,
        };
        copy(build, inMemory(start + room), build.offset(source, WORD_BYTES * room), rest);
        return loadWords(build, source, room);
      });
    }
  });
  area.size = WORD_BYTES * next;
  return registers;
}

/** Gives the values of the call's results. */
function lowerCall(build: Builder, call: Call): Value[] {
  const [callee] = call.args;
  const { returnsTwice, aggregates = [] } = call;
  const words = passArguments(build, call);
  const resultAt = aggregates.findIndex((own) => own?.role === "result");
  const [result, destination] = [aggregates[resultAt], call.args[resultAt + 1]];
  if (result && !inRegisters(result)) {
    return build.call(callee, [destination, ...words], { results: [], aggregates: [result] });
  }
  const counts = result ? [wordsIn(result)] : call.results.map((bits) => bits / WORD_BITS);
  const results = counts.flatMap((count) => repeat(count, () => WORD_BITS));
  const returned = build.call(callee, words, { results, returnsTwice });
  if (!result) return counts.map((count) => joined(build, returned.splice(0, count)));
  if (isDiscarded(destination)) return [];
  const buffer = isWordwise(result) ? destination : bufferFor(result);
  storeWords(build, buffer, returned);
  if (buffer !== destination) copy(build, destination, buffer, result);
  return [];
}

class VexEntry implements Entry {
  readonly parameters: Parameter[] = [];
  readonly values = new Map<Value, Value>();
  /** The aggregate that the function returns in registers. */
  #result: { address: Value; words: number } | undefined;
  readonly #area = { role: "incoming" as const, size: 0, align: WORD_BYTES } satisfies StackSlot;
  readonly #registers: Parameter[] = [];
  #next = 0;

  constructor(private readonly build: Builder) {}

  receive(own: Parameter): void {
    const { aggregate } = own;
    if (aggregate?.role === "result") {
      if (!inRegisters(aggregate)) return void this.parameters.push(own);
      this.#result = { address: bufferFor(aggregate), words: wordsIn(aggregate) };
      return void this.values.set(own, this.#result.address);
    }
    const count = aggregate ? wordsIn(aggregate) : own.bits / WORD_BITS;
    const start = startOf(this.#next, count);
    this.#next = start + count;
    if (aggregate) return void this.values.set(own, this.#toMemory(start, this.#next));
    const words =
      start < ARGUMENT_REGISTERS
        ? this.#inRegisters(start, this.#next)
        : loadWords(this.build, slotAddress(this.#area, WORD_BYTES * start), count);
    this.values.set(own, joined(this.build, words));
  }

  receiveVariadic(): Value {
    return this.#toMemory(this.#next, ARGUMENT_REGISTERS);
  }

  leave(results: readonly Value[]): Value[] {
    const [{ build }, result] = [this, this.#result];
    if (result) return loadWords(build, result.address, result.words);
    return results.flatMap((value) => halvesOf(build, value));
  }

  #inRegisters(start: number, end: number): Value[] {
    while (this.#registers.length < Math.min(end, ARGUMENT_REGISTERS)) {
      const added = parameter(WORD_BITS);
      this.#registers.push(added);
      this.parameters.push(added);
    }
    return this.#registers.slice(start, end);
  }

  #toMemory(start: number, end: number): Value {
    const address = slotAddress(this.#area, WORD_BYTES * start);
    if (start < ARGUMENT_REGISTERS) this.#area.size = REGISTER_BYTES;
    storeWords(this.build, address, this.#inRegisters(start, end));
    return address;
  }
}

export function lowerCalls(body: IrFunction): void {
  applyConvention(body, (build) => new VexEntry(build), lowerCall);
}
