/** A sweep file that has been read and checked, with all that it names. */
import { resolve } from "node:path";
import { availableParallelism } from "node:os";
import { parseSweep, type Sweep } from "../../explore/sweep/sweep-file.js";
import { locating } from "../../support/errors.js";
import type { SourceText } from "../../support/text.js";
import type { CostModel } from "../../trace/cost/model.js";
import { hashOf } from "../clang/cache.js";
import { loadCostModel } from "../cost-models.js";
import { readText } from "../files.js";
import type { Keep } from "./inputs.js";
import type { Setup } from "./job.js";
import { OutputFolder } from "./output-folder.js";
import { Planner } from "./planner.js";
import { hashOfPlugins, loadPluginFiles } from "./plugin-files.js";
import { checkMachines, checkPrograms } from "./preflight.js";
import type { SlurmOptions } from "./slurm/executor.js";
import { Variants } from "./variants.js";

export interface SweepProgress {
  /** In a search, as many as its budget allows. */
  readonly points: number;
  readonly ran: number;
  readonly reused: number;
  readonly failed: number;
  /** Source files that must go through Clang before the next point can start. */
  readonly filesLeft: number;
}

export interface SweepOptions {
  /** The folder of the results. */
  readonly output: string;
  /** Points that run at once. Default: one for each core, and with Slurm no limit. */
  readonly jobs?: number;
  /** Paths of modules, as for `--plugin`. */
  readonly plugins?: readonly string[];
  /** These replace the file's. */
  readonly maxCycles?: number;
  readonly timeout?: number;
  /** Runs points again that have a saved result, but did not run to their end. */
  readonly retryFailed?: boolean;
  /** With this, the points run as job arrays. */
  readonly slurm?: SlurmOptions;
  /** Stops the sweep and cancels its jobs. It then rejects, and keeps its finished points. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: SweepProgress) => void;
  /** Takes whole lines: warnings of Clang and of importers, each once, and news of Slurm. */
  readonly onMessage?: (text: string) => void;
}

export interface Session {
  readonly sweep: Sweep;
  readonly setup: Setup;
  readonly model: CostModel;
  readonly variants: Variants;
  readonly folder: OutputFolder;
  readonly threads: number;
  readonly plannerWith: (keep: Keep, onFilesLeft?: (count: number) => void) => Planner;
}

/** It writes nothing. */
export async function openSession(
  given: string | SourceText,
  options: SweepOptions,
): Promise<Session> {
  const { output, signal, jobs: threads = availableParallelism() } = options;
  const source = typeof given === "string" ? readText(given) : given;
  const file = source.name;
  const sweep = parseSweep(source);
  checkPrograms(sweep, file);
  const model = locating(sweep.locate("costs"), () => loadCostModel(sweep.costs, file));
  const plugins = await loadPluginFiles(options.plugins ?? []);
  const paths = (options.plugins ?? []).map((path) => resolve(path));
  const setup: Setup = {
    ...{ output: resolve(output), plugins: paths, pluginHash: hashOfPlugins(paths) },
    maxCycles: options.maxCycles ?? sweep.maxCycles,
    timeout: options.timeout ?? sweep.timeout,
  };
  const warned = new Set<string>();
  const warn = (text: string): void => {
    if (!warned.has(text)) options.onMessage?.(text);
    warned.add(text);
  };
  const variants = new Variants(sweep, file, plugins, warn);
  checkMachines(sweep, variants);
  const programs = sweep.programs.map(({ name }) => name);
  return {
    ...{ sweep, setup, model, variants, threads },
    folder: new OutputFolder(output, { file, hash: hashOf(source.text), programs }),
    plannerWith: (keep, onFilesLeft) =>
      new Planner(sweep, file, setup, { keep, threads, signal, warn, onFilesLeft }),
  };
}
