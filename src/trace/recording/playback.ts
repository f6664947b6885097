import { valueLabel } from "../value-label.js";
import { ChangeList } from "./change-list.js";
import type { Channel, RecordedContext, Recording } from "./recording.js";

/** Reads a recording. A track is fetched and unpacked when it is first needed. */
export class Playback {
  readonly #lists = new Map<number, ChangeList>();

  constructor(
    readonly recording: Recording,
    private readonly packed: (track: number) => Uint8Array,
  ) {}

  /** The contexts that ever have anything in their pipeline, by number. */
  get activeContexts(): [number, RecordedContext][] {
    return [...this.recording.contexts.entries()].filter(([, { stages }]) =>
      this.track(stages[0].values).values.some((text) => text !== 0),
    );
  }

  holds(cycle: number): boolean {
    return this.recording.first <= cycle && cycle <= this.recording.last;
  }

  track(track: number): ChangeList {
    const list = this.#lists.get(track) ?? new ChangeList(this.packed(track), this.recording.first);
    this.#lists.set(track, list);
    return list;
  }

  /** The list whose values `labelOf` takes. */
  labelTrack({ values, labels }: Channel): ChangeList {
    return this.track(labels ?? values);
  }

  labelOf({ labels, display }: Channel, value: number): string {
    return labels === undefined ? valueLabel(value, display) : this.recording.texts[value];
  }

  labelAt(channel: Channel, cycle: number): string {
    return this.labelOf(channel, this.labelTrack(channel).valueAt(cycle));
  }

  /** Whether it changes, or else holds an operation throughout. */
  isEventful(channel: Channel): boolean {
    const { values } = this.labelTrack(channel);
    return (
      values.length > 1 ||
      (channel.display === "syllable" && this.labelOf(channel, values[0]) !== "")
    );
  }
}
