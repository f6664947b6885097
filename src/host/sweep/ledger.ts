/** The results of a sweep's jobs: from the output folder where it has them, and otherwise run. */
import {
  hasExited,
  stillHolds,
  type Limits,
  type PointResult,
} from "../../explore/sweep/point-result.js";
import type { Effort, Executor, PointJob } from "./job.js";
import type { PlannedPoint } from "./planner.js";
import type { PointStore } from "./store.js";

export interface Tally {
  /** Points that had a result already: from an earlier run, or from an equal point of this one. */
  reused: number;
  ran: number;
  /** Of all that are done, those that did not run to their end. */
  failed: number;
  /** Result files that were damaged, and whose points ran again. */
  damaged: number;
  /** Binaries that were built, and the most memory that a worker had. Slurm tells neither. */
  builds: number;
  workerBytes: number;
}

export interface LedgerOptions extends Limits {
  readonly retryFailed?: boolean;
  readonly onChange?: () => void;
}

/** Points that share a compiled library are neighbours, and among them those that share a binary. */
function inWorkingOrder(points: readonly PlannedPoint[]): PointJob[] {
  const shapes = new Map<string, Map<string, PointJob[]>>();
  for (const { variant, job } of points) {
    if (!("key" in job && "shape" in variant.machine)) continue;
    const [shape, recipe] = [variant.machine.shape, JSON.stringify([job.files, job.build])];
    const recipes = shapes.get(shape) ?? new Map<string, PointJob[]>();
    const jobs = recipes.get(recipe) ?? [];
    jobs.push(job);
    shapes.set(shape, recipes.set(recipe, jobs));
  }
  return [...shapes.values()].flatMap((recipes) => [...recipes.values()].flat());
}

export class Ledger {
  readonly tally: Tally = { reused: 0, ran: 0, failed: 0, damaged: 0, builds: 0, workerBytes: 0 };
  readonly #results = new Map<string, PointResult>();

  constructor(
    private readonly store: PointStore,
    private readonly options: LedgerOptions,
  ) {}

  /** Of a point that `complete` has had. */
  resultOf({ job }: PlannedPoint): PointResult {
    return "key" in job ? (this.#results.get(job.key) as PointResult) : job;
  }

  /** Whether the point would not run. It changes nothing. */
  has({ job }: PlannedPoint): boolean {
    return "key" in job && this.#serves(this.store.read(job.key));
  }

  async complete(points: readonly PlannedPoint[], executor: Executor): Promise<void> {
    const { tally, options } = this;
    const [due, twins] = [new Map<string, PlannedPoint>(), [] as PlannedPoint[]];
    for (const point of points) {
      const { job } = point;
      if (!("key" in job)) this.#count("ran", job);
      else if (due.has(job.key)) twins.push(point);
      else if (this.#recall(job.key)) this.#count("reused", this.resultOf(point));
      else due.set(job.key, point);
    }
    options.onChange?.();
    const onResult = (key: string, result: PointResult, effort?: Effort): void => {
      this.#results.set(key, result);
      this.#count("ran", result);
      tally.builds += effort?.built ? 1 : 0;
      tally.workerBytes = Math.max(tally.workerBytes, effort?.workerBytes ?? 0);
      options.onChange?.();
    };
    if (due.size > 0) await executor.run(inWorkingOrder([...due.values()]), onResult);
    for (const twin of twins) this.#count("reused", this.resultOf(twin));
    options.onChange?.();
  }

  #count(how: "ran" | "reused", result: PointResult): void {
    this.tally[how]++;
    if (!hasExited(result)) this.tally.failed++;
  }

  #serves(saved: PointResult | "damaged" | undefined): saved is PointResult {
    const { options } = this;
    if (typeof saved !== "object") return false;
    return stillHolds(saved, options) && (hasExited(saved) || !options.retryFailed);
  }

  #recall(key: string): boolean {
    if (this.#results.has(key)) return true;
    const saved = this.store.read(key) ?? this.store.recover(key);
    if (saved === "damaged") this.tally.damaged++;
    // A file that is there must mean to an executor that the point is done.
    const isThere = saved !== undefined;
    if (this.#serves(saved)) this.#results.set(key, saved);
    else if (isThere) this.store.remove(key);
    return this.#results.has(key);
  }
}
