import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, sep } from "node:path";
import { MAX_BINARY_BYTES } from "../binary/image.js";
import { InputError, messageOf, type Location } from "../support/errors.js";
import { decodeText, type SourceText } from "../support/text.js";

const CAUSES: Readonly<Record<string, string | undefined>> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "a part of its path is not a folder",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "your disk quota is used up",
};

export const errorCode = (error: unknown): string | undefined =>
  (error as NodeJS.ErrnoException).code;

/** Runs a file operation, and turns its failure into a message about `file`. */
export function touching<T>(file: string, verb: "read" | "write", action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? error : failure(file, verb, error);
  }
}

export function failure(file: string, verb: "read" | "write", error: unknown): InputError {
  const cause = CAUSES[errorCode(error) ?? ""] ?? messageOf(error);
  return new InputError(`cannot ${verb} it: ${cause}`, { file });
}

/** Where `path` leads when the file `from` mentions it. */
export const pathFrom = (from: string, path: string): string =>
  isAbsolute(path) ? path : join(dirname(from), path);

/** Equal for all names of one file, links included; undefined if there is none. */
export function identityOf(file: string): string | undefined {
  try {
    // A new file can get the inode of one that was removed.
    const { dev, ino, birthtimeNs } = statSync(file, { bigint: true });
    return `${dev}:${ino}:${birthtimeNs}`;
  } catch {
    return undefined;
  }
}

const filesRead = new Set<string | undefined>();

/** Whether this process has read the file as an input. */
export function wasRead(file: string): boolean {
  const identity = identityOf(file);
  return identity !== undefined && filesRead.has(identity);
}

export interface ReadOptions {
  /** Where relative paths start. Files keep the names that they were given. Default: the current one. */
  readonly workingFolder?: string;
}

export const pathIn = ({ workingFolder }: ReadOptions, file: string): string =>
  workingFolder === undefined || isAbsolute(file) ? file : workingFolder + sep + file;

/** Reads a file, a pipe or a device, but never more than the limit. */
export function readBytes(file: string, options: ReadOptions = {}): Uint8Array {
  const path = pathIn(options, file);
  return touching(file, "read", () => {
    const descriptor = openSync(path, "r");
    try {
      const chunks: Uint8Array[] = [];
      const { size } = fstatSync(descriptor);
      for (let total = 0; Math.max(total, size) <= MAX_BINARY_BYTES;) {
        const chunk = Buffer.allocUnsafe(total < size ? size - total : 1 << 16);
        const count = readSync(descriptor, chunk);
        if (count === 0) {
          filesRead.add(identityOf(path));
          return new Uint8Array(Buffer.concat(chunks));
        }
        chunks.push(chunk.subarray(0, count));
        total += count;
      }
      throw new InputError("is larger than the limit of 64 MiB for an input file", { file });
    } finally {
      closeSync(descriptor);
    }
  });
}

export const readText = (file: string, options?: ReadOptions): SourceText =>
  decodeText(file, readBytes(file, options));

/** Looks up lines of the files that this process has read as inputs. */
export function sourceLines(): (location: Location) => string | undefined {
  const files = new Map<string, string[]>();
  return ({ file, line = 0 }) => {
    // A pipe has nothing more to give, and opening it again would wait for ever.
    const canRead = (): boolean => wasRead(file) && statSync(file).isFile();
    const lines = files.get(file) ?? (canRead() ? readText(file).text.split("\n") : []);
    files.set(file, lines);
    return lines.at(line - 1);
  };
}
