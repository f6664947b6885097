import { HostDevice, Statistics } from "../hardware/devices/host-device.js";
import type { Circuit, Probe } from "../kernel/circuit.js";
import { Storage, type Component } from "../kernel/index.js";
import type { CoreView } from "./cores/core-view.js";

export interface Counts {
  readonly cycles: number;
  readonly executionCycles: number;
  readonly operations: number;
  readonly counters: Readonly<Record<string, number>>;
}

interface Pauses {
  /** What has been counted in the pauses that are over. */
  readonly skipped?: Counts;
  /** The counts at the start of the one that lasts. */
  readonly since?: Counts;
}

function minus(counts: Counts, less: Counts | undefined): Counts {
  if (!less) return counts;
  const counters = Object.entries(counts.counters).map(([path, count]): [string, number] => [
    path,
    count - less.counters[path],
  ]);
  return {
    cycles: counts.cycles - less.cycles,
    executionCycles: counts.executionCycles - less.executionCycles,
    operations: counts.operations - less.operations,
    counters: Object.fromEntries(counters),
  };
}

/**
 * Leaves out what happens while a program has paused its statistics, as with `sim_ta_disable`. The
 * counters run on; it reads them at both ends of a pause, and costs nothing before the first.
 */
export class StatisticsWindow extends Storage<Pauses> implements Probe {
  readonly #device: HostDevice | undefined;
  #pauses: Pauses = {};
  #read: (() => Counts) | undefined;

  constructor(components: ReadonlyMap<string, Component>) {
    super();
    this.#device = [...components.values()].find((own) => own instanceof HostDevice);
  }

  watch(circuit: Circuit, view: CoreView): void {
    this.#read = () => ({
      cycles: circuit.cycle,
      executionCycles: view.executionCycles,
      operations: view.operations,
      counters: circuit.counters(),
    });
    this.#device?.onFirstStatisticsCommand(() => circuit.attach(this));
  }

  get counting(): boolean {
    return this.#device === undefined || this.#device.statistics.value === Statistics.counting;
  }

  get hasPaused(): boolean {
    return (this.#pauses.skipped ?? this.#pauses.since) !== undefined;
  }

  /** From reset to now, pauses and all. */
  get whole(): Counts {
    if (!this.#read) throw new Error("the window watches no circuit");
    return this.#read();
  }

  get counted(): Counts {
    return minus(this.#pauses.since ?? this.whole, this.#pauses.skipped);
  }

  /** Only a store to the device can change that, and the clocked engine makes those. */
  restsUntil(cycle: number): number {
    return this.counting === (this.#pauses.since === undefined) ? Infinity : cycle;
  }

  sample(cycle: number): void {
    const { since, skipped } = this.#pauses;
    if (this.restsUntil(cycle) > cycle) return;
    const now = this.whole;
    this.#pauses = since ? { skipped: minus(now, this.counted) } : { skipped, since: now };
  }

  save(): Pauses {
    return this.#pauses;
  }

  restore(pauses: Pauses): void {
    this.#pauses = pauses;
  }
}
