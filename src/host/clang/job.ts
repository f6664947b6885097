/** One piece of work for Clang, which may take several runs, and whose result is cached. */
import { InputError } from "../../support/errors.js";
import type { ReadOptions } from "../files.js";
import { Cache, defaultCacheFolder, hashOf } from "./cache.js";
import { runClang, type ClangRun } from "./process.js";
import { mountOf, nameFor, PACKAGE_ROOT, runtimeHeaders, Sources, type Files } from "./sources.js";

/** Cycle counts depend on it, so it is pinned, and a part of every key. */
export const CLANG = "@yowasp/clang 21.1.4-3";

/** Goes up whenever what we do to Clang's input or output changes. */
const REVISION = "5";

/** Preprocesses. Only in Microsoft's mode does Clang then expand the macros in pragmas. */
export const EXPANDING_PRAGMAS = ["-E", "-fms-extensions"];

export interface JobOptions extends ReadOptions {
  /** Each as `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
  /** Macros to remove, predefined or among `defines`. */
  readonly undefines?: readonly string[];
  readonly includeFolders?: readonly string[];
  /** Default: `$VLIWSIM_CACHE`, or `vliwsim` in the user's cache folder. */
  readonly cacheFolder?: string;
  /** Takes Clang's warnings, also those of a cached file. */
  readonly onWarnings?: (text: string) => void;
}

/** Clang's own words, which start with the file and the line. */
export class ClangError extends InputError {
  constructor(file: string, messages: string) {
    super(messages.trimEnd(), { file });
    this.message = this.problem;
  }
}

interface Entry {
  readonly output: string;
  readonly messages: string;
  /** The includes whose names came from macros, and the hash of all files with those. */
  readonly computed: readonly string[];
  readonly hash: string;
}

const PRELUDE = `${PACKAGE_ROOT}prelude.h`;
const MISSING_FILE = /fatal error: '(.*)' file not found/;

const hashOfFiles = (files: Files): string => hashOf(...[...files].flat());

export class Job {
  readonly #sources: Sources;
  readonly #name: string;
  readonly #place: { source: string; folder: string };
  readonly #preprocessing: readonly string[];
  readonly #computed: string[] = [];
  /** Text that `run` reads before the source. It must follow from the files and the flags. */
  prelude = "";

  constructor(
    readonly file: string,
    private readonly options: JobOptions,
  ) {
    const { defines = [], undefines = [], includeFolders = [] } = options;
    this.#sources = new Sources(file, includeFolders, options);
    this.#place = { source: file, folder: mountOf(".", options) };
    this.#name = /^[-@]/.test(file) ? `./${file}` : nameFor(file);
    this.#preprocessing = [
      ...defines.flatMap((define) => ["-D", define]),
      ...undefines.flatMap((name) => ["-U", name]),
      ...includeFolders.flatMap((folder) => ["-I", nameFor(folder)]),
    ];
  }

  /** The source, and all that it is known to include so far. */
  get files(): Files {
    return this.#sources.files;
  }

  /** Whether the source, a header or a macro of the command line matches. */
  mentions(pattern: RegExp): boolean {
    const texts = [...this.files.values(), ...this.#preprocessing];
    return texts.some((text) => typeof text === "string" && pattern.test(text));
  }

  /** Runs Clang on the source. */
  async run(flags: readonly string[]): Promise<ClangRun> {
    const prelude = new Map(this.prelude ? [[PRELUDE, this.prelude]] : []);
    const including = this.prelude ? ["-include", PRELUDE] : [];
    const args = [...flags, ...this.#preprocessing, ...including, this.#name];
    for (;;) {
      const known = this.files.size;
      const files = new Map([...runtimeHeaders(), ...prelude, ...this.files]);
      const run = await runClang(args, files, this.#place);
      const missing = run.output === undefined ? MISSING_FILE.exec(run.messages)?.[1] : undefined;
      if (missing !== undefined) this.#addComputed(missing);
      if (this.files.size === known) return run;
    }
  }

  /** Runs Clang on preprocessed text, or IR, that stands for the source. */
  runOn(
    text: string,
    flags: readonly string[],
    language: "cpp-output" | "ir" = "cpp-output",
  ): Promise<ClangRun> {
    const [mount] = this.files.keys();
    const args = [...flags, "-x", language, "-undef", this.#name];
    return runClang(args, new Map([...this.files, [mount, text]]), this.#place);
  }

  /** The output of `work`, which depends only on the files, the options and `flags`. */
  async cached(flags: readonly string[], work: () => Promise<ClangRun>): Promise<string> {
    const cache = new Cache(this.options.cacheFolder ?? defaultCacheFolder());
    const key = hashOf(
      ...[CLANG, REVISION, ...flags, ...this.#preprocessing, this.#name],
      ...[hashOfFiles(runtimeHeaders()), hashOfFiles(this.files)],
    );
    let entry = JSON.parse(cache.read(key) ?? "null") as Entry | null;
    for (const name of entry?.computed ?? []) this.#addComputed(name);
    if (entry?.hash !== hashOfFiles(this.files)) {
      const { output, messages } = await work();
      if (output === undefined) throw new ClangError(this.file, messages);
      entry = { output, messages, computed: this.#computed, hash: hashOfFiles(this.files) };
      cache.write(key, JSON.stringify(entry));
    }
    if (entry.messages) this.options.onWarnings?.(entry.messages);
    return entry.output;
  }

  #addComputed(name: string): void {
    this.#sources.addComputed(name);
    this.#computed.push(name);
  }
}
