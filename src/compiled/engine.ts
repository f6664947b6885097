/** The compiled engine: takes a run over from the clocked hardware, and gives it back. */
import { CycleCounter } from "../hardware/control/cycle-counter.js";
import { Rvex } from "../hardware/cores/rvex.js";
import { Vex } from "../hardware/cores/vex.js";
import { CycleClock } from "../hardware/devices/cycle-clock.js";
import { BankedMemory } from "../hardware/memory/banked-memory.js";
import { holds } from "../hardware/region.js";
import type { Circuit } from "../kernel/circuit.js";
import { C62xTarget } from "./c62x/target.js";
import { Link } from "./dispatcher.js";
import { Word } from "./heap.js";
import { RvexTarget } from "./rvex/target.js";
import { Unsupported, type Site, type Target } from "./target.js";
import { Translations } from "./translations.js";
import { VexTarget } from "./vex/target.js";

/** Keeps time and counts within int32. */
const LONGEST_STINT = 1 << 29;

export interface CompiledEngine {
  /** Runs at most so many cycles, and returns how many. That is none where it cannot serve. */
  run(cycles: number): number;
  /** Lets it translate so many more instructions. Without any left, it runs only what it has. */
  allow(instructions: number): void;
  /** The state of the hardware has been replaced. */
  forget(): void;
  /** It stops within so many cycles of the end of those that it is given. */
  readonly margin: number;
}

class Engine<State> implements CompiledEngine {
  readonly #translations: Translations<State>;
  readonly #clocks: (CycleClock | CycleCounter)[];

  constructor(
    private readonly target: Target<State>,
    private readonly circuit: Circuit,
  ) {
    this.#translations = new Translations(target);
    this.#clocks = circuit.netlist.instances
      .map(({ component }) => component)
      .filter((own) => own instanceof CycleClock || own instanceof CycleCounter);
    // The target has moved arrays into its heap, and specialised code holds the old ones.
    circuit.respecialise();
  }

  get margin(): number {
    return this.target.margin;
  }

  allow(instructions: number): void {
    this.#translations.allowance += instructions;
  }

  forget(): void {
    this.#translations.clear();
  }

  run(cycles: number): number {
    const { target, circuit } = this;
    const { words } = target.heap;
    const limit = Math.min(cycles, LONGEST_STINT) - target.margin;
    if (limit < 0) return 0;
    if (this.#translations.spent) this.forget();
    const state = target.capture();
    const first = state === undefined ? Link.none : this.#translations.routineAt(state);
    if (state === undefined || first === Link.none) return 0;
    words[Word.now] = 0;
    words[Word.limit] = limit;
    target.enter(state);
    const reached = this.#translations.run(state, first);
    const passed = words[Word.now];
    target.leave(reached, passed);
    for (const clock of this.#clocks) clock.skip(passed);
    circuit.skip(passed);
    return passed;
  }
}

function targetFor(site: Site): Target<unknown> {
  const { core, memory } = site;
  if (!(core instanceof Rvex || core instanceof Vex)) return new C62xTarget(core, site);
  if (memory instanceof BankedMemory) throw new Unsupported("its memory has banks");
  if (holds(memory.region, core.design.controlRegisterBase))
    throw new Unsupported("its memory lies under the control registers");
  return core instanceof Rvex ? new RvexTarget(core, site) : new VexTarget(core, site);
}

/** The engine for a machine, or else why there is none. */
export function compiledEngine(site: Site, circuit: Circuit): CompiledEngine | string {
  try {
    return new Engine(targetFor(site), circuit);
  } catch (error) {
    if (error instanceof Unsupported) return error.message;
    throw error;
  }
}
