import { InputError } from "../support/errors.js";
import { decodeOutput } from "../support/text.js";
import { print } from "./terminal.js";

const MAX_KEPT_BYTES = 64 << 20;

/** What the simulated program prints: passed on in batches or, for `--json`, kept. */
export class ProgramOutput {
  readonly #kept: Uint8Array[] = [];
  #keptBytes = 0;
  #pending: number[] = [];
  /** What has been passed on ends in the middle of a line. */
  midLine = false;

  constructor(private readonly keeps: boolean) {}

  readonly add = (byte: number): void => {
    this.#pending.push(byte);
  };

  get hasPending(): boolean {
    return this.#pending.length > 0 && !this.keeps;
  }

  flush(): void {
    if (this.#pending.length === 0) return;
    const bytes = Uint8Array.from(this.#pending);
    this.#pending = [];
    if (!this.keeps) {
      print(bytes);
      this.midLine = bytes.at(-1) !== 0x0a;
      return;
    }
    this.#kept.push(bytes);
    this.#keptBytes += bytes.length;
    if (this.#keptBytes > MAX_KEPT_BYTES) {
      throw new InputError(
        "the program printed more than the 64 MiB that --json can hold; run it without",
      );
    }
  }

  get text(): string {
    return decodeOutput(Buffer.concat(this.#kept));
  }
}
