/** Clang sees only the files that it is handed, so this finds all that a source may include. */
import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, resolve, sep } from "node:path";
import { InputError } from "../../support/errors.js";
import { pathIn, readBytes, readText, type ReadOptions } from "../files.js";
import { packageFile } from "../package-files.js";

/** Where our own files appear to Clang. */
export const PACKAGE_ROOT = "/vliwsim-package/";

const MAX_FILES = 10_000;
const INCLUSION =
  /(?:#[ \t]*(include|import|embed)(?:_next)?|__has_(include|embed)(?:_next)?[ \t]*\()[ \t]*["<]([^">\n]+)[">]/g;

/** By their absolute paths as Clang sees them. */
export type Files = Map<string, string | Uint8Array>;

/** How to name a file or folder to Clang. A relative path stays one, for the messages. */
export const nameFor = (path: string): string =>
  path
    .split(sep)
    .join("/")
    .replace(/^(\w):/, "/$1");

export const mountOf = (path: string, place: ReadOptions): string =>
  nameFor(resolve(pathIn(place, path)));

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The sources and headers in a folder of programs/. */
export function runtimeFiles(folder: string): Files {
  const path = packageFile("programs", folder);
  return new Map(
    readdirSync(path, { recursive: true, encoding: "utf8" })
      .filter((name) => /\.[ch]$/.test(name))
      .sort()
      .map((name) => [
        `${PACKAGE_ROOT}${folder}/${nameFor(name)}`,
        readFileSync(join(path, name), "utf8"),
      ]),
  );
}

let headers: Files | undefined;

export const runtimeHeaders = (): Files => (headers ??= runtimeFiles("runtime/include"));

/** A source and what it includes. It ignores conditions, so it may find more than is used. */
export class Sources {
  readonly files: Files = new Map();
  readonly #folders = new Set<string>();

  constructor(
    private readonly main: string,
    private readonly includeFolders: readonly string[],
    private readonly place: ReadOptions,
  ) {
    this.#add(main, readText(main, place).text);
  }

  /** Adds a file whose name a macro spells, wherever an include could find it. */
  addComputed(name: string): void {
    this.#include(name, [...this.#folders], { binary: false });
  }

  #add(path: string, contents: string | Uint8Array): void {
    this.files.set(mountOf(path, this.place), contents);
    if (this.files.size > MAX_FILES) {
      throw new InputError(`includes more than the limit of ${MAX_FILES} files`, {
        file: this.main,
      });
    }
    if (typeof contents !== "string") return;
    this.#folders.add(dirname(path));
    for (const [, directive, test, name] of contents.matchAll(INCLUSION)) {
      this.#include(name, [dirname(path)], { binary: directive === "embed" || test === "embed" });
    }
  }

  #include(name: string, nearby: readonly string[], { binary }: { binary: boolean }): void {
    const paths = isAbsolute(name)
      ? [name]
      : [...nearby, ...this.includeFolders].map((folder) => folder + sep + name);
    const { place } = this;
    for (const path of paths) {
      if (this.files.has(mountOf(path, place)) || !isFile(pathIn(place, path))) continue;
      this.#add(path, binary ? readBytes(path, place) : readText(path, place).text);
    }
  }
}
