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

interface Entry {
  readonly answer: Answer;
  readonly signature: number | undefined;
}

/** What the host has seen and said. */
interface Journal {
  delivered: number;
  /** By position. Nothing before the first snapshot can run again, so they start there. */
  entries?: Map<number, Entry>;
  /** The calls of a future that was given up, last first. The host has carried them out. */
  abandoned: Entry[];
}

/**
 * The one journalled way to the host, which all devices of a machine share. A snapshot holds the
 * number of calls so far, but what the host has seen stays seen: cycles that run again repeat no
 * effect, and get the answers of the first time.
 */
export class HostChannel extends Storage<number> {
  readonly #host: Host;
  #position = 0;
  #journal: Journal = { delivered: 0, abandoned: [] };

  constructor(host: Host) {
    super();
    this.#host = host;
  }

  /** Not for a simulated program, whose calls have to go through `ask`. */
  get host(): Host {
    return this.#host;
  }

  /** The number of answers that are kept for replays. */
  get journalled(): number {
    return this.#journal.entries?.size ?? 0;
  }

  /** Writes a byte to standard output. */
  write(byte: number): void {
    if (this.#advance()) this.#host.stdout(byte);
  }

  /**
   * Makes a call, unless it has been made before. One that changes the host's state, as reading
   * input does, has a `signature`, by which another future can claim its answer.
   */
  ask(call: (host: Host) => Answer, signature?: number): Answer {
    const { entries } = this.#journal;
    // An answer is missing only if the replay has been made to take another course.
    if (!this.#advance()) return entries?.get(this.#position)?.answer ?? { result: -ERRNO.EIO };
    const answer = this.#claim(signature) ?? call(this.#host);
    entries?.set(this.#position, { answer, signature });
    return answer;
  }

  save(): number {
    this.#journal.entries ??= new Map();
    return this.#position;
  }

  restore(position: number): void {
    this.#journal.entries ??= new Map();
    this.#position = position;
  }

  /** Replays the calls of another machine's channel. */
  follow(leader: HostChannel): void {
    this.#journal = leader.#journal;
  }

  /** Nothing will go back to before a saved position. */
  forgetBefore(saved: number): void {
    const { entries } = this.#journal;
    for (const position of entries?.keys() ?? []) {
      if (position > saved) break;
      entries?.delete(position);
    }
  }

  /** Nothing will go back at all, until the next snapshot. */
  forgetAll(): void {
    this.#journal.entries = undefined;
  }

  /**
   * Starts another future here, whose output is new to the host. Input cannot be unread, nor a
   * file unwritten, so as long as it makes the same calls as the old one, it gets their answers.
   */
  forgetFuture(): void {
    const journal = this.#journal;
    for (const [position, entry] of [...(journal.entries ?? [])].reverse()) {
      if (position <= this.#position) break;
      journal.entries?.delete(position);
      if (entry.signature !== undefined) journal.abandoned.push(entry);
    }
    journal.delivered = this.#position;
  }

  #claim(signature: number | undefined): Answer | undefined {
    if (signature === undefined) return undefined;
    const next = this.#journal.abandoned.pop();
    if (next?.signature === signature) return next.answer;
    this.#journal.abandoned.length = 0;
    return undefined;
  }

  /** Counts a call, and returns whether it is new to the host. */
  #advance(): boolean {
    if (++this.#position <= this.#journal.delivered) return false;
    this.#journal.delivered = this.#position;
    return true;
  }
}
