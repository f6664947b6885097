import { basename } from "node:path";
import { valueOfSymbol } from "../binary/image.js";
import { OutputFile } from "../host/output-file.js";
import { programSources } from "../host/program-sources.js";
import type { Probe } from "../kernel/circuit.js";
import type { Simulation } from "../simulation/simulation.js";
import { grouped } from "../support/text.js";
import { pageOf } from "../trace/page/page.js";
import { Recorder } from "../trace/recording/recorder.js";
import type { TracedSignal } from "../trace/signals.js";
import type { Window } from "../trace/sink.js";
import { WaveProbe, waveToJson, waveToSvg } from "../trace/wave.js";
import { formatOf } from "./options.js";

const DEFAULT_DRAWING_CYCLES = 48;

export interface WaveChoices {
  readonly signals?: readonly TracedSignal[];
  readonly window?: Window;
  readonly mark?: number;
}

interface Format {
  readonly probe: Probe;
  /** Undefined if the run ended before the window. `leftOut` tells of cycles that did not fit. */
  render(): Promise<{ text: string; leftOut?: string } | undefined>;
}

function drawing(
  simulation: Simulation,
  { signals, window }: WaveChoices,
  extension: ".svg" | ".json",
): Format {
  const { from, to } = window ?? {
    from: simulation.cycle,
    to: simulation.cycle + DEFAULT_DRAWING_CYCLES - 1,
  };
  const probe = new WaveProbe(simulation, { signals, window: { from, to } });
  return {
    probe,
    async render() {
      const diagram = probe.diagram();
      if (!diagram) return undefined;
      const text = extension === ".svg" ? await waveToSvg(diagram) : waveToJson(diagram);
      if (window || simulation.cycle <= to) return { text };
      const remedy = "choose others with --window, or write all with --wave FILE.html or --vcd";
      return { text, leftOut: `shows cycles ${from} to ${to}; ${remedy}` };
    },
  };
}

/** After the source in which the user's own code starts, if the program names it. */
function titleOf({ image, machine }: Simulation): string {
  const start = valueOfSymbol(image, "main") ?? image.entry;
  const located = [...image.lines]
    .filter(([address]) => address >= start)
    .sort(([a], [b]) => a - b);
  const file = located.at(0)?.[1].file;
  return file === undefined ? machine.name : `${basename(file)} on ${machine.name}`;
}

function page(simulation: Simulation, { signals, window, mark }: WaveChoices): Format {
  const probe = new Recorder(simulation, { signals, window });
  return {
    probe,
    async render() {
      const recorded = probe.recorded();
      if (!recorded) return undefined;
      const title = titleOf(simulation);
      const run = { ...recorded, name: title, simulation, mark };
      const text = await pageOf([run], { title, sourceAt: programSources() });
      const { first, last, cut } = recorded.recording;
      if (!cut) return { text };
      const remedy = "choose others with --window, or write all with --vcd";
      return {
        text,
        leftOut: `is full, and holds only cycles ${grouped(first)} to ${grouped(last)}; ${remedy}`,
      };
    },
  };
}

/** The file of `--wave`, in the format that its extension picks. */
export class WaveFile {
  readonly #format: Format;
  readonly #file: OutputFile;

  constructor(
    private readonly name: string,
    simulation: Simulation,
    choices: WaveChoices,
  ) {
    const extension = formatOf(name, [".html", ".svg", ".json"]);
    this.#format =
      extension === ".html" ? page(simulation, choices) : drawing(simulation, choices, extension);
    this.#file = new OutputFile(name);
    simulation.circuit.attach(this.#format.probe);
  }

  /** Returns what the user should know about the file. `missed` says why it may hold no cycle. */
  async finish(missed = "no cycle was traced"): Promise<string[]> {
    const rendered = await this.#format.render();
    if (!rendered) return [`${missed}, so ${this.name} is not written`];
    this.#file.write(rendered.text);
    this.#file.commit();
    return rendered.leftOut ? [`${this.name} ${rendered.leftOut}`] : [];
  }
}
