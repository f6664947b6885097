/**
 * Copies of all that points read, named by their hashes. Workers see only these, so a source that
 * is edited during a sweep cannot end up in a result under the key of its old text.
 */
import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../support/errors.js";
import { hashOf } from "../clang/cache.js";
import { touching } from "../files.js";
import { writeFile } from "../output-file.js";
import type { PreparedFile } from "../programs.js";

export interface KeptFile {
  readonly name: string;
  readonly hash: string;
  readonly isText: boolean;
}

/** Keeps bytes, and gives their hash. */
export type Keep = (bytes: Uint8Array) => string;

export function keepFile(file: PreparedFile, keep: Keep): KeptFile {
  const isText = "text" in file;
  return { name: file.name, hash: keep(isText ? Buffer.from(file.text) : file.bytes), isText };
}

export class Inputs {
  constructor(private readonly folder: string) {}

  readonly keep: Keep = (bytes) => {
    const hash = hashOf(bytes);
    if (this.#find(hash)) return hash;
    touching(this.folder, "write", () => mkdirSync(this.folder, { recursive: true }));
    writeFile(join(this.folder, hash), bytes);
    return hash;
  };

  read(hash: string): Buffer {
    const bytes = this.#find(hash);
    if (bytes) return bytes;
    const problem = "this copy of an input is missing or damaged; run the sweep again";
    throw new InputError(problem, { file: join(this.folder, hash) });
  }

  readFile({ name, hash, isText }: KeptFile): PreparedFile {
    const bytes = this.read(hash);
    return isText ? { name, text: bytes.toString() } : { name, bytes: new Uint8Array(bytes) };
  }

  #find(hash: string): Buffer | undefined {
    try {
      const bytes = readFileSync(join(this.folder, hash));
      return hashOf(bytes) === hash ? bytes : undefined;
    } catch {
      return undefined;
    }
  }
}
