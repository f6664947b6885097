import type { Context } from "../hardware/cores/rvex-context.js";
import { Action, Slot, Stall } from "../hardware/signals.js";
import { describeTrap } from "../isa/vex/traps.js";
import type { Probe } from "../kernel/circuit.js";
import type { Input } from "../kernel/index.js";
import type { Simulation } from "../simulation/simulation.js";
import { hex, repeat } from "../support/numbers.js";
import { Labels } from "./labels.js";
import { STALL_NAMES } from "./report.js";
import { inWindow, WHOLE_RUN, type TextSink, type Window } from "./sink.js";

const STAGES = ["fetch", "decode", "execute", "memory", "write"];
const STAGE_WIDTH = 10;
const ABBREVIATIONS = new Map([
  ["fill", ""],
  ["doubleFetch", "2nd fetch"],
  ["reconfiguration", "reconfig"],
]);
const BUBBLES = Object.keys(Slot).map((name) => ABBREVIATIONS.get(name) ?? name);
const STALLS = Object.keys(Stall).map((name) => STALL_NAMES[name as keyof typeof STALL_NAMES]);

const row = (cycle: string, context: string, stages: readonly string[], text: string): string =>
  `${[cycle.padStart(7), context.padStart(3), ...stages.map((stage) => stage.padEnd(STAGE_WIDTH)), text].join("  ").trimEnd()}\n`;

/** Writes a line for each cycle and running context: what is in each stage, and what executes. */
export class PipelineProbe implements Probe {
  readonly #labels: Labels;

  constructor(
    private readonly simulation: Simulation,
    private readonly write: TextSink,
    private readonly window: Window = WHOLE_RUN,
  ) {
    this.#labels = new Labels(simulation);
    write(row("cycle", "ctx", STAGES, "executing"));
  }

  sample(cycle: number): void {
    if (!inWindow(cycle, this.window)) return;
    this.simulation.core.context.forEach((context, index) => {
      const done =
        this.simulation.core.control[index].debug.done.value && !context.pipeline.busy.value;
      if (context.share.lanes.value === 0 || done) return;
      this.write(row(String(cycle), String(index), stagesOf(context), this.#describe(context)));
    });
  }

  #describe({ share, pipeline, trapEntry: { entry } }: Context): string {
    if (pipeline.stallCause.value !== Stall.none)
      return `[stall: ${STALLS[pipeline.stallCause.value]}]`;
    if (entry.action.value === Action.enter)
      return `[${describeTrap(entry.cause.value, entry.argument.value)}]`;
    const lanes = repeat(share.lanes.value, (lane) =>
      this.#labels.executing(share.firstLane.value + lane),
    );
    const operations = lanes.filter((text) => text !== "" && text !== "limmh" && text !== "nop");
    return operations.join(" | ") || (lanes.includes("nop") ? "nop" : "");
  }
}

function stagesOf({ sequencer, pipeline }: Context): string[] {
  const cell = ({ slot, address }: { slot: Input; address: Input }): string =>
    slot.value === Slot.issue ? hex(address.value) : `-${BUBBLES[slot.value]}`;
  const stage2 = { slot: pipeline.stage2.slot, address: sequencer.pc };
  return [sequencer.stage1, stage2, pipeline.stage3, pipeline.stage4, pipeline.stage5].map(cell);
}
