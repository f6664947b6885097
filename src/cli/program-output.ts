import { InputError } from "../support/errors.js";
import { decodeOutput } from "../support/text.js";
import { print, printError } from "./terminal.js";

const MAX_KEPT_BYTES = 64 << 20;
const WRITERS = { stdout: print, stderr: printError };

type Stream = keyof typeof WRITERS;

/** What the simulated program prints: passed on in batches or, for `--json`, kept. */
export class ProgramOutput {
  readonly #kept: Record<Stream, Uint8Array[]> = { stdout: [], stderr: [] };
  #keptBytes = 0;
  /** In the program's order, since both streams often go to one terminal. */
  #pending: { readonly stream: Stream; readonly bytes: number[] }[] = [];
  /** What has been passed on ends in the middle of a line. */
  midLine = false;

  constructor(private readonly keeps: boolean) {}

  readonly stdout = (byte: number): void => this.#add("stdout", byte);
  readonly stderr = (byte: number): void => this.#add("stderr", byte);

  get hasPending(): boolean {
    return this.#pending.length > 0 && !this.keeps;
  }

  flush(): void {
    for (const { stream, bytes } of this.#pending.splice(0)) {
      if (this.keeps) this.#keep(stream, Uint8Array.from(bytes));
      else {
        WRITERS[stream](Uint8Array.from(bytes));
        this.midLine = bytes.at(-1) !== 0x0a;
      }
    }
  }

  get texts(): Record<Stream, string> {
    const textOf = (stream: Stream): string => decodeOutput(Buffer.concat(this.#kept[stream]));
    return { stdout: textOf("stdout"), stderr: textOf("stderr") };
  }

  #add(stream: Stream, byte: number): void {
    const last = this.#pending.at(-1);
    if (last?.stream === stream) last.bytes.push(byte);
    else this.#pending.push({ stream, bytes: [byte] });
  }

  #keep(stream: Stream, bytes: Uint8Array): void {
    this.#kept[stream].push(bytes);
    this.#keptBytes += bytes.length;
    if (this.#keptBytes > MAX_KEPT_BYTES) {
      throw new InputError(
        "the program printed more than the 64 MiB that --json can hold; run it without",
      );
    }
  }
}
