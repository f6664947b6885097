import { Activity, type ContextView } from "../simulation/cores/core-view.js";
import type { Simulation } from "../simulation/simulation.js";
import type { Location } from "../support/errors.js";
import type { Window } from "../trace/sink.js";
import { Breakpoints } from "./breakpoints.js";
import { Forcing } from "./forcing.js";
import { Program } from "./program.js";
import { Timeline, type TimelineOptions, type Work } from "./timeline.js";
import type { Scope, Value } from "./values.js";

export interface WaveRequest {
  readonly file: string;
  readonly window: Window;
  readonly signals?: string[];
}

/** What the debugger cannot do by itself. Each is optional. */
export interface Services {
  /** Is called every few thousand cycles. True interrupts the command. */
  readonly pause?: (cycle: number) => boolean | Promise<boolean>;
  /** The text of a source line. */
  readonly sourceAt?: (location: Location) => string | undefined;
  /** Attaches a waveform to a replica. `finish` completes it, and returns remarks. */
  readonly wave?: (replica: Simulation, request: WaveRequest) => { finish(): Promise<string[]> };
  /** A reason not to force a configuration, which the user gets as a warning. */
  readonly caution?: (configuration: number) => string | undefined;
}

/** Leaves a command whose work was given up. */
export class Interrupted extends Error {}

export const isRunning = ({ activity, done }: ContextView): boolean =>
  activity !== Activity.off && !done;

/** All that the commands of a debugger share. */
export class Session implements Scope {
  readonly program: Program;
  readonly timeline: Timeline;
  readonly forcing: Forcing;
  readonly breakpoints = new Breakpoints();
  /** Cycles by name. */
  readonly marks = new Map<string, number>();
  /** What is printed after every move. */
  displays: Value[] = [];
  /** The context that steps, and whose registers are meant. */
  context: number;
  /** The cycle from which the last move started. */
  previous = 0;

  constructor(
    readonly simulation: Simulation,
    readonly services: Services & Omit<TimelineOptions, "reach">,
  ) {
    this.program = new Program(simulation);
    this.timeline = new Timeline(simulation, services);
    this.forcing = new Forcing(this.timeline);
    this.context = Math.max(0, simulation.view.contexts.findIndex(isRunning));
  }

  get view(): ContextView {
    return this.simulation.view.contexts[this.context];
  }

  /** Does work to its end, unless the user interrupts it. */
  async drive<Result>(work: Work<Result>): Promise<Result> {
    for (;;) {
      const step = work.next();
      if (step.done) return step.value;
      if (await this.services.pause?.(this.timeline.cycle)) work.throw(new Interrupted());
    }
  }
}
