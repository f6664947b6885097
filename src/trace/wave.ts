import type { Probe } from "../kernel/circuit.js";
import type { Display } from "../kernel/signal.js";
import type { Simulation } from "../simulation/simulation.js";
import { InputError } from "../support/errors.js";
import { Labels } from "./labels.js";
import { signalsMatching, signalsOf, type TracedSignal } from "./signals.js";
import { inWindow, restAround, type Window } from "./sink.js";

export const MAX_WAVE_CYCLES = 256;
export const MAX_WAVE_SIGNALS = 400;
const MAX_LABEL = 40;
/** WaveDrom's width of a cycle at scale 1, and what the slopes of a box take from it. */
const CYCLE_PIXELS = 40;
const SLOPE_PIXELS = 12;

export interface WaveLane {
  readonly name: string;
  /** None in a gap between rows. */
  readonly wave?: string;
  readonly data?: readonly string[];
}

/** WaveJSON, as WaveDrom reads it. */
export interface WaveDiagram {
  readonly signal: readonly WaveLane[];
  readonly head: { readonly text: string; readonly tock: number };
  readonly config: { readonly hscale: number };
}

/** WaveDrom reads `<b>` and the like as markup; a zero-width space keeps them text. */
const literal = (text: string): string => text.replaceAll("<", "<\u200b");

/** An upper bound in 11-point Helvetica and in the wider fonts that stand in for it. */
function pixelsOf(text: string): number {
  const narrow = text.replace(/[^ijlrtf.,:;[\] ]/g, "").length;
  const wide = text.replace(/[^=+mwA-Z\u0080-\uffff]/g, "").length;
  return 9.4 * text.length - 3.4 * narrow + 3.4 * wide;
}

const COLOURS: Readonly<Record<string, string | undefined>> = {
  syllable: "3",
  address: "5",
  trap: "9",
  store: "7",
};

/** A row of a drawing, with a label for each cycle. One without labels is a gap. */
export interface WaveRow {
  readonly name: string;
  readonly width: number;
  readonly display?: Display;
  readonly labels: readonly string[];
}

function laneOf({ name, width, display, labels }: WaveRow): { lane: WaveLane; scale: number } {
  if (labels.length === 0) return { lane: { name: literal(name) }, scale: 1 };
  const isBit = width === 1 && display === undefined;
  const colour = typeof display === "object" ? "4" : (COLOURS[display ?? ""] ?? "2");
  const data: string[] = [];
  let wave = "";
  let scale = 1;
  for (let start = 0, end = 1; start < labels.length; start = end++) {
    while (labels[end] === labels[start]) end++;
    const label =
      labels[start].length > MAX_LABEL
        ? `${labels[start].slice(0, MAX_LABEL - 1)}…`
        : labels[start];
    wave += (isBit ? label : label ? colour : "z").padEnd(end - start, ".");
    if (isBit || !label) continue;
    data.push(literal(label));
    scale = Math.max(
      scale,
      Math.ceil((pixelsOf(label) + SLOPE_PIXELS) / (CYCLE_PIXELS * (end - start))),
    );
  }
  return { lane: { name: literal(name), wave, ...(isBit ? {} : { data }) }, scale };
}

export function requireDrawable({ from, to }: Window): void {
  if (to - from + 1 <= MAX_WAVE_CYCLES) return;
  throw new InputError(
    `a drawing holds at most ${MAX_WAVE_CYCLES} cycles; narrow --window, or write a page with --wave FILE.html or a VCD file with --vcd`,
  );
}

/** The rows under a clock, whose cycles are numbered as `window` has them. */
export function diagramOf(
  title: string,
  { from, to }: Window,
  rows: readonly WaveRow[],
): WaveDiagram {
  const lanes = rows.map(laneOf);
  const numberScale = Math.ceil((pixelsOf(String(to)) + 4) / CYCLE_PIXELS);
  return {
    signal: [
      { name: "clk", wave: "p".padEnd(to - from + 1, ".") },
      ...lanes.map(({ lane }) => lane),
    ],
    head: { text: literal(title), tock: from },
    config: { hscale: Math.max(numberScale, ...lanes.map(({ scale }) => scale)) },
  };
}

export interface WaveOptions {
  readonly window: Window;
  /** Default: an overview of the core, without the rows in which nothing happens. */
  readonly signals?: readonly TracedSignal[];
}

/** Records a window of a run as a WaveDrom diagram. */
export class WaveProbe implements Probe {
  readonly #labels: Labels;
  readonly #rows: { signal: TracedSignal; labels: string[] }[];
  #first: number | undefined;

  constructor(
    private readonly simulation: Simulation,
    private readonly options: WaveOptions,
  ) {
    requireDrawable(options.window);
    const signals =
      options.signals ??
      signalsMatching(signalsOf(simulation.circuit.netlist), simulation.view.overview);
    if (signals.length > MAX_WAVE_SIGNALS) {
      throw new InputError(
        `${signals.length} signals are too many to draw (at most ${MAX_WAVE_SIGNALS}); narrow --signals, or write a VCD file with --vcd`,
      );
    }
    this.#labels = new Labels(simulation);
    this.#rows = signals.map((signal) => ({
      signal: { ...signal, display: this.#labels.displayOf(signal) },
      labels: [],
    }));
  }

  restsUntil(cycle: number): number {
    return restAround(cycle, this.options.window);
  }

  sample(cycle: number): void {
    if (!inWindow(cycle, this.options.window)) return;
    this.#first ??= cycle;
    for (const { signal, labels } of this.#rows) labels.push(this.#labels.of(signal));
  }

  finish(cycle: number): void {
    this.sample(cycle);
  }

  /** Undefined if the run ended before the window. */
  diagram(): WaveDiagram | undefined {
    const first = this.#first;
    if (first === undefined) return undefined;
    const cycles = this.#rows.at(0)?.labels.length ?? 1;
    const isEventful = ({ signal, labels }: { signal: TracedSignal; labels: string[] }): boolean =>
      signal === this.#rows[0].signal ||
      new Set(labels).size > 1 ||
      (signal.display === "syllable" && labels[0] !== "");
    const rows = this.options.signals ? this.#rows : this.#rows.filter(isEventful);
    const last = first + cycles - 1;
    return diagramOf(
      `${this.simulation.machine.name}, cycles ${first} to ${last}`,
      { from: first, to: last },
      rows.map(({ signal: { path, width, display }, labels }) => ({
        name: path,
        width,
        display,
        labels,
      })),
    );
  }
}

export function waveToJson({ signal, head, config }: WaveDiagram): string {
  const lanes = signal.map((lane) => `    ${JSON.stringify(lane)}`).join(",\n");
  return `{\n  "signal": [\n${lanes}\n  ],\n  "head": ${JSON.stringify(head)},\n  "config": ${JSON.stringify(config)}\n}\n`;
}

export async function waveToSvg(diagram: WaveDiagram): Promise<string> {
  const { renderAny, waveSkin, onml } = (await import("wavedrom")).default;
  const svg = onml.stringify(renderAny(0, structuredClone(diagram), waveSkin));
  // With this on the root, a browser gives a wide drawing no scroll bar.
  return `${svg.replace(' overflow="hidden"', "")}\n`;
}
