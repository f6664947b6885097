/** Writes recorded runs as one page that needs no other file. */
import type { Simulation } from "../../simulation/simulation.js";
import type { RecordedRun } from "../recording/recording.js";
import { htmlDocument } from "./document.js";
import { DATA_ELEMENT, type PageData, type PageRun } from "./page-data.js";
import { pieceOf, Pieces } from "./pieces.js";
import { programOf, type SourceLookup } from "./program.js";

export interface ShownRun extends RecordedRun {
  readonly name: string;
  readonly simulation: Pick<Simulation, "image" | "machine">;
  /** A cycle to point out and to open at. Several runs are aligned at theirs. */
  readonly mark?: number;
}

export interface PageOptions {
  readonly title: string;
  /** Without it the page shows no source text. */
  readonly sourceAt?: SourceLookup;
}

export async function pageOf(
  shown: readonly ShownRun[],
  { title, sourceAt }: PageOptions,
): Promise<string> {
  const pieces = new Pieces();
  const runs: PageRun[] = [];
  for (const { name, mark, recording, tracks, simulation } of shown) {
    const program = programOf(simulation.image, simulation.machine, sourceAt);
    runs.push({ name, mark, recording, program, pieces: await pieces.add(tracks) });
  }
  const data: PageData = { title, runs };
  const head = await pieceOf(new TextEncoder().encode(JSON.stringify(data)));
  const body = `<noscript>This waveform needs JavaScript.</noscript>
<script type="text/plain" id="${DATA_ELEMENT}">${[head, ...pieces.all].join(" ")}</script>`;
  return htmlDocument("waves", title, body);
}
