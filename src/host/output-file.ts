import {
  closeSync,
  lstatSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../support/errors.js";
import { errorCode, touching, wasRead } from "./files.js";

const BUFFER_CHARACTERS = 1 << 16;

/** Writes everything, even to a pipe that takes only part of it at a time. */
export function writeAll(descriptor: number, data: string | Uint8Array): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

/** Where a name leads through links, whether or not the file is there yet. */
function destinationOf(file: string): string {
  const there =
    lstatSync(file, { throwIfNoEntry: false }) && statSync(file, { throwIfNoEntry: false });
  return there ? realpathSync(file) : join(realpathSync(dirname(file)), basename(file));
}

export interface OutputOptions {
  readonly executable?: boolean;
}

const unfinished = new Map<string, OutputFile>();

/** A file that appears whole when it is committed, or not at all. It never replaces an input. */
export class OutputFile {
  readonly #descriptor: number;
  /** Absent for a pipe or a device, which is written in place. */
  readonly #paths: { temporary: string; final: string } | undefined;
  #pending = "";

  constructor(
    private readonly file: string,
    { executable }: OutputOptions = {},
  ) {
    const existing = touching(file, "write", () => statSync(file, { throwIfNoEntry: false }));
    if (!existing || existing.isFile()) {
      if (wasRead(file))
        throw new InputError("is an input too; choose another name for the output", { file });
      const final = touching(file, "write", () => destinationOf(file));
      if (unfinished.has(final))
        throw new InputError("is named for two outputs; give each its own file", { file });
      const temporary = join(
        dirname(final),
        `.${basename(final).slice(0, 100)}.${process.pid}.part`,
      );
      this.#paths = { temporary, final };
    }
    const path = this.#paths?.temporary ?? file;
    this.#descriptor = touching(file, "write", () =>
      openSync(path, this.#paths ? "wx" : "w", executable ? 0o777 : existing?.mode),
    );
    if (this.#paths) unfinished.set(this.#paths.final, this);
  }

  /** Removes every file that is not committed. */
  static discardAll(): void {
    for (const output of unfinished.values()) output.discard();
  }

  readonly write = (data: string | Uint8Array): void => {
    if (typeof data === "string") this.#pending += data;
    if (typeof data === "string" && this.#pending.length < BUFFER_CHARACTERS) return;
    touching(this.file, "write", () => {
      writeAll(this.#descriptor, this.#pending);
      if (typeof data !== "string") writeAll(this.#descriptor, data);
    });
    this.#pending = "";
  };

  commit(): void {
    this.write(new Uint8Array(0));
    touching(this.file, "write", () => {
      if (this.#paths) renameSync(this.#paths.temporary, this.#paths.final);
      closeSync(this.#descriptor);
    });
    if (this.#paths) unfinished.delete(this.#paths.final);
  }

  discard(): void {
    if (!this.#paths) return;
    closeSync(this.#descriptor);
    rmSync(this.#paths.temporary, { force: true });
    unfinished.delete(this.#paths.final);
  }
}

/** `data` may come in pieces, where the whole is too long for one string. */
export function writeFile(
  file: string,
  data: string | Uint8Array | Iterable<string>,
  options?: OutputOptions,
): void {
  const output = new OutputFile(file, options);
  const isWhole = typeof data === "string" || data instanceof Uint8Array;
  try {
    for (const piece of isWhole ? [data] : data) output.write(piece);
    output.commit();
  } catch (error) {
    output.discard();
    throw error;
  }
}
