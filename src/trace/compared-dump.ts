import { spanOf, type MarkedRun } from "./recording/comparison.js";
import type { TracedSignal } from "./signals.js";
import { VcdProbe } from "./vcd.js";

/**
 * One value change dump with a scope for each run. Time is that of the run with the latest mark.
 * Outside its recording, a run holds its nearest values and its `recorded` is low.
 */
export function comparedDump(title: string, runs: readonly MarkedRun[]): string {
  const { from, to } = spanOf(runs);
  let sinceMark = from;
  const signals = runs.flatMap(({ name, mark, playback }, index) => {
    const scope = `run${index + 1}_${name.replaceAll(".", "_")}`;
    const sourceOf = (read: (cycle: number) => number): TracedSignal["source"] => ({
      get value() {
        return read(mark + sinceMark);
      },
    });
    const extra = (path: string, width: number, read: (cycle: number) => number): TracedSignal => {
      return {
        path: `${scope}.${path}`,
        kind: "output",
        width,
        display: undefined,
        source: sourceOf(read),
      };
    };
    const sources = new Map<number, TracedSignal["source"]>();
    return [
      extra("cycle", 32, (cycle) => Math.max(0, cycle)),
      extra("mark", 1, (cycle) => Number(cycle === mark)),
      extra("recorded", 1, (cycle) => Number(playback.holds(cycle))),
      ...playback.recording.signals.map(({ name: path, kind, width, display, values }) => {
        const source =
          sources.get(values) ?? sourceOf((cycle) => playback.track(values).valueAt(cycle));
        sources.set(values, source);
        return { path: `${scope}.${path}`, kind, width, display, source };
      }),
    ];
  });
  const pieces: string[] = [];
  const probe = new VcdProbe(signals, (text) => pieces.push(text), { title });
  const latestMark = Math.max(...runs.map(({ mark }) => mark));
  for (; sinceMark <= to; sinceMark++) probe.sample(latestMark + sinceMark);
  return pieces.join("");
}
