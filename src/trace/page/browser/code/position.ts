/** Where in the program a context is. */
import { countAtOrBelow } from "../../../../support/numbers.js";
import type { RecordedContext } from "../../../recording/recording.js";
import type { CodeLine } from "../../page-data.js";
import type { Run } from "../load.js";

export interface Position {
  /** Of the instruction that executes, or else of the last that did. */
  readonly address: number;
  readonly lines: readonly CodeLine[];
  readonly executes: boolean;
}

export class Follower {
  readonly #addresses: number[];

  constructor(readonly run: Run) {
    this.#addresses = run.program.code.map(({ address }) => address);
  }

  /** Undefined before the context's first instruction, and outside the recording. */
  positionAt(context: RecordedContext, cycle: number): Position | undefined {
    const { playback } = this.run;
    const address = playback.track(context.address).valueAt(cycle);
    if (address === -1 || !playback.holds(cycle)) return undefined;
    const sizes = playback.track(context.bytes);
    const index = sizes.indexAt(cycle);
    const executes = sizes.values[index] > 0;
    const start = address >>> 0;
    const end = start + sizes.values[executes ? index : index - 1];
    const [from, to] = [start, end].map((at) => countAtOrBelow(this.#addresses, at - 1));
    return { address: start, lines: this.run.program.code.slice(from, to), executes };
  }

  /** The nearest cycle in a direction in which execution arrives at a line that is `wanted`. */
  arrival(
    context: RecordedContext,
    from: number,
    direction: 1 | -1,
    wanted: (line: CodeLine) => boolean,
  ): number | undefined {
    const { playback, program } = this.run;
    const targets = program.code.filter(wanted).map(({ address }) => address);
    if (targets.length === 0) return undefined;
    const [addresses, sizes] = [playback.track(context.address), playback.track(context.bytes)];
    const isThere = (cycle: number): boolean => {
      const start = addresses.valueAt(cycle) >>> 0;
      return (
        countAtOrBelow(targets, start + sizes.valueAt(cycle) - 1) >
        countAtOrBelow(targets, start - 1)
      );
    };
    const { first, last } = playback.recording;
    const start = direction > 0 ? Math.max(first, from + 1) : Math.min(last, from - 1);
    for (let cycle = start; playback.holds(cycle); cycle += direction) {
      if (isThere(cycle) && (cycle === first || !isThere(cycle - 1))) return cycle;
    }
    return undefined;
  }
}
