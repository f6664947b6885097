import type { Simulation } from "../simulation/simulation.js";
import type { Window } from "../trace/sink.js";
import { eventOf, type RunEvent } from "./events.js";
import { Program } from "./program.js";
import { complete, Timeline } from "./timeline.js";
import type { Hit } from "./triggers.js";

export interface CaptureOptions<Watcher> {
  readonly event: string;
  /** Cycles on each side of the event's own. */
  readonly before: number;
  readonly after: number;
  /** Which time it happens, from 1. */
  readonly occurrence?: number;
  /** Attaches probes to a replica that is about to run through the window. `cycle` is the event's. */
  readonly watch: (replica: Simulation, window: Window, cycle: number) => Watcher;
}

export interface Captured<Watcher> extends Hit {
  readonly cycle: number;
  readonly window: Window;
  readonly watcher: Watcher;
}

/** A load in the window is known only once its reply has come, so the replay goes on this long. */
const TAIL = 1024;
/** It goes back only once, so a long replay is cheaper than many snapshots. */
const INTERVAL = 1 << 15;

/** Runs a simulation, and replays the cycles around an event. The run itself never goes back. */
export class Capture<Watcher> {
  readonly event: RunEvent;
  /** How often the event has happened, up to the occurrence that is wanted. */
  occurrences = 0;
  #timeline: Timeline | undefined;
  #found: Omit<Captured<Watcher>, "watcher"> | undefined;
  #captured: Captured<Watcher> | undefined;

  constructor(
    private readonly simulation: Simulation,
    private readonly options: CaptureOptions<Watcher>,
  ) {
    const reach = options.before + options.after + TAIL + 1;
    this.event = eventOf(options.event, { program: new Program(simulation), context: 0 });
    this.#timeline = new Timeline(simulation, { reach, interval: INTERVAL });
    this.#look();
  }

  /** As `Simulation.run`. */
  run(cycles = Infinity): boolean {
    const { simulation } = this;
    const last = simulation.cycle + cycles;
    const timeline = this.#timeline;
    while (timeline && !this.#found && simulation.cycle < last && !simulation.over) {
      timeline.run(1);
      this.#look();
    }
    if (timeline && this.#found) {
      const enough = this.#found.window.to + TAIL;
      timeline.run(Math.min(enough, last) - simulation.cycle);
      if (simulation.cycle === enough) this.finish();
    }
    return simulation.run(last - simulation.cycle);
  }

  /** To be called when the run has ended. Undefined if the event has not happened. */
  finish(): Captured<Watcher> | undefined {
    const [timeline, found] = [this.#timeline, this.#found];
    if (!timeline || !found) return this.#captured;
    const window = { ...found.window, to: Math.min(found.window.to, timeline.cycle) };
    const watch = (replica: Simulation): Watcher =>
      this.options.watch(replica, window, found.cycle);
    const watcher = complete(timeline.replay({ ...window, to: timeline.cycle }, watch));
    this.#timeline = undefined;
    this.simulation.channel?.forgetAll();
    return (this.#captured = { ...found, window, watcher });
  }

  #look(): void {
    const hit = this.event.trigger();
    if (!hit) return;
    const { before, after, occurrence = 1 } = this.options;
    if (++this.occurrences < occurrence) return;
    const { cycle } = this.simulation;
    this.#found = {
      ...hit,
      cycle,
      window: { from: Math.max(0, cycle - before), to: cycle + after },
    };
  }
}
