import type { Simulation } from "../simulation/simulation.js";
import type { Stimuli } from "../simulation/stimuli.js";
import type { Window } from "../trace/sink.js";
import { Checkpoints, type Checkpoint } from "./checkpoints.js";

/** Work that may take long. It yields now and then, and its driver may give it up there. */
export type Work<Result = void> = Generator<undefined, Result, undefined>;

export function complete<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

export interface TimelineOptions {
  /** The cycle beyond which it does not run. */
  readonly maxCycles?: number;
  /** How many cycles it must be able to go back. Default: to the start. */
  readonly reach?: number;
  /** The cycles between the nearest snapshots. */
  readonly interval?: number;
}

/** How many cycles work runs before it yields. */
export const SLICE = 2048;

/** A run that can go back, by restoring a snapshot and running on from there. */
export class Timeline {
  readonly maxCycles: number;
  readonly #reach: number;
  readonly #interval: number;
  readonly #checkpoints: Checkpoints;

  constructor(
    readonly simulation: Simulation,
    { maxCycles = Infinity, reach = Infinity, interval = 4096 }: TimelineOptions = {},
  ) {
    this.maxCycles = maxCycles;
    this.#reach = reach;
    this.#interval = interval;
    this.#checkpoints = new Checkpoints(this.#checkpoint());
  }

  get cycle(): number {
    return this.simulation.cycle;
  }

  get atEnd(): boolean {
    return this.simulation.over || this.cycle >= this.maxCycles;
  }

  get snapshots(): number {
    return this.#checkpoints.count;
  }

  /** The cycle at or before this one to which going back takes no replay. */
  footholdAt(cycle: number): number {
    return this.#checkpoints.latest(cycle).snapshot.cycle;
  }

  /** Runs at most `cycles` cycles. */
  run(cycles: number): void {
    const { simulation } = this;
    const interval = this.#interval;
    const last = Math.min(this.cycle + cycles, this.maxCycles);
    while (simulation.cycle < last && !simulation.over) {
      const toNext = interval - (simulation.cycle % interval);
      // What the guard has found is in no snapshot, so the last cycle is always run into.
      const over = simulation.engines.runWatched(Math.min(toNext, last - simulation.cycle));
      if (!over && simulation.cycle % interval === 0) this.#keep();
    }
  }

  /** Goes to a cycle, or to the end of the run if that comes first. */
  *seek(cycle: number): Work {
    const { snapshot } = this.#checkpoints.latest(Math.min(cycle, this.maxCycles));
    if (cycle < this.cycle || snapshot.cycle > this.cycle)
      this.simulation.circuit.restore(snapshot);
    while (cycle - this.cycle > SLICE && !this.atEnd) {
      this.run(SLICE);
      yield;
    }
    this.run(cycle - this.cycle);
  }

  /** Notes where it stands. The result returns there at once, however far it has gone. */
  bookmark(): () => void {
    const { simulation, cycle } = this;
    // See `run`.
    if (simulation.over && cycle > 0) complete(this.seek(cycle - 1));
    const snapshot = simulation.circuit.snapshot();
    const back = (): void => {
      simulation.circuit.restore(snapshot);
      this.run(cycle - snapshot.cycle);
    };
    this.run(cycle - this.cycle);
    return back;
  }

  /** Starts another future, with stimuli that differ from the old ones only from this cycle on. */
  steer(stimuli: Stimuli): void {
    const { simulation, cycle } = this;
    simulation.steer(stimuli);
    simulation.channel?.forgetFuture();
    // Running into this cycle again settles it just as every later replay will.
    this.#checkpoints.dropAfter(cycle - 1);
    if (cycle === 0) return this.#checkpoints.add(this.#checkpoint());
    simulation.circuit.restore(this.#checkpoints.latest(cycle).snapshot);
    this.run(cycle - this.cycle);
  }

  /**
   * Runs past cycles again on a replica, from the one before `window` to its end. `watch` attaches
   * probes to the replica, and its result is passed on.
   */
  *replay<Watcher>(window: Window, watch: (replica: Simulation) => Watcher): Work<Watcher> {
    const replica = this.simulation.replica(this.#checkpoints.latest(window.from - 1).snapshot);
    function* runTo(cycle: number): Work {
      while (replica.cycle < cycle && !replica.run(Math.min(SLICE, cycle - replica.cycle))) yield;
    }
    yield* runTo(window.from - 1);
    const watcher = watch(replica);
    yield* runTo(Math.min(window.to, this.cycle));
    return watcher;
  }

  #checkpoint(): Checkpoint {
    const { circuit, channel } = this.simulation;
    return { snapshot: circuit.snapshot(), calls: channel?.save() ?? 0 };
  }

  #keep(): void {
    const { cycle } = this;
    if (this.footholdAt(cycle) === cycle) return;
    this.#checkpoints.add(this.#checkpoint());
    if (this.#reach === Infinity) return;
    this.#checkpoints.dropBefore(cycle - this.#reach);
    this.simulation.channel?.forgetBefore(this.#checkpoints.latest(0).calls);
  }
}
