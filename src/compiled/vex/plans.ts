import { Planner, type Plan } from "../../hardware/clustered/plan.js";
import type { BuiltCore } from "../../hardware/clustered/signals.js";
import { flowOf } from "../../hardware/lanes/lane-control.js";
import { Hint } from "../../hardware/port.js";
import { decodeInstruction } from "../../isa/vex/clustered-decode.js";
import { SYLLABLE_BYTES } from "../../isa/vex/encoding.js";
import type { TranslatedWords } from "../translated-words.js";
import type { Data } from "./data.js";
import type { Fetch } from "./fetch.js";

/** A longer `xnop` is left to the clocked engine, which keeps the margin before a limit small. */
export const LONGEST_IDLE = 128;

/** Decodes instructions for translation, with the hardware's own planner. */
export class Plans {
  readonly #planner: Planner;
  readonly #decoded: Map<number, Plan>;

  constructor(
    core: BuiltCore,
    private readonly parts: { words: TranslatedWords; fetch: Fetch; data: Data },
  ) {
    this.#planner = new Planner(core);
    this.#decoded = parts.words.memo();
  }

  /** Undefined for one that traps, or that only the clocked engine runs. */
  at(pc: number): Plan | undefined {
    return this.#decoded.get(pc) ?? this.#decode(pc);
  }

  #decode(pc: number): Plan | undefined {
    const { words, fetch, data } = this.parts;
    const read = (index: number): number | undefined =>
      index < fetch.window ? fetch.wordAt(pc + index * SYLLABLE_BYTES) : undefined;
    const plan = this.#planner.plan(decodeInstruction(pc, read));
    if (plan.parts.length !== 1 || plan.idle > LONGEST_IDLE) return undefined;
    const [{ branch, trap, customs, accesses }] = plan.parts;
    const flow = branch && flowOf(branch.syllable);
    if (trap || customs.length > 0 || flow === "stop" || flow === "fromTrap") return undefined;
    if (data.locks && accesses.some(({ hint }) => hint === Hint.lock)) return undefined;
    const sequels = [pc + plan.words.length * SYLLABLE_BYTES];
    if (branch && flow !== "toLink") sequels.push(branch.operation.immediate >>> 0);
    if (![pc, ...sequels].every((own) => fetch.claim(own))) return undefined;
    words.add(pc, plan.words);
    this.#decoded.set(pc, plan);
    return plan;
  }
}
