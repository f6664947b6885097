import { extname, resolve } from "node:path";
import { InvalidArgumentError, type Command } from "commander";
import { OutputFile } from "../host/output-file.js";
import type { Simulation } from "../simulation/simulation.js";
import { InputError } from "../support/errors.js";
import { countIn } from "../support/numbers.js";
import { EVENT_KINDS, EventProbe, type EventKind } from "../trace/events.js";
import { gtkwaveSaveFile } from "../trace/gtkwave.js";
import { PipelineProbe } from "../trace/pipeline-view.js";
import { selectSignals, signalsOf } from "../trace/signals.js";
import type { TextSink, Window } from "../trace/sink.js";
import { VcdProbe } from "../trace/vcd.js";
import { commaList, each } from "./options.js";
import { WaveFile } from "./wave-file.js";

export interface TraceOptions {
  readonly vcd?: string;
  readonly gtkw?: boolean;
  readonly wave?: string;
  readonly trace?: string;
  readonly pipeline?: string;
  readonly signals?: string[];
  readonly events?: EventKind[];
  readonly window?: Window;
  /** A cycle that the page and the save file point out. */
  readonly mark?: number;
}

function parseWindow(text: string): Window {
  const [first, last, ...more] = text.split(":") as (string | undefined)[];
  const from = first ? countIn(first) : 0;
  const to = last === "" ? Infinity : countIn(last ?? "");
  if (from !== undefined && to !== undefined && from <= to && more.length === 0)
    return { from, to };
  throw new InvalidArgumentError(
    "Give the first and the last cycle, in that order, such as 100:140.",
  );
}

function parseEvents(text: string): EventKind[] {
  const kinds = commaList(text) as EventKind[];
  if (kinds.every((kind) => EVENT_KINDS.includes(kind))) return kinds;
  throw new InvalidArgumentError(`The kinds are ${EVENT_KINDS.join(", ")}.`);
}

export function withTraceOptions(command: Command): Command {
  return command
    .option("--vcd <file>", "write the signals as a value change dump")
    .option("--gtkw", "write a GTKWave save file beside the file of --vcd")
    .option("--wave <file.html|.svg|.json>", "write a page to explore, or a WaveDrom drawing")
    .option(
      "--signals <glob,...>",
      "the signals for --vcd and --wave (repeatable)",
      each(commaList),
    )
    .option("--trace <file.jsonl>", "write events, one JSON object on each line")
    .option(
      "--events <kind,...>",
      `the events for --trace: ${EVENT_KINDS.join(", ")}`,
      each(parseEvents),
    )
    .option("--pipeline <file|->", "write the pipeline, cycle by cycle, as text")
    .option("--window <from:to>", "trace only these cycles, both included", parseWindow);
}

const FAST_FORWARDED =
  "fast-forwarded to the window, so an idle signal may show an older value than with --engine clocked";

/** So many fit into GTKWave with their words legible. */
const READABLE_CYCLES = 10;

/** As much of the window as a run from `start` to `end` has; of an open one, only the beginning. */
function viewOf(window: Window | undefined, start: number, end: number): Window {
  const from = Math.max(start, window?.from ?? 0);
  const to = window && window.to < Infinity ? window.to : from + READABLE_CYCLES - 1;
  return { from, to: Math.max(from, Math.min(to, end)) };
}

/** The traces of one run. Their files are opened at once, so a bad name costs no simulation. */
export class Traces {
  readonly #files: OutputFile[] = [];
  readonly #wave: WaveFile | undefined;
  /** Writes the save file, whose view ends no later than the run. */
  readonly #writeSaveFile: (() => void) | undefined;
  #fastForwarded = false;

  constructor(
    private readonly simulation: Simulation,
    private readonly options: TraceOptions,
    standardOutput: TextSink,
  ) {
    const { circuit, machine } = simulation;
    const { vcd, wave, trace, pipeline, window, events: kinds } = options;
    if (options.signals && !vcd && !wave) throw new InputError("--signals needs --vcd or --wave");
    if (window && !vcd && !wave && !trace && !pipeline)
      throw new InputError("--window needs --vcd, --wave, --trace or --pipeline");
    if (kinds && !trace) throw new InputError("--events needs --trace");
    if (options.gtkw && (!vcd || vcd === "-"))
      throw new InputError("--gtkw needs --vcd with the name of a file, beside which it writes");
    const signals = options.signals && selectSignals(signalsOf(circuit.netlist), options.signals);

    if (wave) this.#wave = new WaveFile(wave, simulation, { signals, window, mark: options.mark });
    const open = (file: string): TextSink => {
      if (file === "-") return standardOutput;
      const output = new OutputFile(file);
      this.#files.push(output);
      return output.write;
    };
    if (vcd) {
      const dumped = signals ?? signalsOf(circuit.netlist);
      const probe = new VcdProbe(dumped, open(vcd), { title: machine.name, window });
      circuit.attach(probe);
      if (options.gtkw) {
        const saveFile = `${vcd.slice(0, vcd.length - extname(vcd).length)}.gtkw`;
        const write = open(saveFile);
        const start = simulation.cycle;
        this.#writeSaveFile = () =>
          write(
            gtkwaveSaveFile(simulation, {
              dump: resolve(vcd),
              saveFile: resolve(saveFile),
              view: viewOf(window, start, simulation.cycle),
              mark: options.mark,
              signals,
              changes: (signal) => probe.hasChanged(signal),
            }),
          );
      }
    }
    if (window && (vcd || wave)) this.#watchForFastForward(window.from);
    if (pipeline) circuit.attach(new PipelineProbe(simulation, open(pipeline), window));
    if (trace) {
      const write = open(trace);
      circuit.attach(
        new EventProbe(simulation, (event) => write(`${JSON.stringify(event)}\n`), {
          kinds,
          window,
        }),
      );
    }
  }

  /** Completes the files, and returns what the user should know about them. */
  async finish(): Promise<string[]> {
    const { circuit, cycle } = this.simulation;
    const { window } = this.options;
    circuit.finish();
    this.#writeSaveFile?.();
    for (const file of this.#files) file.commit();
    const missed =
      window && window.from > cycle
        ? `the run ended at cycle ${cycle}, before --window starts`
        : undefined;
    const notes = this.#wave ? await this.#wave.finish(missed) : missed ? [missed] : [];
    return this.#fastForwarded ? [...notes, FAST_FORWARDED] : notes;
  }

  #watchForFastForward(from: number): void {
    const { circuit, engines } = this.simulation;
    circuit.attach({
      restsUntil: (cycle) => (cycle > from ? Infinity : from),
      sample: (cycle) => {
        if (cycle === from) this.#fastForwarded = Boolean(engines.report.compiledCycles);
      },
    });
  }
}
