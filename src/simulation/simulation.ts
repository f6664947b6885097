import { EMPTY_IMAGE, endOf, type Image, type Segment } from "../binary/image.js";
import { buildBoard, type Board } from "../hardware/board.js";
import { componentCatalogue } from "../hardware/catalogue.js";
import type { Plugin } from "../hardware/custom-operation.js";
import { HostChannel, type Host } from "../hardware/devices/host-channel.js";
import { memoryHost } from "../hardware/devices/memory-host.js";
import { Cache } from "../hardware/memory/cache.js";
import { DataCache } from "../hardware/memory/data-cache.js";
import { Memory } from "../hardware/memory/memory.js";
import { flipOf, laneOf, pickBytes } from "../hardware/port.js";
import { holds } from "../hardware/region.js";
import { Circuit, type ElaborationOptions, type Snapshot } from "../kernel/circuit.js";
import { connect, type Component, type Input } from "../kernel/index.js";
import { ElaborationError, unknownSignalHint } from "../kernel/netlist.js";
import type { Signal } from "../kernel/signal.js";
import { endianOf, machineError, memoryBelow, originOf, type Machine } from "../machine/machine.js";
import { InputError } from "../support/errors.js";
import { hex, type Endian } from "../support/numbers.js";
import { quote } from "../support/text.js";
import type { CoreView } from "./cores/core-view.js";
import { requireConfiguration, viewOf } from "./cores/families.js";
import { mayHaveCustomOperations, Meanings } from "./custom/meanings.js";
import { Engines, type EngineOptions } from "./engines.js";
import { Guard, stackLimitOf } from "./guard.js";
import { HazardMonitor } from "./hazards.js";
import { Profiler } from "./profiler.js";
import { StatisticsWindow } from "./statistics-window.js";
import { StimulusBench, type Stimuli } from "./stimuli.js";

export interface SimulationOptions
  extends Omit<ElaborationOptions, "wires" | "notes">, Stimuli, EngineOptions {
  /** The configuration word at reset. Default: 0, which gives context 0 all lanes. */
  readonly configuration?: number;
  /** Lets `steer` add stimuli of every kind. It costs a little speed. */
  readonly steerable?: boolean;
  /** Component types and custom operations of the user's own. */
  readonly plugins?: readonly Plugin[];
  /** The program's arguments, streams and files. Default: none, and its output is dropped. */
  readonly host?: Host;
  /** Counts cycles and operations by function and by source line. */
  readonly profile?: boolean;
  /** Runs the hazard monitor. */
  readonly check?: boolean;
  /** False lets a program that has a `__STACK_LIMIT` run without the guard. */
  readonly guard?: boolean;
}

/** The program does not fit the machine's memory. */
export class LoadError extends InputError {}

function connectWires({ wires, origins }: Machine, signals: ReadonlyMap<string, Signal>): void {
  for (const [sink, source] of Object.entries(wires)) {
    const find = (path: string): Signal => {
      const signal = signals.get(path);
      if (signal) return signal;
      const hint = unknownSignalHint(path, [...signals.keys()]);
      throw machineError(origins, `wires.${sink}`, `there is no signal ${quote(path)}; ${hint}`);
    };
    connect(find(sink), find(source));
  }
}

/** A machine with a program in its memory, at cycle 0 until it is run. */
export class Simulation {
  readonly circuit: Circuit;
  /** The hardware, and what it looks like whatever its family. */
  readonly core: Board["core"];
  readonly view: CoreView;
  /** By their names in the machine file, after "core". */
  readonly components: ReadonlyMap<string, Component>;
  /** A C62x runs a program in the byte order that it was built in. */
  readonly endian: Endian;
  readonly guard: Guard | undefined;
  readonly statistics: StatisticsWindow;
  readonly profiler: Profiler | undefined;
  readonly hazardMonitor: HazardMonitor | undefined;
  readonly engines: Engines;
  readonly #over: Input;
  readonly #memories: Memory[];
  readonly #caches: (Cache | DataCache)[];
  readonly #bench: StimulusBench;
  #stimuli: Stimuli = {};

  constructor(
    readonly machine: Machine,
    readonly image: Image = EMPTY_IMAGE,
    readonly options: SimulationOptions = {},
  ) {
    const { configuration = 0, steerable = false, host = memoryHost() } = options;
    requireConfiguration(machine, configuration);
    const catalogue = componentCatalogue(options.plugins);
    this.endian = (machine.core.family === "c62x" && image.endian) || endianOf(machine.core);
    const board = buildBoard(machine, {
      endian: this.endian,
      catalogue,
      host,
      configuration,
      entry: image.entry,
      custom: (channel) =>
        mayHaveCustomOperations(image)
          ? new Meanings(this, options.plugins ?? [], channel)
          : undefined,
    });
    this.core = board.core;
    this.view = viewOf(board.core, this);
    this.#bench = new StimulusBench(machine, this.view, options, { complete: steerable });
    const components = (this.components = new Map([
      ...board.components,
      ...this.#bench.components,
    ]));
    this.#memories = [...components.values()].filter((component) => component instanceof Memory);
    this.#caches = [...components.values()].filter(
      (component) => component instanceof Cache || component instanceof DataCache,
    );
    for (const segment of image.segments) this.#load(segment);
    this.statistics = new StatisticsWindow(components);
    this.circuit = this.#elaborate(options);
    this.statistics.watch(this.circuit, this.view);
    this.steer(options);

