import { Storage } from "../../kernel/index.js";

/** The world outside the simulation. */
export interface Host {
  /** Takes one byte of the program's console output. */
  readonly write: (byte: number) => void;
}

/**
 * The journalled way to the host. Snapshots hold the position in the output, but what the host
 * has seen stays seen, so cycles that run again repeat no effect.
 */
export class HostChannel extends Storage<number> {
  readonly #host: Host;
  #position = 0;
  #delivered = 0;

  constructor(host: Host) {
    super();
    this.#host = host;
  }

  write(byte: number): void {
    if (++this.#position <= this.#delivered) return;
    this.#delivered = this.#position;
    this.#host.write(byte);
  }

  save(): number {
    return this.#position;
  }

  restore(position: number): void {
    this.#position = position;
  }
}
