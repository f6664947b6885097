/** Finds what a custom operation means: a plugin's function, or else the program's `sim_asm_op`. */
import { viewOf } from "../../binary/bytes.js";
import { CUSTOM_FUNCTIONS } from "../../binary/custom-files.js";
import type { Image } from "../../binary/image.js";
import type {
  CustomAnswer,
  CustomCall,
  CustomLogic,
} from "../../hardware/clustered/custom-units.js";
import { isOperation, type CustomOperation, type Plugin } from "../../hardware/custom-operation.js";
import type { HostChannel } from "../../hardware/devices/host-channel.js";
import { isCustomSyllable } from "../../isa/vex/custom-encoding.js";
import { SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import { Ram, type Storage } from "../../kernel/index.js";
import { InputError, messageOf } from "../../support/errors.js";
import { hex } from "../../support/numbers.js";
import { plural, printable } from "../../support/text.js";
import type { Surroundings } from "../cores/core-view.js";
import { CFunctions } from "./c-functions.js";

/** Data among the code can look like one, which costs only a little speed. */
export function mayHaveCustomOperations({ segments }: Image): boolean {
  return segments.some(({ address, bytes, code }) => {
    const view = viewOf(bytes);
    for (let at = -address & 3; code && at + SYLLABLE_BYTES <= bytes.length; at += SYLLABLE_BYTES) {
      if (isCustomSyllable(view.getInt32(at))) return true;
    }
    return false;
  });
}

interface Defined {
  readonly operation: CustomOperation;
  readonly ram: Ram;
}

const serves = ({ number, results }: CustomOperation, wanted: Partial<CustomCall>): boolean =>
  number === wanted.number && (results ?? wanted.results) === (wanted.results ?? results);

function evaluated({ operation, ram }: Defined, { results, sources }: CustomCall): number[] {
  const wanted = operation.evaluate.length;
  if (wanted > sources.length) {
    throw new InputError(`has ${plural(sources.length, "source")}, but its plugin takes ${wanted}`);
  }
  let answer: unknown;
  try {
    answer = operation.evaluate.call({ state: ram.words }, ...sources);
  } catch (error) {
    throw new InputError(`failed in its plugin: ${printable(messageOf(error).split("\n")[0])}`);
  }
  if (results === 0) return [];
  const values: unknown[] = Array.isArray(answer) ? answer : [answer];
  if (
    values.length === results &&
    values.every((value): value is number => Number.isFinite(value))
  ) {
    return values.map((value) => value | 0);
  }
  const right = results === 1 ? "a number" : `a list of ${results} numbers`;
  const given = printable(values.map(String).join(", ")).slice(0, 80);
  throw new InputError(`needs ${right} from its plugin, which gave ${given || "an empty list"}`);
}

export class Meanings implements CustomLogic {
  readonly storage: readonly Storage[];
  readonly #defined: readonly Defined[];
  readonly #functions: CFunctions | undefined;
  readonly #image: Image;

  constructor(surroundings: Surroundings, plugins: readonly Plugin[], channel: HostChannel) {
    const operations = plugins.filter(isOperation);
    const twice = operations.find((own, at) =>
      operations.slice(0, at).some((other) => serves(other, own)),
    );
    if (twice) throw new InputError(`the plugins define asm,${twice.number} twice; keep one`);
    this.#defined = operations.map((operation) => ({
      operation,
      ram: new Ram(operation.state ?? 0),
    }));
    this.#image = surroundings.image;
    const { customCode } = this.#image;
    this.#functions = customCode && new CFunctions(customCode, surroundings, channel);
    this.storage = [...this.#defined.map(({ ram }) => ram), ...(this.#functions?.storage ?? [])];
  }

  perform(call: CustomCall): CustomAnswer {
    try {
      const defined = this.#defined.find(({ operation }) => serves(operation, call));
      const answer = defined ? evaluated(defined, call) : this.#functions?.perform(call);
      if (answer) return answer;
      throw new InputError(
        `with ${plural(call.results, "result")} has no definition; add the C file that defines ${CUSTOM_FUNCTIONS[call.results]} to the program, or give a module that defines operation ${call.number} with --plugin`,
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const location = this.#image.lines.get(call.address);
      const place = location ? "" : ` at ${hex(call.address, 8)}`;
      throw new InputError(`asm,${call.number}${place} ${error.problem}`, location);
    }
  }
}
