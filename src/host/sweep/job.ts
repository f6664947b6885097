/** A point as a worker or a Slurm task gets it: plain data that holds all that decides its result. */
import type { Limits, PointResult } from "../../explore/sweep/point-result.js";
import type { BuildOptions } from "../programs.js";
import type { KeptFile } from "./inputs.js";
import type { RunOptions } from "./options.js";

export interface PointJob {
  /** The hash of the rest, of the plugins and of the tool. */
  readonly key: string;
  /** A whole machine file. */
  readonly machine: string;
  readonly files: readonly KeptFile[];
  readonly build: BuildOptions;
  readonly run: RunOptions;
  /** From the program's own name on. */
  readonly args: readonly string[];
  /** Hashes of inputs: standard input, and the list of the granted folder. */
  readonly stdin?: string;
  readonly folder?: string;
}

/** What all points of a sweep share. Its paths are absolute. */
export interface Setup extends Limits {
  readonly output: string;
  readonly plugins: readonly string[];
  readonly pluginHash: string;
}

/** What running a point took. */
export interface Effort {
  /** False if a binary was at hand. */
  readonly built: boolean;
  /** The heap and the buffers of its worker. */
  readonly workerBytes: number;
}

export interface Executor {
  /**
   * Runs the jobs, and saves each result before it tells of it. Neighbours in `jobs` share work.
   * It rejects once the sweep's signal has aborted, or a result cannot be saved.
   */
  run(
    jobs: readonly PointJob[],
    onResult: (key: string, result: PointResult, effort?: Effort) => void,
  ): Promise<void>;
  close(): Promise<void>;
}
