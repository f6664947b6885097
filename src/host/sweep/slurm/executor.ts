/**
 * Runs points as Slurm job arrays, whose tasks save their results in the output folder.
 *
 * All arrays of a folder have one name. So the queue itself says what is under way, and a submitter
 * that was killed at any moment, even inside sbatch, leaves nothing that the next would repeat.
 */
import { realpathSync, rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { PointResult } from "../../../explore/sweep/point-result.js";
import { messageOf } from "../../../support/errors.js";
import { repeat } from "../../../support/numbers.js";
import { counted, plural } from "../../../support/text.js";
import { hashOf } from "../../clang/cache.js";
import type { Executor, PointJob, Setup } from "../job.js";
import { workIn } from "../layout.js";
import { PointStore } from "../store.js";
import { JobArray, SCRIPT } from "./array.js";
import { arrayLimit, cancel, queued, submit, type QueuedTask } from "./commands.js";

export interface SlurmOptions {
  readonly partition?: string;
  /** For each task, in any form that sbatch takes. */
  readonly time?: string;
  readonly account?: string;
  /** More options of sbatch, such as `--mem=2G`. */
  readonly sbatch?: readonly string[];
  /** Default: 10, or as many as make all tasks fit one array. */
  readonly pointsPerTask?: number;
  /** The most tasks of an array, if that is less than the site allows. */
  readonly arraySize?: number;
  /** How often lost tasks are submitted again. Default: 2. */
  readonly resubmissions?: number;
}

export interface SlurmContext {
  /** The most tasks of an array that run at once. */
  readonly jobs?: number;
  readonly signal?: AbortSignal;
  readonly tell: (text: string) => void;
}

const POINTS_PER_TASK = 10;
/** Lost points spread over this many tasks, so that one which kills its task takes no other along. */
const RESUBMITTED_TASKS = 1000;
/** Looks at the queue grow rarer, to spare the controller. */
const PAUSE_MILLISECONDS = { first: 100, growth: 1.25, most: 15_000 };
const MOST_QUEUE_FAILURES = 20;
/** Why a job waits in the ordinary course of things. */
const ORDINARY = /^(?:|None|Priority|Resources|JobArrayTaskLimit|BeginTime|Prolog|Cleaning)$/;
/** Slurm would hold such a task until somebody released it. */
const STUCK = /launch.failed/i;

const jobsOf = (tasks: readonly QueuedTask[]): Set<string> => new Set(tasks.map(({ job }) => job));

const cut = <T>(items: readonly T[], size: number): T[][] =>
  repeat(Math.ceil(items.length / size), (at) => items.slice(at * size, (at + 1) * size));

export class SlurmExecutor implements Executor {
  readonly #name: string;
  readonly #store: PointStore;
  /** The jobs of the current call that have no result yet. */
  #due = new Map<string, PointJob>();
  #onResult: (key: string, result: PointResult) => void = () => undefined;
  #inQueue = new Set<string>();
  readonly #told = new Set<string>();
  #hasLost = false;
  /** Whether we have seen the queue drain, so that no task needs its manifest any more. */
  #isIdle = false;

  private constructor(
    private readonly setup: Setup,
    private readonly options: SlurmOptions,
    private readonly context: SlurmContext,
    private readonly limit: number,
  ) {
    this.#name = `vliwsim-${hashOf(realpathSync(setup.output)).slice(0, 12)}`;
    this.#store = new PointStore(setup.output);
  }

  static async open(setup: Setup, options: SlurmOptions, context: SlurmContext): Promise<Executor> {
    const limit = Math.min(await arrayLimit(), options.arraySize ?? Infinity);
    return new SlurmExecutor(setup, options, context, limit);
  }

  async run(
    jobs: readonly PointJob[],
    onResult: (key: string, result: PointResult) => void,
  ): Promise<void> {
    this.#due = new Map(jobs.map((job) => [job.key, job]));
    this.#onResult = onResult;
    this.#isIdle = false;
    try {
      await this.#adopt();
      await this.#submitUntilDone();
      this.#isIdle = true;
    } catch (error) {
      if (this.context.signal?.aborted) await this.#cancel();
      throw error;
    }
  }

  /** The logs stay if they may explain a loss. */
  close(): Promise<void> {
    const folder = workIn(this.setup.output, "slurm");
    if (this.#isIdle && !this.#hasLost) rmSync(folder, { recursive: true, force: true });
    return Promise.resolve();
  }

  async #adopt(): Promise<void> {
    this.#inQueue = jobsOf(await queued(this.#name));
    if (this.#inQueue.size === 0) return this.#collect();
    const ids = [...this.#inQueue].join(", ");
    this.context.tell(`waiting for what an earlier run submitted: job ${ids}`);
    await this.#drain([]);
  }

  async #submitUntilDone(): Promise<void> {
    const { options, limit, setup } = this;
    const fitting = Math.max(POINTS_PER_TASK, Math.ceil(this.#due.size / limit));
    let size = options.pointsPerTask ?? fitting;
    for (let round = 0; this.#due.size > 0; round++) {
      const tasks = cut([...this.#due.values()], size);
      const arrays = cut(tasks, limit).map((own) => new JobArray(own, setup));
      await this.#drain([...arrays]);
      if (this.#due.size === 0) return;
      this.#hasLost = true;
      if (round === (options.resubmissions ?? 2)) return this.#giveUp(arrays, round + 1);
      this.context.tell(`submitting ${counted(this.#due.size, "lost point")} again`);
      size = Math.min(size, Math.ceil(this.#due.size / RESUBMITTED_TASKS));
    }
  }

  /** Submits the arrays, and collects results until none of ours is in the queue. */
  async #drain(waiting: JobArray[]): Promise<void> {
    const { signal, tell } = this.context;
    const { first, growth, most } = PAUSE_MILLISECONDS;
    for (let pause = first, failures = 0; ; pause = Math.min(most, pause * growth)) {
      await this.#submitWhatFits(waiting);
      const wasEmpty = this.#inQueue.size === 0;
      await sleep(pause, undefined, { signal });
      this.#collect();
      // The look after the last task has gone gives a shared file system time to show its files.
      if (wasEmpty && waiting.length === 0) return;
      let queue: QueuedTask[];
      try {
        queue = await queued(this.#name);
      } catch (error) {
        if (signal?.aborted || ++failures > MOST_QUEUE_FAILURES) throw error;
        if (failures === 1) tell(`${messageOf(error)}; trying again`);
        continue;
      }
      [this.#inQueue, failures] = [jobsOf(queue), 0];
      this.#collect();
      if (queue.length === 0 && this.#due.size === 0) return;
      await this.#attendTo(queue);
    }
  }

  async #attendTo(queue: readonly QueuedTask[]): Promise<void> {
    for (const { job, waitsFor } of queue) {
      if (ORDINARY.test(waitsFor) || this.#told.has(waitsFor)) continue;
      this.context.tell(`job ${job} waits: ${waitsFor}`);
      this.#told.add(waitsFor);
    }
    const stuck = queue.filter(({ waitsFor }) => STUCK.test(waitsFor));
    // If this fails, the next look finds them again.
    await cancel(stuck.map(({ id }) => id)).catch(() => undefined);
  }

  /** A site may limit a user's jobs in the queue, so a refusal is final only if we have none there. */
  async #submitWhatFits(waiting: JobArray[]): Promise<void> {
    const { signal, tell } = this.context;
    for (let array; (array = waiting.at(0)); waiting.shift()) {
      signal?.throwIfAborted();
      try {
        const id = await submit(array.folder, SCRIPT, this.#flagsFor(array));
        this.#inQueue.add(id);
        tell(`submitted job ${id} with ${plural(array.tasks.length, "task")}`);
      } catch (error) {
        if (this.#inQueue.size === 0) throw error;
        return;
      }
    }
  }

  #flagsFor({ tasks, logPattern }: JobArray): string[] {
    const { partition, time, account, sbatch = [] } = this.options;
    const { jobs } = this.context;
    const chosen = Object.entries({ partition, time, account }).flatMap(([name, value]) =>
      value === undefined ? [] : [`--${name}=${value}`],
    );
    // Ours come last, so that they win.
    return [
      ...[...sbatch, ...chosen, `--job-name=${this.#name}`],
      ...[`--output=${logPattern}`, "--open-mode=append"],
      `--array=0-${tasks.length - 1}${jobs === undefined ? "" : `%${jobs}`}`,
    ];
  }

  #collect(): void {
    for (const key of this.#store.keys().filter((own) => this.#due.has(own))) {
      const result = this.#store.read(key);
      if (typeof result !== "object") continue;
      this.#due.delete(key);
      this.#onResult(key, result);
    }
  }

  #giveUp(arrays: readonly JobArray[], attempts: number): void {
    for (const array of arrays) {
      array.tasks.forEach((jobs, task) => {
        const cause = array.lastWords(task) ?? "it left no log";
        const reason = `its Slurm task was lost ${plural(attempts, "time")}: ${cause}`;
        for (const { key } of jobs) {
          if (this.#due.delete(key)) this.#onResult(key, { kind: "lost", reason });
        }
      });
    }
  }

  async #cancel(): Promise<void> {
    const { tell } = this.context;
    try {
      // Ctrl-C may have ended sbatch before it told us of its job.
      const ids = [...(await queued(this.#name).then(jobsOf, () => this.#inQueue))];
      await cancel(ids);
      if (ids.length > 0) tell(`cancelled job ${ids.join(", ")}`);
    } catch (error) {
      tell(`${messageOf(error)}; cancel the jobs with scancel --name=${this.#name}`);
    }
    this.#collect();
  }
}
