import { AddressNames } from "../binary/image.js";
import type { Probe } from "../kernel/circuit.js";
import type { Simulation } from "../simulation/simulation.js";
import { inWindow, restAround, WHOLE_RUN, type TextSink, type Window } from "./sink.js";

const STAGE_WIDTH = 10;

const row = (cycle: string, context: string, stages: readonly string[], text: string): string =>
  `${[cycle.padStart(7), context.padStart(3), ...stages.map((stage) => stage.padEnd(STAGE_WIDTH)), text].join("  ").trimEnd()}\n`;

/** Writes a line for each cycle and running context: what is in each stage, and what executes. */
export class PipelineProbe implements Probe {
  readonly #names: AddressNames;

  constructor(
    private readonly simulation: Simulation,
    private readonly write: TextSink,
    private readonly window: Window = WHOLE_RUN,
  ) {
    this.#names = new AddressNames(simulation.image);
    write(row("cycle", "ctx", simulation.view.stageNames, "executing"));
  }

  restsUntil(cycle: number): number {
    return restAround(cycle, this.window);
  }

  sample(cycle: number): void {
    if (!inWindow(cycle, this.window)) return;
    this.simulation.view.contexts.forEach((context, index) => {
      const shown = context.pipelineRow(this.#names);
      if (shown) this.write(row(String(cycle), String(index), shown.stages, shown.executing));
    });
  }
}
