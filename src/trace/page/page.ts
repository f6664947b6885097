/** Writes recorded runs as one page that needs no other file. */
import type { Simulation } from "../../simulation/simulation.js";
import { printable } from "../../support/text.js";
import type { RecordedRun } from "../recording/recording.js";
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

/** The browser itself then refuses any request. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

const escaped = (text: string): string =>
  printable(text).replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

export async function pageOf(
  shown: readonly ShownRun[],
  { title, sourceAt }: PageOptions,
): Promise<string> {
  const { script, style } = await import("#page-assets");
  const pieces = new Pieces();
  const runs: PageRun[] = [];
  for (const { name, mark, recording, tracks, simulation } of shown) {
    const program = programOf(simulation.image, simulation.machine, sourceAt);
    runs.push({ name, mark, recording, program, pieces: await pieces.add(tracks) });
  }
  const data: PageData = { title, runs };
  const head = await pieceOf(new TextEncoder().encode(JSON.stringify(data)));
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escaped(title)}</title>
<style>${style}</style>
<body>
<noscript>This waveform needs JavaScript.</noscript>
<script type="text/plain" id="${DATA_ELEMENT}">${[head, ...pieces.all].join(" ")}</script>
<script>${script}</script>
</html>
`;
}
