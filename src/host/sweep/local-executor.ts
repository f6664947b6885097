import type { PointResult } from "../../explore/sweep/point-result.js";
import { InputError } from "../../support/errors.js";
import type { Effort, Executor, Setup } from "./job.js";
import { Pool, type Ending } from "./pool.js";
import { PointStore } from "./store.js";

function resultOf(
  ending: Ending<"point">,
  timeout: number,
): { result: PointResult; effort?: Effort } {
  if (ending.kind === "timed-out") return { result: { kind: "timed-out", timeout } };
  if (ending.kind === "died") {
    return { result: { kind: "lost", reason: `its worker died twice: ${ending.cause}` } };
  }
  const { reply } = ending;
  if ("problem" in reply) throw new InputError(reply.problem, reply.location);
  return reply;
}

/** Runs points in worker threads of this process. */
export function localExecutor(setup: Setup, threads: number, signal?: AbortSignal): Executor {
  const { output, timeout } = setup;
  const pool = new Pool("point", { threads, timeout, signal });
  const store = new PointStore(output);
  return {
    run: (jobs, onResult) =>
      pool.each(
        jobs,
        (job) => ({ job, setup }),
        ({ key }, ending) => {
          const { result, effort } = resultOf(ending, timeout);
          store.save(key, result);
          onResult(key, result, effort);
        },
      ),
    close: () => pool.close(),
  };
}
