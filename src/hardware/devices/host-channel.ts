import { Storage } from "../../kernel/index.js";
import { ERRNO } from "./errno.js";

export interface OpenMode {
  readonly readable: boolean;
  readonly writable: boolean;
  readonly create: boolean;
  readonly truncate: boolean;
  readonly append: boolean;
  readonly exclusive: boolean;
}

/** An open file. It has only the methods for what it can do. */
export interface HostFile {
  /** At most `most` bytes; none at the end. */
  read?(most: number): Uint8Array;
  /** Returns how many of the bytes it took. */
  write?(bytes: Uint8Array): number;
  readonly cursor?: { position: number; size(): number };
  close?(): void;
}

/** The world outside the simulation. A call that fails throws a `HostError`. */
export interface Host {
  /** The program's `argv`, from its own name on. */
  readonly args: readonly string[];
  /** At most `most` bytes of standard input; none at its end. */
  readonly stdin: (most: number) => Uint8Array;
  readonly stdout: (byte: number) => void;
  readonly stderr: (byte: number) => void;
  readonly open: (path: Uint8Array, mode: OpenMode) => HostFile;
  readonly remove: (path: Uint8Array) => void;
  readonly rename: (from: Uint8Array, to: Uint8Array) => void;
}

export interface Answer {
  /** Zero or more, or a negated errno. */
  readonly result: number;
  readonly bytes?: Uint8Array;
}

/**
 * The one journalled way to the host, which all devices of a machine share. A snapshot holds the
 * number of calls so far, but what the host has seen stays seen: cycles that run again repeat no
 * effect, and get the answers of the first time.
 */
export class HostChannel extends Storage<number> {
  readonly #host: Host;
  #position = 0;
  #delivered = 0;
  /** Answers by position. Nothing before the first snapshot can run again, so it starts there. */
  #journal: Map<number, Answer> | undefined;

  constructor(host: Host) {
    super();
    this.#host = host;
  }

  /** The number of answers that are kept for replays. */
  get journalled(): number {
    return this.#journal?.size ?? 0;
  }

  /** Writes a byte to standard output. */
  write(byte: number): void {
    if (this.#advance()) this.#host.stdout(byte);
  }

  /** Makes a call, unless it has been made before. */
  ask(call: (host: Host) => Answer): Answer {
    // An answer is missing only if the replay has been made to take another course.
    if (!this.#advance()) return this.#journal?.get(this.#position) ?? { result: -ERRNO.EIO };
    const answer = call(this.#host);
    this.#journal?.set(this.#position, answer);
    return answer;
  }

  save(): number {
    this.#journal ??= new Map();
    return this.#position;
  }

  restore(position: number): void {
    this.#journal ??= new Map();
    this.#position = position;
  }

  /** Counts a call, and returns whether it is new to the host. */
  #advance(): boolean {
    if (++this.#position <= this.#delivered) return false;
    this.#delivered = this.#position;
    return true;
  }
}
