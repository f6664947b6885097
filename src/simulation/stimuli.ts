/** Interrupts, reconfigurations and stalls that come from outside the machine. */
import {
  InterruptSource,
  ReconfigurationSource,
  StallSource,
} from "../hardware/devices/stimulus-sources.js";
import { connect, type Component, type Input } from "../kernel/index.js";
import { Signal } from "../kernel/signal.js";
import type { Machine } from "../machine/machine.js";
import { InputError } from "../support/errors.js";
import type { CoreView } from "./cores/core-view.js";
import { requireConfiguration } from "./cores/families.js";

export interface Interrupt {
  /** The first cycle in which the line is high, if the context's earlier ones are acknowledged. */
  readonly cycle: number;
  readonly context: number;
  readonly id: number;
}

export interface Reconfiguration {
  /** In which the debug bus asks for it, if the controller has finished the earlier ones. */
  readonly cycle: number;
  readonly configuration: number;
}

export interface Stall {
  /** The first in which the core stands still, if the earlier stalls are over. */
  readonly cycle: number;
  readonly cycles: number;
}

/** Each list is served in its order. */
export interface Stimuli {
  readonly interrupts?: readonly Interrupt[];
  readonly reconfigurations?: readonly Reconfiguration[];
  readonly stalls?: readonly Stall[];
}

export const MAX_STALL_CYCLES = 2 ** 30 - 1;

/** A configuration word as a user writes it: in hex, with or without `0x`. */
export const configurationIn = (text: string): number | undefined =>
  /^(0x)?[\da-f]{1,8}$/i.test(text) ? parseInt(text, 16) | 0 : undefined;

type Source = InterruptSource | ReconfigurationSource | StallSource;

/** The sources of a simulation's stimuli, and their wires to the core. */
export class StimulusBench {
  readonly components = new Map<string, Component>();
  readonly #interrupts = new Map<number, InterruptSource>();
  readonly #reconfigurations: ReconfigurationSource | undefined;
  readonly #stalls: StallSource | undefined;
  /** The pins that each source drives, unless the machine file does. */
  readonly #drives = new Map<Source, [pin: Input, driver: Input][]>();
  readonly #overruled = new Set<Source>();

  /** Unless it is `complete`, it has only the sources that `stimuli` needs. */
  constructor(
    private readonly machine: Machine,
    private readonly view: CoreView,
    { interrupts = [], reconfigurations = [], stalls = [] }: Stimuli,
    { complete }: { complete: boolean },
  ) {
    view.contexts.forEach(({ interruptPins: pins }, context) => {
      if (!complete && !interrupts.some((own) => own.context === context)) return;
      const source = new InterruptSource();
      connect(source.acknowledge, pins.acknowledge);
      this.#add(`_irq${context}`, source, [pins.request, source.request], [pins.id, source.id]);
      this.#interrupts.set(context, source);
    });
    const pins = view.steeringPins;
    if (pins && (complete || reconfigurations.length > 0)) {
      const source = (this.#reconfigurations = new ReconfigurationSource());
      for (const name of ["arrived", "busy", "waking"] as const) connect(source[name], pins[name]);
      const names = ["command", "address", "data"] as const;
      const wires = names.map((name): [Input, Input] => [pins.request[name], source.request[name]]);
      this.#add("_reconfigure", source, ...wires);
    }
    if (pins && (complete || stalls.length > 0)) {
      const source = (this.#stalls = new StallSource());
      this.#add("_stall", source, [pins.hold, source.hold]);
    }
  }

  /** Whether something is still to come that may wake the core. */
  get waiting(): boolean {
    const interrupts = [...this.#interrupts.values()].some(({ waiting }) => waiting);
    return interrupts || this.#reconfigurations?.finished === false;
  }

  /** Whether context 0 has yet to get an interrupt whose identifier has its bit in `ids`. */
  awaitsInterrupt(ids: number): boolean {
    return this.#interrupts.get(0)?.holdsAny(ids) ?? false;
  }

  /** The first cycle in which a source may act. An interrupt that is raised just waits for the core. */
  get restsUntil(): number {
    let first = Infinity;
    for (const source of this.#drives.keys()) {
      const raised = source instanceof InterruptSource && source.request.value;
      if (!raised) first = Math.min(first, source.nextCycle);
    }
    return first;
  }

  /** Whether every stimulus has been served. */
  get finished(): boolean {
    for (const source of this.#drives.keys()) if (!source.finished) return false;
    return true;
  }

  /** To be called once the machine file's own wires are there. */
  connect(): void {
    for (const [source, wires] of this.#drives) {
      const taken = wires.some(([pin]) => pin instanceof Signal && pin.info.drivers.length > 0);
      if (taken) this.#overruled.add(source);
      else for (const [pin, driver] of wires) connect(pin, driver);
    }
  }

  /** Replaces all lists, or throws and changes none. */
  play({ interrupts = [], reconfigurations = [], stalls = [] }: Stimuli): void {
    const { machine, view } = this;
    for (const { context, id } of interrupts) {
      if (!(context in view.contexts)) {
        throw new InputError(
          `an interrupt is for context ${context}, but the contexts are 0 to ${view.contexts.length - 1}`,
        );
      }
      const problem = view.contexts[context].interruptPins.problemWith?.(id);
      if (problem) throw new InputError(problem);
      this.#require(this.#interrupts.get(context), `the interrupt line of context ${context}`);
    }
    if (!view.steeringPins && reconfigurations.length + stalls.length > 0) {
      throw new InputError(
        `${machine.name} cannot be reconfigured or stalled from outside; only a ρ-VEX can, such as -m rvex`,
      );
    }
    for (const { configuration } of reconfigurations) {
      requireConfiguration(machine, configuration);
      this.#require(this.#reconfigurations, "the debug bus");
    }
    for (const { cycles } of stalls) {
      if (!(cycles >= 1 && cycles <= MAX_STALL_CYCLES))
        throw new InputError(`a stall lasts 1 to ${MAX_STALL_CYCLES} cycles, not ${cycles}`);
      this.#require(this.#stalls, "the core's hold input");
    }
    for (const [context, { script }] of this.#interrupts)
      script.replace(interrupts.filter((own) => own.context === context));
    this.#reconfigurations?.script.replace(reconfigurations);
    this.#stalls?.script.replace(stalls);
  }

  #add(name: string, source: Source, ...wires: [pin: Input, driver: Input][]): void {
    this.components.set(name, source);
    this.#drives.set(source, wires);
  }

  #require(source: Source | undefined, pin: string): void {
    if (!source) throw new TypeError(`to drive ${pin} later, make the simulation steerable`);
    if (!this.#overruled.has(source)) return;
    throw new InputError(
      `${pin} is driven by the [wires] of ${this.machine.name}, so nothing else can drive it`,
    );
  }
}
