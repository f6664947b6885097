import type { Input } from "../../kernel/index.js";
import { lowBits } from "../../support/numbers.js";
import { ChangeWriter } from "./change-list.js";
import type { Channel } from "./recording.js";

interface Watched {
  readonly track: number;
  readonly writer: ChangeWriter;
  last: number;
}

interface WatchedSignal extends Watched {
  readonly source: Input;
  readonly mask: number;
}

/** Keeps a change list for each thing that it is told to watch. */
export class Tracks {
  readonly #writers: ChangeWriter[] = [];

  /** Signals are most of the work, so they have a loop of their own, free of calls. */
  readonly #signals = new Map<Input, WatchedSignal>();
  #signalList: readonly WatchedSignal[] | undefined;
  readonly #computed: (Watched & { read: () => number })[] = [];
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
      ...this.#add(),
    };
    this.#signals.set(source, watched);
    return watched.track;
  }

  watch(read: () => number): number {
    const watched = { read, ...this.#add() };
    this.#computed.push(watched);
    return watched.track;
  }

  watchText(read: () => string): number {
    return this.watch(() => {
      const text = read();
      const known = this.#texts.get(text);
      if (known === undefined) this.#texts.set(text, this.#texts.size);
      return known ?? this.#texts.size - 1;
    });
  }

  /** A channel that has a text, and no value besides. */
  textChannel(name: string, display: string, read: () => string): Channel {
    const track = this.watchText(read);
    return { name, width: 32, display, values: track, labels: track };
  }

  /** `time` counts cycles from 0. From then on, nothing more can be watched. */
  sample(time: number): void {
    const isFirst = time === 0;
    for (const watched of (this.#signalList ??= [...this.#signals.values()])) {
      const value = watched.source.value & watched.mask;
      if (value !== watched.last || isFirst) watched.writer.add(time, (watched.last = value));
    }
    for (const watched of this.#computed) {
      const value = watched.read() | 0;
      if (value !== watched.last || isFirst) watched.writer.add(time, (watched.last = value));
    }
  }

  #add(): Watched {
    const writer = new ChangeWriter();
    return { writer, track: this.#writers.push(writer) - 1, last: 0 };
  }
}
