/** Divides a run between the two engines. Which one runs a cycle changes nothing but the speed. */
import { compiledEngine, type CompiledEngine } from "../compiled/engine.js";
import type { Language } from "../compiled/heap.js";
import type { Board } from "../hardware/board.js";
import { isBuiltIn } from "../hardware/catalogue.js";
import { Memory } from "../hardware/memory/memory.js";
import type { Circuit } from "../kernel/circuit.js";
import { SPECIALISE_AFTER } from "../kernel/clock.js";
import type { Input } from "../kernel/index.js";
import { mainMemory, type Machine } from "../machine/machine.js";
import type { Guard } from "./guard.js";
import type { StimulusBench } from "./stimuli.js";

export const ENGINES = ["auto", "clocked", "compiled"] as const;

export interface EngineOptions {
  /** Default: `auto`, which turns to the compiled engine once a run proves long. */
  readonly engine?: (typeof ENGINES)[number];
  /** What that engine translates to. Default: WebAssembly, where the process can have it. */
  readonly translateTo?: Language;
}

export interface EngineReport {
  readonly engine: "clocked" | "compiled";
  /** With `compiled`: the cycles that it did not hand over. */
  readonly compiledCycles?: number;
  /** Why the compiled engine had no part, or a small one, in a run that called for it. */
  readonly engineNote?: string;
}

/** Under `auto`, a run is clocked up to where that engine would spend as long on specialising itself. */
const SHORT_RUN = SPECIALISE_AFTER;
/** A shorter stint costs more than clocking its cycles. */
const WORTHWHILE_STINT = 40;
/** So many tries in a row may be in vain, before the engine is left alone for longer and longer. */
const PATIENCE = 200;
const LONGEST_PAUSE = 4000;
/**
 * Under `auto`, the instructions that may be translated at once, and the cycles that earn one more.
 * Translation then goes where the run spends its time, and never takes much longer than clocking.
 */
const FIRST_ALLOWANCE = 5000;
const CYCLES_PER_TRANSLATION = 30;

interface Parts extends Board {
  readonly machine: Machine;
  readonly circuit: Circuit;
  readonly guard: Guard | undefined;
}

export class Engines {
  #compiled: CompiledEngine | undefined;
  /** Why there is no compiled engine, once one has been asked for. */
  #refusal: string | undefined;
  #compiledCycles = 0;
  #clockedCycles = 0;
  /** The cycles that have earned their allowance. */
  #paidCycles = -FIRST_ALLOWANCE * CYCLES_PER_TRANSLATION;
  #wasWatched = false;
  #watchedAt = -Infinity;
  /** Rises with each try that was not worth it, and falls with each cycle that was compiled. */
  #debt = 0;

  constructor(
    private readonly parts: Parts,
    private readonly pins: { readonly over: Input; readonly bench: StimulusBench },
    private readonly options: EngineOptions,
  ) {
    parts.circuit.restores.listen(() => this.#compiled?.forget());
  }

  get report(): EngineReport {
    const compiledCycles = this.#compiledCycles;
    if (this.#compiled) {
      const most = this.#clockedCycles > Math.max(compiledCycles, 2 * SHORT_RUN);
      const note = this.#wasWatched
        ? "a trace watched them"
        : "the compiled engine handed them over (see docs/engines.md)";
      const engineNote = `most cycles were clocked, since ${note}`;
      return { engine: "compiled", compiledCycles, ...(most && { engineNote }) };
    }
    const { engine = "auto" } = this.options;
    const wanted = engine === "auto" ? this.parts.circuit.cycle > SHORT_RUN : engine === "compiled";
    const watched =
      wanted && this.#wasWatched ? "a profile, a check or a trace watches every cycle" : undefined;
    const reason = this.#refusal ?? watched;
    return {
      engine: "clocked",
      ...(reason && { engineNote: `the run was clocked, since ${reason}` }),
    };
  }

  /** Runs at most `cycles` cycles, and returns whether the run is over. */
  run(cycles: number): boolean {
    const { circuit } = this.parts;
    const { over, bench } = this.pins;
    const { engine = "auto" } = this.options;
    const end = circuit.cycle + cycles;
    while (circuit.cycle < end && !over.value) {
      const { cycle, watchedFrom } = circuit;
      let pause = engine === "auto" ? SHORT_RUN - this.#clockedCycles : 0;
      if (engine === "clocked" || this.#refusal) pause = Infinity;
      else if (pause <= 0 && watchedFrom <= cycle) {
        // The statistics ask for a single cycle.
        const lasts = this.#watchedAt === cycle - 1;
        this.#watchedAt = cycle;
        this.#wasWatched ||= lasts;
        pause = lasts ? LONGEST_PAUSE : 1;
      } else if (pause <= 0)
        pause = this.#try(Math.min(end, watchedFrom, bench.restsUntil) - cycle);
      this.#clock(Math.min(pause, end - circuit.cycle));
    }
    return over.value !== 0;
  }

  /** As `run`, for one who looks at the signals between short runs, or will come back to them. */
  runWatched(cycles: number): boolean {
    this.#wasWatched = true;
    return this.#clock(cycles);
  }

  #clock(cycles: number): boolean {
    const { circuit } = this.parts;
    const from = circuit.cycle;
    const over = circuit.run(cycles, this.pins.over);
    this.#clockedCycles += circuit.cycle - from;
    return over;
  }

  /** Gives the compiled engine up to so many cycles, and returns how many to clock behind them. */
  #try(cycles: number): number {
    const compiled = this.#compiled ?? this.#start();
    if (!compiled) return Infinity;
    const eager = this.options.engine === "compiled";
    const passed = this.#clockedCycles + this.#compiledCycles;
    compiled.allow(eager ? Infinity : (passed - this.#paidCycles) / CYCLES_PER_TRANSLATION);
    this.#paidCycles = passed;
    const ran = compiled.run(cycles);
    this.#compiledCycles += ran;
    if (cycles <= compiled.margin) return Math.max(1, cycles);
    const cost = ran > 0 ? WORTHWHILE_STINT : 1;
    this.#debt = Math.max(0, Math.min(PATIENCE + LONGEST_PAUSE, this.#debt + cost - ran));
    return eager ? 1 : Math.max(1, this.#debt - PATIENCE);
  }

  #start(): CompiledEngine | undefined {
    const { machine, core, components, circuit, guard } = this.parts;
    const memory = components.get(mainMemory(machine).name);
    const foreign = Object.values(machine.components).find(({ type }) => !isBuiltIn(type));
    let made: CompiledEngine | string;
    if (foreign) made = `the machine has a component of a plugin, ${foreign.type}`;
    else if (Object.keys(machine.wires).length > 0) made = "the machine has [wires] of its own";
    else if (!(memory instanceof Memory)) made = "the machine has no memory";
    else {
      const memories = [...components.values()].filter((own) => own instanceof Memory);
      const [oversight, language] = [guard?.oversight, this.options.translateTo];
      made = compiledEngine(
        { machine, core, components, memory, memories, oversight, language },
        circuit,
      );
    }
    if (typeof made === "string") this.#refusal = made;
    else this.#compiled = made;
    return this.#compiled;
  }
}
