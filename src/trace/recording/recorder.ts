import { AddressNames } from "../../binary/image.js";
import type { Probe } from "../../kernel/circuit.js";
import type { Input } from "../../kernel/index.js";
import type { Simulation } from "../../simulation/simulation.js";
import { layoutOf } from "../core-layout.js";
import { Labels } from "../labels.js";
import { signalsMatching, signalsOf, type TracedSignal } from "../signals.js";
import { inWindow, restAround, WHOLE_RUN, type Window } from "../sink.js";
import { ContextWatch } from "./context-watch.js";
import type { Channel, RecordedRun, Recording } from "./recording.js";
import { Tracks } from "./tracks.js";

const MAX_RECORDED_CYCLES = 250_000;
/** Of packed changes. Only a wide and busy machine gets there before the limit on cycles. */
const MAX_RECORDED_BYTES = 256 << 20;
const CYCLES_BETWEEN_WEIGHINGS = 1024;

export interface RecorderOptions {
  /** Default: every port and register. The pipeline and the lanes are recorded in any case. */
  readonly signals?: readonly TracedSignal[];
  readonly window?: Window;
  readonly maxCycles?: number;
  readonly maxBytes?: number;
}

/** Keeps a window of a run in memory: signals, pipelines, stores and the use of the lanes. */
export class Recorder implements Probe {
  readonly #tracks = new Tracks();
  readonly #watches: ContextWatch[];
  readonly #contents: Omit<Recording, "first" | "last" | "cut" | "texts">;
  #first: number | undefined;
  #last = -1;
  #cut = false;

  constructor(
    private readonly simulation: Simulation,
    private readonly options: RecorderOptions = {},
  ) {
    const { circuit, image, machine, view } = simulation;
    const tracks = this.#tracks;
    const layout = layoutOf(simulation);
    const names = new AddressNames(image);
    const signals = options.signals ?? signalsOf(circuit.netlist);
    const channelOf = this.#channelMaker();
    const places = new Map(signals.map((signal, index) => [signal, index]));
    const indicesOf = (globs: readonly string[]): number[] =>
      signalsMatching(signals, globs).flatMap((signal) => places.get(signal) ?? []);

    this.#watches = view.contexts.map(
      (context, index) => new ContextWatch(context, index, names, layout.executeStage),
    );
    this.#contents = {
      machine: machine.name,
      signals: signals.map((signal) => ({ ...channelOf(signal), kind: signal.kind })),
      chosen: options.signals !== undefined,
      overview: indicesOf(view.overview),
      registers: indicesOf(layout.registers),
      contexts: this.#watches.map((watch) => watch.addTo(tracks, view.stageNames)),
      laneHeading: layout.laneHeading,
      lanes: layout.lanes.map(({ name, slots, owner, used, syllable: source }) => ({
        name,
        slots,
        owner: tracks.watch(owner),
        used: tracks.watch(used),
        syllable: source && channelOf({ path: name, width: 32, display: "syllable", source }),
      })),
    };
  }

  restsUntil(cycle: number): number {
    return this.#cut ? Infinity : restAround(cycle, this.options.window ?? WHOLE_RUN);
  }

  sample(cycle: number): void {
    if (this.#cut || cycle <= this.#last || !inWindow(cycle, this.options.window ?? WHOLE_RUN))
      return;
    const time = cycle - (this.#first ??= cycle);
    this.#cut = this.#isFullAt(time);
    if (this.#cut) return;
    const accesses = this.simulation.view.accesses();
    for (const watch of this.#watches) watch.update(accesses);
    this.#tracks.sample(time);
    this.#last = cycle;
  }

  finish(cycle: number): void {
    this.sample(cycle);
  }

  /** Undefined if the run ended before the window. */
  recorded(): RecordedRun | undefined {
    if (this.#first === undefined) return undefined;
    const { texts, packed } = this.#tracks;
    const extent = { first: this.#first, last: this.#last, cut: this.#cut };
    return { recording: { ...this.#contents, ...extent, texts }, tracks: packed };
  }

  #isFullAt(time: number): boolean {
    const { maxCycles = MAX_RECORDED_CYCLES, maxBytes = MAX_RECORDED_BYTES } = this.options;
    const weighed = time % CYCLES_BETWEEN_WEIGHINGS === 0;
    return time >= maxCycles || (weighed && this.#tracks.byteCount > maxBytes);
  }

  #channelMaker(): (signal: Omit<TracedSignal, "kind">) => Channel {
    const labels = new Labels(this.simulation);
    const labelTracks = new Map<Input, number>();
    return (signal) => {
      const { path, width, source } = signal;
      const [label, display] = [labels.fromCore.get(source), labels.displayOf(signal)];
      if (label && !labelTracks.has(source)) labelTracks.set(source, this.#tracks.watchText(label));
      const values = this.#tracks.watchSignal(source, width);
      return { name: path, width, display, values, labels: labelTracks.get(source) };
    };
  }
}
