/** Recorded runs, aligned at the cycles in which they part. */
import type { Playback } from "./playback.js";
import type { Channel } from "./recording.js";

export interface MarkedRun {
  readonly name: string;
  readonly mark: number;
  readonly playback: Playback;
}

/** In cycles from the marks, both included. */
export function spanOf(runs: readonly MarkedRun[]): { from: number; to: number } {
  return {
    from: Math.min(...runs.map(({ playback, mark }) => playback.recording.first - mark)),
    to: Math.max(...runs.map(({ playback, mark }) => playback.recording.last - mark)),
  };
}

/** The values that it takes from the mark on, whatever their timing. */
function historyOf({ playback, mark }: MarkedRun, { values }: Channel): Int32Array {
  const list = playback.track(values);
  return list.values.subarray(list.indexAt(mark));
}

/**
 * The registers that do not take the same values from the marks on, each with its channel in every
 * run. A narrower run lags, so those that merely have not caught up come last.
 */
export function differingRegisters(runs: readonly MarkedRun[]): Channel[][] {
  const byName = runs.map(({ playback: { recording } }) => {
    const registers = recording.registers.map((index) => recording.signals[index]);
    return new Map(registers.map((register) => [register.name, register]));
  });
  const conflicting: Channel[][] = [];
  const lagging: Channel[][] = [];
  for (const name of byName[0].keys()) {
    const channels = byName.flatMap((registers) => registers.get(name) ?? []);
    if (channels.length < runs.length) continue;
    const [first, ...others] = runs.map((run, index) => historyOf(run, channels[index]));
    const conflicts = (other: Int32Array): boolean =>
      other.some((value, index) => index < first.length && value !== first[index]);
    if (others.some(conflicts)) conflicting.push(channels);
    else if (others.some(({ length }) => length !== first.length)) lagging.push(channels);
  }
  return [...conflicting, ...lagging];
}
