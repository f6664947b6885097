import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";

/** Loading these with the command would slow every run that has no C. */
const builtin = process.getBuiltinModule.bind(process);

/** Beyond this, the oldest entries go. */
const MAX_CACHE_BYTES = 512 << 20;
const ENTRY_NAME = /^[\da-f]{64}\.(?:entry|\d+\.part)$/;

export function hashOf(...parts: (string | Uint8Array)[]): string {
  const hash = builtin("node:crypto").createHash("sha256");
  for (const part of parts) hash.update(`${part.length} `).update(part);
  return hash.digest("hex");
}

export function defaultCacheFolder(): string {
  const { VLIWSIM_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return (
    VLIWSIM_CACHE ||
    join(XDG_CACHE_HOME || LOCALAPPDATA || join(builtin("node:os").homedir(), ".cache"), "vliwsim")
  );
}

/**
 * Texts by the hash of what they were made from. An entry appears whole or not at all, and carries
 * a checksum, so several processes can share the folder. Any failure is only a miss.
 */
export class Cache {
  constructor(private readonly folder: string) {}

  read(key: string): string | undefined {
    try {
      const entry = readFileSync(this.#pathOf(key), "utf8");
      const text = entry.slice(entry.indexOf("\n") + 1);
      return entry.startsWith(`${hashOf(key, text)}\n`) ? text : undefined;
    } catch {
      return undefined;
    }
  }

  write(key: string, text: string): void {
    const part = join(this.folder, `${key}.${process.pid}${Date.now()}.part`);
    try {
      mkdirSync(this.folder, { recursive: true });
      writeFileSync(part, `${hashOf(key, text)}\n${text}`, { flag: "wx" });
      renameSync(part, this.#pathOf(key));
      this.#trim();
    } catch {
      // Without a cache, everything works, only slower.
    }
  }

  #pathOf(key: string): string {
    return join(this.folder, `${key}.entry`);
  }

  #trim(): void {
    const entries = readdirSync(this.folder)
      .filter((name) => ENTRY_NAME.test(name))
      .map((name) => join(this.folder, name))
      .map((path) => ({ path, stats: statSync(path) }))
      .sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
    let total = 0;
    for (const { path, stats } of entries) {
      if ((total += stats.size) > MAX_CACHE_BYTES) rmSync(path, { force: true });
    }
  }
}
