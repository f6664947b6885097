/** The rows of the waveform, and what they say in a cycle. */
import { hex, signExtend } from "../../../support/numbers.js";
import type { ChangeList } from "../../recording/change-list.js";
import type { Channel, RecordedLane } from "../../recording/recording.js";
import type { Run } from "./load.js";

export const RADIXES = ["label", "hex", "unsigned", "signed", "binary"] as const;

export interface ChannelRow {
  /** A stage is coloured by its address. A note is a text without a number behind it. */
  readonly kind: "signal" | "stage" | "note";
  readonly name: string;
  readonly run: Run;
  readonly channel: Channel;
  readonly context?: number;
  /** The same thing in each of the compared runs. */
  readonly peers?: readonly ChannelRow[];
  radix: (typeof RADIXES)[number];
}

export interface LaneRow {
  readonly kind: "lane";
  readonly name: string;
  readonly run: Run;
  readonly lane: RecordedLane;
}

export type Row = ChannelRow | LaneRow;

export interface Section {
  readonly kind: "section";
  readonly name: string;
  /** Of all its rows. */
  readonly run?: Run;
  rows: Row[];
  collapsed?: boolean;
}

export type Line = Row | Section;

export function changesOf(row: ChannelRow): ChangeList {
  const { run, channel, radix } = row;
  return radix === "label" ? run.playback.labelTrack(channel) : run.playback.track(channel.values);
}

/** For a value of `changesOf(row)`. */
export function textOf({ run, channel, radix }: ChannelRow, value: number): string {
  switch (radix) {
    case "label":
      return run.playback.labelOf(channel, value);
    case "hex":
      return hex(value, Math.ceil(channel.width / 4));
    case "unsigned":
      return String(value >>> 0);
    case "signed":
      return String(signExtend(value, channel.width));
    case "binary":
      return (value >>> 0).toString(2).padStart(channel.width, "0");
  }
}

function laneTextAt({ run: { playback }, lane }: LaneRow, cycle: number): string {
  const owner = playback.track(lane.owner).valueAt(cycle);
  if (owner < 0) return "off";
  if (!lane.syllable) return `${playback.track(lane.used).valueAt(cycle)} of ${lane.slots} slots`;
  return playback.labelAt(lane.syllable, cycle);
}

/** Undefined outside the recording. */
export function textAt(row: Row, time: number): string | undefined {
  const cycle = time + row.run.offset;
  if (!row.run.playback.holds(cycle)) return undefined;
  return row.kind === "lane" ? laneTextAt(row, cycle) : textOf(row, changesOf(row).valueAt(cycle));
}

/** Undefined if it has none, or is off. */
export function contextAt(row: Row, time: number): number | undefined {
  if (row.kind !== "lane") return row.context;
  const owner = row.run.playback.track(row.lane.owner).valueAt(time + row.run.offset);
  return owner < 0 ? undefined : owner;
}

export function differsAt(row: Row, time: number): boolean {
  if (row.kind === "lane" || !row.peers) return false;
  const texts = row.peers.flatMap((peer) => textAt(peer, time) ?? []);
  return texts.some((text) => text !== texts[0]);
}

/** The time of the nearest change in a direction. */
export function nextChange(row: Row, time: number, direction: 1 | -1): number | undefined {
  const { playback, offset } = row.run;
  const lists =
    row.kind === "lane"
      ? [row.lane.owner, row.lane.syllable?.labels ?? row.lane.used].map((own) =>
          playback.track(own),
        )
      : [changesOf(row)];
  const found = lists.flatMap(
    (list) =>
      (direction > 0 ? list.changeAfter(time + offset) : list.changeBefore(time + offset)) ?? [],
  );
  return found.length === 0 ? undefined : (direction > 0 ? Math.min : Math.max)(...found) - offset;
}
