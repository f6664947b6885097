import type { Input } from "../../kernel/index.js";
import { lowBits } from "../../support/numbers.js";
import { ChangeWriter } from "./change-list.js";
import type { Channel } from "./recording.js";

/** Keeps a change list for each thing that it is told to watch. */
export class Tracks {
  readonly #writers: ChangeWriter[] = [];
  readonly #last: number[] = [];
  /** Signals are most of the work, so they have a loop of their own, free of calls. */
  readonly #signals = new Map<Input, { source: Input; mask: number; track: number }>();
  #signalList: readonly { source: Input; mask: number; track: number }[] = [];
  readonly #computed: { read: () => number; track: number }[] = [];
  readonly #texts = new Map([["", 0]]);

  get packed(): Uint8Array[] {
    return this.#writers.map(({ bytes }) => bytes);
  }

  get texts(): string[] {
    return [...this.#texts.keys()];
  }

  get byteCount(): number {
    return this.#writers.reduce((sum, { bytes }) => sum + bytes.length, 0);
  }

  /** Ports that are connected share a track. */
  watchSignal(source: Input, width: number): number {
    const watched = this.#signals.get(source) ?? {
      source,
      mask: lowBits(width),
      track: this.#add(),
    };
    this.#signals.set(source, watched);
    return watched.track;
  }

  watch(read: () => number): number {
    const track = this.#add();
    this.#computed.push({ read, track });
    return track;
  }

  watchText(read: () => string): number {
    return this.watch(() => {
      const text = read();
      if (!this.#texts.has(text)) this.#texts.set(text, this.#texts.size);
      return this.#texts.get(text) ?? 0;
    });
  }

  /** A channel that has a text, and no value besides. */
  textChannel(name: string, display: string, read: () => string): Channel {
    const track = this.watchText(read);
    return { name, width: 32, display, values: track, labels: track };
  }

  /** `time` counts cycles from 0. */
  sample(time: number): void {
    if (time === 0) this.#signalList = [...this.#signals.values()];
    const [last, writers, signals] = [this.#last, this.#writers, this.#signalList];
    for (let index = 0; index < signals.length; index++) {
      const { source, mask, track } = signals[index];
      const value = source.value & mask;
      if (value !== last[track]) writers[track].add(time, (last[track] = value));
    }
    for (const { read, track } of this.#computed) {
      const value = read() | 0;
      if (value !== last[track]) writers[track].add(time, (last[track] = value));
    }
  }

  #add(): number {
    // No value equals this, so every list starts with an entry.
    this.#last.push(NaN);
    return this.#writers.push(new ChangeWriter()) - 1;
  }
}