    const stackLimit = options.guard === false ? undefined : stackLimitOf(image);
    if (stackLimit !== undefined) this.guard = new Guard(this.view, this, stackLimit);
    if (options.profile) this.profiler = new Profiler(this.view, this);
    if (options.check) this.hazardMonitor = new HazardMonitor(this.view, image);
    for (const probe of [this.guard, this.profiler, this.hazardMonitor]) {
      if (probe) this.circuit.attach(probe);
    }
    this.#over = this.guard?.over ?? this.view.over;
    this.engines = new Engines(this, { over: this.#over, bench: this.#bench }, options);
  }

  get cycle(): number {
    return this.circuit.cycle;
  }

  /** Whether every started context has stopped, a trap has found no handler, or the guard objects. */
  get over(): boolean {
    return this.#over.value !== 0;
  }

  /** Runs at most `cycles` cycles, and returns whether the run is over. */
  run(cycles = Infinity): boolean {
    return this.engines.run(cycles);
  }

  /** Whether nothing runs, and nothing that we know of will ever change that. */
  get asleepForGood(): boolean {
    return !this.#hasWires && !this.#bench.waiting && this.view.asleep;
  }

  awaitsInterrupt(enabled: number): boolean {
    return this.#bench.awaitsInterrupt(enabled);
  }

  get stimuli(): Stimuli {
    return this.#stimuli;
  }

  /** Whether every stimulus has been served. */
  get stimuliServed(): boolean {
    return this.#bench.finished;
  }

  /**
   * Replaces the stimuli. A snapshot holds how many of each list have been served, and not the
   * lists, so those must stay at the front.
   */
  steer({ interrupts, reconfigurations, stalls }: Stimuli): void {
    const stimuli = { interrupts, reconfigurations, stalls };
    this.#bench.play(stimuli);
    this.#stimuli = stimuli;
    this.circuit.settle();
  }

  /** The way to the host, unless the machine has no device that uses it. */
  get channel(): HostChannel | undefined {
    return [...this.circuit.netlist.storages.values()].find((own) => own instanceof HostChannel);
  }

  /** A second machine that stands at a snapshot, and can replay what this one has run since. */
  replica(snapshot: Snapshot): Simulation {
    const quiet = { host: undefined, profile: false, check: false, engine: "clocked" } as const;
    const options = { ...this.options, ...this.#stimuli, ...quiet };
    const replica = new Simulation(this.machine, this.image, options);
    const { channel } = this;
    if (channel) replica.channel?.follow(channel);
    replica.circuit.restore(snapshot);
    return replica;
  }

  /** A general register, unsigned. */
  register(number: number, context = 0): number {
    const value = this.view.contexts.at(context)?.register(number);
    if (value !== undefined) return value;
    throw new RangeError(`there is no register ${number} in context ${context}`);
  }

  /** 1, 2 or 4 aligned bytes of memory, unsigned; undefined where there is none. */
  read(address: number, bytes = 4): number | undefined {
    const stored = this.#memoriesAt(address)
      .at(0)
      ?.peek(address & ~3, 4);
    if (stored === undefined) return undefined;
    // A cache comes before the components behind it, and may hold newer data than they do.
    const word = this.#caches.reduceRight((below, cache) => cache.peek(address, below), stored);
    return pickBytes(word, laneOf(address, bytes, flipOf(this.endian)), bytes) >>> 0;
  }

  get #hasWires(): boolean {
    return Object.keys(this.machine.wires).length > 0;
  }

  #memoriesAt(address: number): Memory[] {
    return this.#memories.filter(({ region }) => holds(region, address));
  }

  /** Loads into every memory that has the addresses, so a machine with two gets two copies. */
  #load(segment: Segment): void {
    const { address, bytes } = segment;
    for (let next = address; next < endOf(segment);) {
      const ends = this.#memoriesAt(next).map(({ region }) => region.base + region.size);
      if (ends.length === 0) {
        const ranges = this.#memories.map(
          ({ region: { base, size } }) => `${hex(base)} to ${hex(base + size - 1)}`,
        );
        const { name } = memoryBelow(this.machine, next);
        throw new LoadError(
          `the program needs ${hex(next)} to ${hex(endOf(segment) - 1)}, but the memory of ${this.machine.name} is ${ranges.join(" and ") || "missing"}; enlarge it with --set ${name}.size=BYTES`,
        );
      }
      next = Math.max(...ends);
    }
    for (const memory of this.#memories) {
      const { base, size } = memory.region;
      const part = bytes.subarray(Math.max(0, base - address), Math.max(0, base + size - address));
      memory.load(Math.max(base, address), part);
    }
  }

  #elaborate({ shuffle, specialiseAfter }: SimulationOptions): Circuit {
    const { machine } = this;
    const wires = (signals: ReadonlyMap<string, Signal>): void => {
      connectWires(machine, signals);
      this.#bench.connect();
    };
    const footprints = this.view.contexts.map(
      (own, at) => [`footprints${at}`, own.footprints] as const,
    );
    try {
      return new Circuit(this.components, {
        shuffle,
        specialiseAfter,
        notes: { ...Object.fromEntries(footprints), statistics: this.statistics },
        wires: this.#hasWires || this.#bench.components.size > 0 ? wires : undefined,
      });
    } catch (error) {
      if (!(error instanceof ElaborationError)) throw error;
      const blamed = Object.entries(machine.wires)
        .filter((ends) => ends.some((path) => error.signals.includes(path)))
        .map(([sink]) => `wires.${sink}`);
      throw new InputError(error.problem, originOf(machine.origins, ...blamed, ""));
    }
  }
}
