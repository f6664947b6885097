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

/** Whether `ahead` is `behind` from some point on, for as long as both last. */
const continues = (ahead: Int32Array, behind: Int32Array): boolean =>
  behind.some((_, lag) =>
    ahead.every((value, index) => value === (behind.at(lag + index) ?? value)),
  );

/**
 * The registers that differ from the marks on, each with its channel in every run. Runs of other
 * widths keep another pace, so first come those that take other values, whatever the timing; then
 * those that only end up different, which may be lag.
 */
export function differingRegisters(runs: readonly MarkedRun[]): Channel[][] {
  const byName = runs.map(({ playback: { recording } }) => {
    const registers = recording.registers.map((index) => recording.signals[index]);
    return new Map(registers.map((register) => [register.name, register]));
  });
  const conflicting: Channel[][] = [];
  const endingApart: Channel[][] = [];
  for (const name of byName[0].keys()) {
    const channels = byName.flatMap((registers) => registers.get(name) ?? []);
    if (channels.length < runs.length) continue;
    const [first, ...others] = runs.map((run, index) => historyOf(run, channels[index]));
    if (others.some((other) => !continues(first, other) && !continues(other, first)))
      conflicting.push(channels);
    else if (others.some((other) => other.at(-1) !== first.at(-1))) endingApart.push(channels);
  }
  return [...conflicting, ...endingApart];
}
