import { Clock, SPECIALISE_AFTER } from "./clock.js";
import type { Component } from "./component.js";
import { buildNetlist, type Netlist } from "./netlist.js";
import { scheduleNetlist, type Shuffle } from "./schedule.js";
import { force, Signal, type Input, type Register } from "./signal.js";
import type { Storage } from "./storage.js";
import { Tap } from "./tap.js";

/** Watches a run. It sees every signal settled, before the clock edge that ends `cycle`. */
export interface Probe {
  sample(cycle: number): void;
  /** The first cycle from `cycle` on that it has to see. Without this, it has to see them all. */
  restsUntil?(cycle: number): number;
  /** The run is over: `cycle` has settled, but no edge will end it. */
  finish?(cycle: number): void;
  /** A snapshot has been restored, so the next cycle does not follow from the last. */
  restored?(): void;
}

/** The whole state of a circuit between two cycles. It fits any circuit of the same design. */
export interface Snapshot {
  readonly cycle: number;
  readonly signals: Int32Array;
  readonly counters: Float64Array;
  readonly storages: readonly unknown[];
  readonly notes: readonly unknown[];
}

export interface ElaborationOptions {
  /** Connects further signals, by path. */
  readonly wires?: (signals: ReadonlyMap<string, Signal>) => void;
  /** Reorders the components, to show that their order does not matter. */
  readonly shuffle?: Shuffle;
  /** The cycles in one mode before its code is specialised; `Infinity` for never. */
  readonly specialiseAfter?: number;
  /** What probes remember of the past. It is no part of the hardware, but goes back with it. */
  readonly notes?: Readonly<Record<string, Storage>>;
}

const NEVER: Input = new Signal("input", 1);

/** An elaborated design and its clock. Each component can belong to one circuit only. */
export class Circuit {
  readonly netlist: Netlist;
  /** Tells the cycle of each snapshot that has been restored. */
  readonly restores = new Tap();
  readonly #clock: Clock;
  readonly #nets: Signal[];
  readonly #notes: ReadonlyMap<string, Storage>;
  #probes: Probe[] = [];
  #cycle = 0;

  constructor(components: ReadonlyMap<string, Component>, options: ElaborationOptions = {}) {
    this.netlist = buildNetlist(components, options.wires);
    const schedule = scheduleNetlist(this.netlist, options.shuffle);
    this.#clock = new Clock(this.netlist, schedule, options.specialiseAfter ?? SPECIALISE_AFTER);
    this.#nets = [...new Set([...this.netlist.ports.values()].map(({ net }) => net))];
    this.#notes = new Map(Object.entries(options.notes ?? {}));
    this.#clock.settle();
  }

  /** The current cycle, which is also the number of clock edges so far. Its signals are settled. */
  get cycle(): number {
    return this.#cycle;
  }

  /** Runs `cycles` cycles, or up to the first in which `until` is high. Returns whether it is. */
  run(cycles: number, until: Input = NEVER): boolean {
    const clock = this.#clock;
    for (let left = cycles; left > 0 && until.value === 0; left--) {
      // A device can have one attached during the run.
      const probes = this.#probes;
      for (let index = 0; index < probes.length; index++) probes[index].sample(this.#cycle);
      clock.advance();
      this.#cycle++;
    }
    return until.value !== 0;
  }

  /** Sets an unconnected input, from this cycle on, as a test bench would. */
  drive(pin: Input, value: number): void {
    if (!(pin instanceof Signal) || pin.info.kind !== "input" || pin.info.drivers.length > 0) {
      throw new TypeError("only an input that nothing else drives can be driven from outside");
    }
    this.#clock.release(pin);
    force(pin, value);
    this.#clock.settle();
  }

  /** Overwrites a register in this cycle, as a test bench would. */
  deposit(target: Register, value: number): void {
    if (!(target instanceof Signal)) throw new TypeError("only a register can be overwritten");
    force(target, value);
    this.#clock.leaveMode();
    this.#clock.settle();
  }

  /** Brings the signals up to date, after a change to what a component reads beside them. */
  settle(): void {
    this.#clock.settle();
  }

  /** The first cycle that a probe has to see. */
  get watchedFrom(): number {
    let first = Infinity;
    for (const probe of this.#probes) first = Math.min(first, probe.restsUntil?.(this.#cycle) ?? 0);
    return first;
  }

  /** Another engine has run so many cycles, and has left the state as it is behind them. */
  skip(cycles: number): void {
    this.#cycle += cycles;
    this.#clock.settle();
  }

  /** Drops the code that was specialised for arrays which have since moved. */
  respecialise(): void {
    this.#clock.forgetModes();
  }

  attach(probe: Probe): void {
    this.#probes = [...this.#probes, probe];
  }

  /** Tells the probes that the run is over, and detaches them. */
  finish(): void {
    for (const probe of this.#probes) probe.finish?.(this.#cycle);
    this.#probes = [];
  }

  counters(): Record<string, number> {
    return Object.fromEntries([...this.netlist.counters].map(([path, { count }]) => [path, count]));
  }

  /** Of the parts of a snapshot, in its order. */
  get names(): Record<Exclude<keyof Snapshot, "cycle">, string[]> {
    const { ports, counters, storages } = this.netlist;
    return {
      signals: this.#nets.map((net) => ports.get(net)?.path ?? ""),
      counters: [...counters.keys()],
      storages: [...storages.keys()],
      notes: [...this.#notes.keys()],
    };
  }

  snapshot(): Snapshot {
    const { counters, storages } = this.netlist;
    return {
      cycle: this.#cycle,
      signals: Int32Array.from(this.#nets, ({ value }) => value),
      counters: Float64Array.from(counters.values(), ({ count }) => count),
      storages: [...storages.values()].map((storage) => storage.save()),
      notes: [...this.#notes.values()].map((own) => own.save()),
    };
  }

  restore(snapshot: Snapshot): void {
    const { counters, storages } = this.netlist;
    const fits =
      snapshot.signals.length === this.#nets.length &&
      snapshot.counters.length === counters.size &&
      snapshot.storages.length === storages.size;
    if (!fits) throw new RangeError("the snapshot was taken of a different design");
    this.#clock.leaveMode();
    this.#cycle = snapshot.cycle;
    this.#nets.forEach((net, index) => (net.value = net.next = snapshot.signals[index]));
    [...counters.values()].forEach((counter, index) => (counter.count = snapshot.counters[index]));
    [...storages.values()].forEach((storage, index) => {
      storage.restore(snapshot.storages[index]);
    });
    [...this.#notes.values()].forEach((own, index) => own.restore(snapshot.notes[index]));
    for (const probe of this.#probes) probe.restored?.();
    this.restores.tell(this.#cycle);
  }
}
