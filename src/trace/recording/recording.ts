/** A stretch of a run, as plain data. A track is the number of a change list. */
import type { Display, SignalKind } from "../../kernel/signal.js";

/** Something that has a value in each cycle. */
export interface Channel {
  readonly name: string;
  readonly width: number;
  readonly display?: Display;
  /** The track of its values. */
  readonly values: number;
  /** A track of indices into `Recording.texts`, where a value does not give its own text. */
  readonly labels?: number;
}

export interface RecordedSignal extends Channel {
  readonly kind: SignalKind;
}

export interface RecordedContext {
  /** Each shows the address of its issue or, behind `-`, the cause of its bubble. */
  readonly stages: readonly Channel[];
  readonly executing: Channel;
  readonly stores: Channel;
  /** Tracks: where the last instruction to execute is, and its bytes; none once it has left. */
  readonly address: number;
  readonly bytes: number;
}

/** A lane of the ρ-VEX, or a cluster. */
export interface RecordedLane {
  readonly name: string;
  readonly slots: number;
  /** Tracks: the number of its context or -1, and how many slots are in use. */
  readonly owner: number;
  readonly used: number;
  readonly syllable?: Channel;
}

export interface Recording {
  readonly machine: string;
  /** Cycles, both included. */
  readonly first: number;
  readonly last: number;
  /** The run went on inside the window, but the recording was full. */
  readonly cut: boolean;
  /** Named by their paths. */
  readonly signals: readonly RecordedSignal[];
  /** The user has picked the signals. */
  readonly chosen: boolean;
  /** Indices into `signals`: those to look at first, and the registers that a program can name. */
  readonly overview: readonly number[];
  readonly registers: readonly number[];
  readonly contexts: readonly RecordedContext[];
  readonly laneHeading: string;
  readonly lanes: readonly RecordedLane[];
  readonly texts: readonly string[];
}

export interface RecordedRun {
  readonly recording: Recording;
  /** As a `ChangeWriter` packs them. */
  readonly tracks: readonly Uint8Array[];
}
