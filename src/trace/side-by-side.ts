/** Runs that part somewhere, in one waveform. */
import type { Simulation } from "../simulation/simulation.js";
import { comparedDrawing } from "./compared-drawing.js";
import { comparedDump } from "./compared-dump.js";
import { pageOf } from "./page/page.js";
import type { SourceLookup } from "./page/program.js";
import type { MarkedRun } from "./recording/comparison.js";
import { Playback } from "./recording/playback.js";
import { Recorder } from "./recording/recorder.js";
import type { RecordedRun } from "./recording/recording.js";
import { requireDrawable, waveToJson, waveToSvg } from "./wave.js";

export interface ComparedRun {
  readonly name: string;
  /** At or before the first cycle to show. It is run on to the last, or to its end. */
  readonly simulation: Simulation;
  /** The cycle in which the runs part. */
  readonly mark: number;
}

export interface SideBySideOptions {
  readonly format: ".html" | ".svg" | ".json" | ".vcd";
  readonly title: string;
  /** Cycles to show before and after the marks. */
  readonly before: number;
  readonly after: number;
  readonly sourceAt?: SourceLookup;
}

function record(
  { name, simulation, mark }: ComparedRun,
  { before, after }: SideBySideOptions,
): RecordedRun & { mark: number } {
  const window = { from: Math.max(0, mark - before), to: mark + after };
  simulation.run(window.from - simulation.cycle);
  // A run that ends before the window shows its last cycle, and is marked there.
  const recorder = new Recorder(simulation, { window: { ...window, from: 0 } });
  simulation.circuit.attach(recorder);
  simulation.run(window.to - simulation.cycle);
  recorder.finish(simulation.cycle);
  const recorded = recorder.recorded();
  if (recorded)
    return { ...recorded, mark: simulation.cycle < window.from ? simulation.cycle : mark };
  throw new RangeError(`${name} is at cycle ${simulation.cycle}, past all that is to be shown`);
}

/** The text of a file that shows the runs aligned at their marks, each with its own cycle numbers. */
export async function sideBySide(
  runs: readonly ComparedRun[],
  options: SideBySideOptions,
): Promise<string> {
  const { format, title, before, after } = options;
  if (format === ".svg" || format === ".json") requireDrawable({ from: -before, to: after });
  const recorded = runs.map((run) => ({ ...run, ...record(run, options) }));
  if (format === ".html") return pageOf(recorded, options);
  const marked = recorded.map(({ name, mark, recording, tracks }): MarkedRun => {
    return { name, mark, playback: new Playback(recording, (track) => tracks[track]) };
  });
  if (format === ".vcd") return comparedDump(title, marked);
  const diagram = comparedDrawing(title, marked);
  return format === ".json" ? waveToJson(diagram) : waveToSvg(diagram);
}
