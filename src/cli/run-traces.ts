import { InvalidArgumentError, type Command } from "commander";
import { OutputFile } from "../host/output-file.js";
import type { Simulation } from "../simulation/simulation.js";
import { InputError } from "../support/errors.js";
import { parseInteger } from "../support/numbers.js";
import { EVENT_KINDS, EventProbe, type EventKind } from "../trace/events.js";
import { PipelineProbe } from "../trace/pipeline-view.js";
import { selectSignals, signalsOf } from "../trace/signals.js";
import type { TextSink, Window } from "../trace/sink.js";
import { VcdProbe } from "../trace/vcd.js";
import { WaveProbe, waveToJson, waveToSvg } from "../trace/wave.js";
import { commaList, each, formatOf } from "./options.js";

export interface TraceOptions {
  readonly vcd?: string;
  readonly wave?: string;
  readonly trace?: string;
  readonly pipeline?: string;
  readonly signals?: string[];
  readonly events?: EventKind[];
  readonly window?: Window;
}

const DEFAULT_DRAWING: Window = { from: 0, to: 47 };

function parseWindow(text: string): Window {
  const [first, last, ...more] = text.split(":") as (string | undefined)[];
  const from = first ? parseInteger(first) : 0;
  const to = last === "" ? Infinity : parseInteger(last ?? "");
  if (from !== undefined && to !== undefined && from >= 0 && from <= to && more.length === 0)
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
    .option("--wave <file.svg|.json>", "draw the signals with WaveDrom")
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

/** The traces of one run. Their files are opened at once, so a bad name costs no simulation. */
export class Traces {
  readonly #files: OutputFile[] = [];
  readonly #wave: { probe: WaveProbe; file: OutputFile; format: ".svg" | ".json" } | undefined;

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
    const signals = options.signals && selectSignals(signalsOf(circuit.netlist), options.signals);

    if (wave) {
      const format = formatOf(wave, [".svg", ".json"]);
      const probe = new WaveProbe(simulation, { signals, window: window ?? DEFAULT_DRAWING });
      this.#wave = { probe, format, file: new OutputFile(wave) };
      circuit.attach(probe);
    }
    const open = (file: string): TextSink => {
      if (file === "-") return standardOutput;
      const output = new OutputFile(file);
      this.#files.push(output);
      return output.write;
    };
    if (vcd)
      circuit.attach(
        new VcdProbe(signals ?? signalsOf(circuit.netlist), open(vcd), {
          title: machine.name,
          window,
        }),
      );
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
    const { window, wave } = this.options;
    circuit.finish();
    for (const file of this.#files) file.commit();
    const missed =
      window && window.from > cycle
        ? `the run ended at cycle ${cycle}, before --window starts`
        : undefined;
    if (!this.#wave) return missed ? [missed] : [];

    const { probe, file, format } = this.#wave;
    const diagram = probe.diagram();
    if (!diagram) return [`${missed ?? ""}, so ${wave ?? ""} is not written`];
    file.write(format === ".svg" ? await waveToSvg(diagram) : waveToJson(diagram));
    file.commit();
    const { from, to } = DEFAULT_DRAWING;
    return window || cycle <= to
      ? []
      : [
          `${wave ?? ""} shows cycles ${from} to ${to}; choose others with --window, or write all with --vcd`,
        ];
  }
}
