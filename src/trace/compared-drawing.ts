import { repeat } from "../support/numbers.js";
import { differingRegisters, spanOf, type MarkedRun } from "./recording/comparison.js";
import type { Channel } from "./recording/recording.js";
import { diagramOf, type WaveDiagram, type WaveRow } from "./wave.js";

const MAX_REGISTERS = 16;
const GAP: WaveRow = { name: "", width: 1, labels: [] };

/** The runs one above the other, and then their differing registers in pairs. */
export function comparedDrawing(title: string, runs: readonly MarkedRun[]): WaveDiagram {
  const span = spanOf(runs);
  const labelsOf = ({ mark, playback }: MarkedRun, label: (cycle: number) => string): string[] =>
    repeat(span.to - span.from + 1, (index) => {
      const cycle = mark + span.from + index;
      return playback.holds(cycle) ? label(cycle) : "";
    });
  const rowOf = (run: MarkedRun, channel: Channel, prefix = ""): WaveRow => ({
    name: `${run.name}: ${prefix}${channel.name}`,
    width: 32,
    display: channel.display,
    labels: labelsOf(run, (cycle) => run.playback.labelAt(channel, cycle)),
  });

  const rowsOf = (run: MarkedRun): WaveRow[] => {
    const { name, mark, playback } = run;
    const marked = labelsOf(run, (cycle) => (cycle === mark ? "here" : ""));
    const contexts = playback.activeContexts;
    return [
      { name: `${name}: cycle`, width: 32, labels: labelsOf(run, String) },
      { name: `${name}: the runs part`, width: 32, display: "trap", labels: marked },
      ...contexts.flatMap(([index, { stages, stores }]) =>
        [...stages, stores].map((own) =>
          rowOf(run, own, contexts.length > 1 ? `context ${index} ` : ""),
        ),
      ),
      ...workOf(run).map((channel) => rowOf(run, channel)),
      GAP,
    ];
  };
  const registers = differingRegisters(runs);
  const pairs = registers
    .slice(0, MAX_REGISTERS)
    .flatMap((channels) => runs.map((run, index) => rowOf(run, channels[index])));
  const more = registers.length - MAX_REGISTERS;
  const remark = more > 0 ? [{ ...GAP, name: `and ${more} more that differ` }] : [];
  return diagramOf(`${title} (cycles from the mark)`, span, [
    ...runs.flatMap(rowsOf),
    ...pairs,
    ...remark,
  ]);
}

/** The syllables of the lanes or units that do anything. */
function workOf({ playback }: MarkedRun): Channel[] {
  const { lanes, overview, signals } = playback.recording;
  const ofLanes = lanes.flatMap(({ syllable }) => syllable ?? []);
  const ofUnits = overview
    .map((index) => signals[index])
    .filter(({ display }) => display === "syllable");
  return (ofLanes.length > 0 ? ofLanes : ofUnits).filter((channel) => playback.isEventful(channel));
}
