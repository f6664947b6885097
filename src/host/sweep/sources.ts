/** Takes the files of programs through Clang, once for each source, target and set of its options. */
import type { PointResult } from "../../explore/sweep/point-result.js";
import type { FrontEndOptions } from "../clang/front-end.js";
import { keepFile, type Keep, type KeptFile } from "./inputs.js";
import { Pool, type Ending } from "./pool.js";

export interface Source {
  readonly file: string;
  readonly options: FrontEndOptions;
}

/** Each Clang takes seconds to start and 300 MB, so one more pays only for several files. */
const FILES_PER_THREAD = 8;
const MOST_THREADS = 8;
const CLANG_SECONDS = 3600;

export interface SourcesOptions {
  readonly workingFolder: string;
  readonly keep: Keep;
  readonly threads: number;
  readonly signal?: AbortSignal;
  readonly warn: (text: string) => void;
  /** Gets the number of files that are still to do. */
  readonly onFilesLeft?: (count: number) => void;
}

export class Sources {
  readonly #known = new Map<string, KeptFile | PointResult>();

  constructor(private readonly options: SourcesOptions) {}

  /** In threads that end afterwards, so that Clang's memory is free again while the points run. */
  async prepare(sources: readonly Source[]): Promise<void> {
    const { workingFolder, signal, onFilesLeft } = this.options;
    const wanted = new Map(sources.map((source) => [JSON.stringify(source), source]));
    const missing = [...wanted].filter(([name]) => !this.#known.has(name));
    const worthwhile = Math.ceil(missing.length / FILES_PER_THREAD);
    const threads = Math.min(this.options.threads, MOST_THREADS, worthwhile);
    const pool = new Pool("prepare", { threads, timeout: CLANG_SECONDS, signal });
    let left = missing.length;
    onFilesLeft?.(left);
    try {
      await pool.each(
        missing,
        ([, { file, options }]) => ({ file, options: { ...options, workingFolder } }),
        ([name, { file }], ending) => {
          this.#known.set(name, this.#outcomeOf(file, ending));
          onFilesLeft?.(--left);
        },
      );
    } finally {
      await pool.close();
    }
  }

  /** Of a source that has been prepared: its file, or why it has none. */
  get(source: Source): KeptFile | PointResult {
    return this.#known.get(JSON.stringify(source)) as KeptFile | PointResult;
  }

  #outcomeOf(file: string, ending: Ending<"prepare">): KeptFile | PointResult {
    const { keep, warn } = this.options;
    if (ending.kind !== "replied") {
      const cause = ending.kind === "died" ? ending.cause : "it took more than an hour";
      return { kind: "lost", reason: `${file}: Clang did not finish: ${cause}` };
    }
    const { reply } = ending;
    if ("problem" in reply) {
      warn(`${reply.message}\n`);
      return { kind: "refused", reason: reply.message };
    }
    reply.warnings.forEach(warn);
    return keepFile(reply.prepared, keep);
  }
}
