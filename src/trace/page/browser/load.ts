import { unzlibSync } from "fflate";
import { fromBase64 } from "../../../support/base64.js";
import { Playback } from "../../recording/playback.js";
import { DATA_ELEMENT, Piece, type PageData, type Program } from "../page-data.js";

/** A run on the page's axis of time, on which the marks of compared runs are at 0. */
export interface Run {
  readonly name: string;
  readonly mark: number | undefined;
  /** Its cycle at time 0. */
  readonly offset: number;
  readonly playback: Playback;
  readonly program: Program;
}

function bytesOf(piece: string): Uint8Array {
  const bytes = fromBase64(piece.slice(1));
  return piece.startsWith(Piece.deflated) ? unzlibSync(bytes) : bytes;
}

export function load(): { title: string; runs: Run[] } {
  const element = document.getElementById(DATA_ELEMENT);
  const [head, ...tracks] = (element?.textContent ?? "").split(" ");
  element?.remove();
  const { title, runs } = JSON.parse(new TextDecoder().decode(bytesOf(head))) as PageData;
  return {
    title,
    runs: runs.map(({ name, mark, recording, pieces, program }) => ({
      name,
      mark,
      offset: runs.length > 1 ? (mark ?? 0) : 0,
      playback: new Playback(recording, (track) => bytesOf(tracks[pieces[track]])),
      program,
    })),
  };
}
