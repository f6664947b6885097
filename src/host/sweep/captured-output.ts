import { createHash } from "node:crypto";
import { decodeOutput } from "../../support/text.js";

const KEPT_BYTES = 256 << 10;

/** The start of what a program prints, and a hash of all of it, however much that is. */
export class CapturedOutput {
  readonly #hash = createHash("sha256");
  #start: Uint8Array | undefined;
  #pending: number[] = [];

  readonly write = (byte: number): void => {
    if (this.#pending.length === KEPT_BYTES) this.#flush();
    this.#pending.push(byte);
  };

  finish(): { text: string; hash: string; isCut: boolean } {
    const isCut = this.#start !== undefined;
    return { text: decodeOutput(this.#flush()), hash: this.#hash.digest("hex"), isCut };
  }

  #flush(): Uint8Array {
    const bytes = Uint8Array.from(this.#pending);
    this.#pending = [];
    this.#hash.update(bytes);
    return (this.#start ??= bytes);
  }
}
