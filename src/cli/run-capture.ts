import { statSync } from "node:fs";
import { InvalidArgumentError, type Command } from "commander";
import { Capture } from "../debug/capture.js";
import { countIn } from "../support/numbers.js";
import { touching } from "../host/files.js";
import { OutputFile } from "../host/output-file.js";
import type { Simulation } from "../simulation/simulation.js";
import { InputError, locating } from "../support/errors.js";
import { grouped, plural, printable } from "../support/text.js";
import { Traces, type TraceOptions } from "./run-traces.js";
import { print } from "./terminal.js";

type Extent = readonly [before: number, after: number];

export interface CaptureFlags {
  readonly around?: string;
  readonly cycles?: Extent;
  readonly occurrence?: number;
}

/** Runs a simulation, and writes the traces that the options ask for. */
export interface TracedRun {
  run(cycles: number): boolean;
  /** Returns what the user should know, and further keys for `--json`. */
  finish(): Promise<{ notes: string[]; keys?: object }>;
}

const DEFAULT_CYCLES = 20;
const STREAMS = ["vcd", "trace", "pipeline"] as const;

function parseExtent(text: string): Extent {
  const counts = text.split(":").map(countIn);
  const [before, after] = [counts[0], counts.at(-1)];
  if (before !== undefined && after !== undefined && counts.length <= 2) return [before, after];
  throw new InvalidArgumentError("Give the cycles on each side, or BEFORE:AFTER, such as 30:5.");
}

function parseOccurrence(text: string): number {
  const count = countIn(text);
  if (count) return count;
  throw new InvalidArgumentError("Give 1 for the first time, 2 for the second, and so on.");
}

export function withCaptureOptions(command: Command): Command {
  return command
    .option(
      "--around <event>",
      "trace only the cycles around a label, FILE:LINE, trap, store:ADDRESS or SIGNAL=VALUE",
    )
    .option(
      "--cycles <n|before:after>",
      `the cycles on each side of --around (default: ${DEFAULT_CYCLES})`,
      parseExtent,
    )
    .option("--occurrence <n>", "the nth time that --around happens (default: 1)", parseOccurrence);
}

/** Opens the traces and gives them up again, so that a bad name or size costs no simulation. */
function rehearse(simulation: Simulation, options: TraceOptions, cycles: number): void {
  const trial = { ...options, window: { from: 0, to: cycles } };
  for (const key of STREAMS) {
    const file = options[key];
    if (file === undefined || file === "-") continue;
    // What goes into a pipe cannot be taken back.
    const existing = touching(file, "write", () => statSync(file, { throwIfNoEntry: false }));
    if (existing?.isFIFO() || existing?.isCharacterDevice()) trial[key] = "-";
  }
  new Traces(simulation.replica(simulation.circuit.snapshot()), trial, () => undefined);
  OutputFile.discardAll();
}

function capturing(
  simulation: Simulation,
  event: string,
  options: TraceOptions & CaptureFlags,
): TracedRun {
  const { cycles: [before, after] = [DEFAULT_CYCLES, DEFAULT_CYCLES], occurrence = 1 } = options;
  if (options.window)
    throw new InputError("--around chooses the cycles itself; leave out --window");
  if (!options.wave && STREAMS.every((key) => !options[key]))
    throw new InputError("--around needs --vcd, --wave, --trace or --pipeline");
  const capture = locating(
    { file: "--around" },
    () =>
      new Capture(simulation, {
        ...{ event, before, after, occurrence },
        watch: (replica, window, mark) => new Traces(replica, { ...options, window, mark }, print),
      }),
  );
  try {
    rehearse(simulation, options, before + after);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.problem.replace("--window", "--cycles"), error.location);
  }
  const finish: TracedRun["finish"] = async () => {
    simulation.circuit.finish();
    const captured = capture.finish();
    const { occurrences } = capture;
    if (!captured) {
      const often =
        occurrences === 0 ? "never happened" : `happened only ${plural(occurrences, "time")}`;
      const note = `--around: ${capture.event.description} ${often}, so no trace is written`;
      return { notes: [printable(note)], keys: { capture: { happened: false, occurrences } } };
    }
    const { cycle, window, text, watcher } = captured;
    const note = `--around: ${text} in cycle ${grouped(cycle)}; traced cycles ${grouped(window.from)} to ${grouped(window.to)}`;
    return {
      notes: [printable(note), ...(await watcher.finish())],
      keys: { capture: { happened: true, occurrences, cycle, ...window } },
    };
  };
  return { run: (cycles) => capture.run(cycles), finish };
}

export function tracedRun(simulation: Simulation, options: TraceOptions & CaptureFlags): TracedRun {
  if (options.around !== undefined) return capturing(simulation, options.around, options);
  if (options.cycles)
    throw new InputError("--cycles needs --around; to end the run early, give --max-cycles");
  if (options.occurrence) throw new InputError("--occurrence needs --around");
  const traces = new Traces(simulation, options, print);
  return {
    run: (cycles) => simulation.run(cycles),
    finish: async () => ({ notes: await traces.finish() }),
  };
}
