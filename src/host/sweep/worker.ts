/** What a worker thread does. An error loses its class on the way back, so faults are returned. */
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import type { PointResult } from "../../explore/sweep/point-result.js";
import { InputError, type Location } from "../../support/errors.js";
import type { FrontEndOptions } from "../clang/front-end.js";
import { prepareFile, type PreparedFile } from "../programs.js";
import type { Effort, PointJob, Setup } from "./job.js";
import { hashOfPlugins, loadPluginFiles } from "./plugin-files.js";
import { runPoint } from "./run-point.js";

export interface Fault {
  readonly problem: string;
  readonly location?: Location;
  readonly message: string;
}

let isFirstPoint = true;

async function point({ job, setup }: { job: PointJob; setup: Setup }): Promise<{
  result: PointResult;
  effort: Effort;
}> {
  if (isFirstPoint && hashOfPlugins(setup.plugins) !== setup.pluginHash) {
    throw new InputError("a plugin has changed since the sweep started; run the sweep again");
  }
  // A plugin that is a function is called for each point, which thus starts with fresh state.
  const { result, built } = await runPoint(job, setup, await loadPluginFiles(setup.plugins));
  // V8 would keep the code that is generated for each run, half a megabyte, and never use it again.
  // Not earlier, since saved bytecode loads only under the flags that it was made with.
  if (isFirstPoint) setFlagsFromString("--no-compilation-cache");
  isFirstPoint = false;
  const { total_physical_size: heap, external_memory: buffers } = getHeapStatistics();
  return { result, effort: { built, workerBytes: heap + buffers } };
}

async function prepare({ file, options }: { file: string; options: FrontEndOptions }): Promise<{
  prepared: PreparedFile;
  warnings: string[];
}> {
  const warnings: string[] = [];
  const onWarnings = (text: string): void => void warnings.push(text);
  return { prepared: await prepareFile(file, { ...options, onWarnings }), warnings };
}

interface Tasks {
  point: typeof point;
  prepare: typeof prepare;
}

export type TaskName = keyof Tasks;
export type Request<Name extends TaskName> = Parameters<Tasks[Name]>[0];
export type Reply<Name extends TaskName> = Awaited<ReturnType<Tasks[Name]>> | Fault;

export type Task = { [Name in TaskName]: { name: Name; request: Request<Name> } }[TaskName];

export async function serve(task: Task): Promise<Reply<TaskName>> {
  try {
    return await (task.name === "point" ? point(task.request) : prepare(task.request));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { problem, location, message } = error;
    return { problem, location, message };
  }
}
