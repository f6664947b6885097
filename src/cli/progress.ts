import { grouped } from "../support/text.js";
import { printError } from "./terminal.js";

const QUIET_MILLISECONDS = 1000;
const UPDATE_MILLISECONDS = 200;

/** One line on the terminal that tells how a long run is getting on. */
export class Progress {
  readonly #start = Date.now();
  #due = this.#start + QUIET_MILLISECONDS;
  #shown = false;

  constructor(
    private readonly limit: number,
    private readonly first = 0,
  ) {}

  update(cycle: number): void {
    const now = Date.now();
    if (now < this.#due) return;
    this.#due = process.stderr.isTTY ? now + UPDATE_MILLISECONDS : Infinity;
    if (!process.stderr.isTTY) return;
    const rate = Math.abs(cycle - this.first) / ((now - this.#start) / 1000);
    const share = Number.isFinite(this.limit) ? ` of at most ${grouped(this.limit)}` : "";
    printError(
      `\r\x1b[Kcycle ${grouped(cycle)}${share}, ${grouped(Math.round(rate))} a second (Ctrl-C stops)`,
    );
    this.#shown = true;
  }

  clear(): void {
    if (this.#shown) printError("\r\x1b[K");
    this.#shown = false;
  }
}
