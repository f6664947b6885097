import { AddressNames, endOf } from "../binary/image.js";
import type { Probe } from "../kernel/circuit.js";
import type { Simulation } from "../simulation/simulation.js";
import { hex } from "../support/numbers.js";
import { inWindow, restAround, WHOLE_RUN, type TextSink, type Window } from "./sink.js";

const STAGE_WIDTH = 10;

/** A C62x has many stages, and they hold nothing but addresses. */
function stageWidthOf({ machine, image }: Simulation): number {
  if (machine.core.family !== "c62x") return STAGE_WIDTH;
  // The fetch runs some packets ahead.
  const ends = image.segments.filter(({ code }) => code).map((own) => endOf(own) + 0x100);
  return hex(Math.max(0x100, ...ends)).length;
}

/** Writes a line for each cycle and running context: what is in each stage, and what executes. */
export class PipelineProbe implements Probe {
  readonly #names: AddressNames;
  readonly #width: number;

  constructor(
    private readonly simulation: Simulation,
    private readonly write: TextSink,
    private readonly window: Window = WHOLE_RUN,
  ) {
    this.#names = new AddressNames(simulation.image);
    this.#width = stageWidthOf(simulation);
    this.#row("cycle", "ctx", simulation.view.stageNames, "executing");
  }

  restsUntil(cycle: number): number {
    return restAround(cycle, this.window);
  }

  sample(cycle: number): void {
    if (!inWindow(cycle, this.window)) return;
    this.simulation.view.contexts.forEach((context, index) => {
      const shown = context.pipelineRow(this.#names);
      if (shown) this.#row(String(cycle), String(index), shown.stages, shown.executing);
    });
  }

  #row(cycle: string, context: string, stages: readonly string[], text: string): void {
    const cells = stages.map((stage) => stage.padEnd(this.#width));
    this.write(
      `${[cycle.padStart(7), context.padStart(3), ...cells, text].join("  ").trimEnd()}\n`,
    );
  }
}
