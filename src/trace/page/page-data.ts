/** What the writer of a page hands to its script. */
import type { Recording } from "../recording/recording.js";

/**
 * The id of the element that holds all data, as pieces of base64 with a space between them: first
 * `PageData` as JSON, then the tracks. No text of the user's is ever parsed as markup.
 */
export const DATA_ELEMENT = "recording";

/** The first character of a piece says whether it is compressed. */
export const Piece = { plain: "p", deflated: "z" } as const;

export interface CodeLine {
  readonly address: number;
  readonly text: string;
  readonly labels?: readonly string[];
  readonly endsBundle?: true;
  /** An index into `Program.files`, and a line from 1. */
  readonly source?: readonly [file: number, line: number];
}

export interface SourceFile {
  readonly name: string;
  /** None if the file is not at hand. */
  readonly lines: readonly string[];
}

export interface Program {
  /** In ascending order. */
  readonly code: readonly CodeLine[];
  readonly files: readonly SourceFile[];
}

export interface PageRun {
  readonly name: string;
  /** A cycle to point out. Several runs are aligned at theirs. */
  readonly mark?: number;
  readonly recording: Recording;
  /** For each track, its piece. Equal tracks share one. */
  readonly pieces: readonly number[];
  readonly program: Program;
}

export interface PageData {
  readonly title: string;
  readonly runs: readonly PageRun[];
}
