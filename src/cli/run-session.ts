import type { Simulation } from "../simulation/simulation.js";
import { ProgramOutput } from "./program-output.js";
import { Progress } from "./progress.js";
import { STOP_SIGNALS } from "./terminal.js";

/** How long the simulation runs between looks at the terminal and at signals. */
const SLICE_MILLISECONDS = 40;

/** Runs a simulation in slices, between which it serves the terminal. */
export class RunSession {
  readonly output: ProgramOutput;
  /** CPU time in the engine. */
  seconds = 0;
  /** The exit code of the signal that ended the run early. */
  signalled: number | undefined;
  #progress: Progress | undefined;
  readonly #handlers = Object.entries(STOP_SIGNALS).map(
    ([signal, code]) => [signal, (): void => void (this.signalled = code)] as const,
  );

  constructor(
    readonly limit: number,
    { keepsOutput }: { keepsOutput: boolean },
  ) {
    this.output = new ProgramOutput(keepsOutput);
  }

  /** Shows the prompt. No handler can run during a read, so a signal then ends the process. */
  readonly aroundInput = (read: () => Uint8Array): Uint8Array => {
    this.#progress?.clear();
    this.output.flush();
    for (const [signal, handler] of this.#handlers) process.off(signal, handler);
    try {
      return read();
    } finally {
      this.#catchSignals();
    }
  };

  /** `engine` is what advances the simulation. */
  async runToEnd(
    simulation: Simulation,
    engine: Pick<Simulation, "run"> = simulation,
  ): Promise<void> {
    const { limit, output } = this;
    const progress = (this.#progress = new Progress(limit, simulation.cycle));
    this.#catchSignals();
    for (let slice = 1000; ; await new Promise(setImmediate)) {
      const [started, used] = [Date.now(), process.cpuUsage()];
      const over = engine.run(Math.min(slice, limit - simulation.cycle));
      const { user, system } = process.cpuUsage(used);
      this.seconds += (user + system) / 1e6;
      slice = Date.now() - started < SLICE_MILLISECONDS ? 2 * slice : Math.ceil(slice / 2);

      if (output.hasPending) progress.clear();
      output.flush();
      const hopeless = limit === Infinity && simulation.asleepForGood;
      if (over || hopeless || this.signalled || simulation.cycle >= limit) break;
      if (!output.midLine) progress.update(simulation.cycle);
    }
    progress.clear();
  }

  #catchSignals(): void {
    for (const [signal, handler] of this.#handlers) process.on(signal, handler);
  }
}
