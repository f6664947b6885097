/** Runs the user's `sim_asm_op0` to `sim_asm_op4` outside the simulated machine, in no time. */
import { CUSTOM_FUNCTIONS } from "../../binary/custom-files.js";
import { CUSTOM_MEMORY, valueOfSymbol, type Image } from "../../binary/image.js";
import type { CustomAnswer, CustomCall } from "../../hardware/clustered/custom-units.js";
import type { HostChannel } from "../../hardware/devices/host-channel.js";
import { ARGUMENT_REGISTERS, FIRST_ARGUMENT, SCRATCH_BYTES } from "../../isa/vex/calling.js";
import { MAX_CUSTOM_RESULTS } from "../../isa/vex/custom.js";
import type { Storage } from "../../kernel/index.js";
import { formatLocation, InputError } from "../../support/errors.js";
import { hex, repeat } from "../../support/numbers.js";
import type { Surroundings } from "../cores/core-view.js";
import { Interpreter } from "./interpreter.js";
import { PrivateMemory } from "./private-memory.js";

const STACK_POINTER = CUSTOM_MEMORY.base + CUSTOM_MEMORY.size - 32;

export class CFunctions {
  readonly storage: readonly Storage[];
  readonly #memory: PrivateMemory;
  readonly #interpreter: Interpreter;
  readonly #entries: readonly (number | undefined)[];
  /** The library's variable that holds, once anything has been written, the way to flush it. */
  readonly #flushHook: number | undefined;

  constructor(
    private readonly code: Image,
    private readonly program: Surroundings,
    channel: HostChannel,
  ) {
    this.#memory = new PrivateMemory(code, program, channel);
    this.#interpreter = new Interpreter(this.#memory);
    this.#entries = CUSTOM_FUNCTIONS.map((name) => valueOfSymbol(code, name));
    this.#flushHook = valueOfSymbol(code, "__flush_streams");
    this.storage = [this.#memory.words, channel];
  }

  /** Undefined if there is no function for so many results. */
  perform({ number, results, sources }: CustomCall): CustomAnswer | undefined {
    const entry = this.#entries[results];
    if (entry === undefined) return undefined;
    try {
      const returned = this.#call(entry, [number, ...sources]);
      const values = repeat(MAX_CUSTOM_RESULTS, (at) => this.#interpreter.get(FIRST_ARGUMENT + at));
      // Nothing calls `exit` for these functions, so their output must not wait for it.
      const flush = this.#flushHook === undefined ? 0 : this.#memory.load(this.#flushHook);
      if (flush) this.#call(flush, []);
      return returned ? values.slice(0, results) : { exit: values[0] };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { address } = this.#interpreter;
      const location = this.code.lines.get(address) ?? this.program.image.lines.get(address);
      const place = location ? formatLocation(location) : hex(address, 8);
      throw new InputError(`failed in ${CUSTOM_FUNCTIONS[results]}, at ${place}: ${error.problem}`);
    }
  }

  #call(entry: number, words: readonly number[]): boolean {
    const interpreter = this.#interpreter;
    interpreter.reset(STACK_POINTER);
    words.forEach((word, at) => {
      if (at < ARGUMENT_REGISTERS) interpreter.set(FIRST_ARGUMENT + at, word);
      else this.#memory.store(STACK_POINTER + SCRATCH_BYTES, word, 4);
    });
    return interpreter.call(entry);
  }
}
