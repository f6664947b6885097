/** Bytes as the pieces of text that a page holds. */
import { toBase64 } from "../../support/base64.js";
import { Piece } from "./page-data.js";

/** Compressing less than this gains nothing, and most signals hardly ever change. */
const WORTH_COMPRESSING = 256;
/** The streams of one batch run on other threads. */
const BATCH = 8;

async function deflate(bytes: Uint8Array): Promise<Uint8Array> {
  const stream = new Blob([bytes])
    .stream()
    .pipeThrough<Uint8Array>(new CompressionStream("deflate"));
  const chunks: Uint8Array[] = [];
  for await (const chunk of stream) chunks.push(chunk);
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}

export async function pieceOf(bytes: Uint8Array): Promise<string> {
  if (bytes.length < WORTH_COMPRESSING) return Piece.plain + toBase64(bytes);
  return Piece.deflated + toBase64(await deflate(bytes));
}

/** Numbers pieces, and keeps equal ones once. */
export class Pieces {
  readonly #numbers = new Map<string, number>();

  get all(): string[] {
    return [...this.#numbers.keys()];
  }

  async add(tracks: readonly Uint8Array[]): Promise<number[]> {
    const numbers: number[] = [];
    for (let start = 0; start < tracks.length; start += BATCH) {
      for (const piece of await Promise.all(tracks.slice(start, start + BATCH).map(pieceOf))) {
        const number = this.#numbers.get(piece) ?? this.#numbers.size;
        this.#numbers.set(piece, number);
        numbers.push(number);
      }
    }
    return numbers;
  }
}
