import type { SweepPoint } from "../../explore/sweep/results.js";
import { hashOf } from "../clang/cache.js";
import { Ledger } from "./ledger.js";
import { rerunOf } from "./rows.js";
import { openSession, type SweepOptions } from "./session.js";
import { PointStore } from "./store.js";

export interface SweepPlan {
  /** Of a search, only the baseline's, since the rest depends on results. */
  readonly points: readonly (Pick<SweepPoint, "program" | "settings" | "reason" | "rerun"> & {
    readonly finished: boolean;
  })[];
  readonly search?: { readonly space: number; readonly budget: number };
}

/** Checks all that `runSweep` would, and lists the points. It writes nothing to the output folder. */
export async function planSweep(
  file: string,
  { output, ...options }: Partial<SweepOptions>,
): Promise<SweepPlan> {
  const session = await openSession(file, { ...options, output: output ?? file });
  const { sweep, setup, variants, folder } = session;
  const { space, search, baseline } = sweep;
  if (output !== undefined) folder.inspect();
  const choices = search ? [baseline] : [...space.choices()];
  const points = await session.plannerWith(hashOf).plan(choices.map((own) => variants.at(own)));
  const { retryFailed } = options;
  const ledger = new Ledger(new PointStore(setup.output), { ...setup, retryFailed });
  return {
    points: points.map((point) => ({
      program: point.program.name,
      settings: point.variant.settings,
      finished: output !== undefined && ledger.has(point),
      reason: "reason" in point.job ? point.job.reason : undefined,
      rerun: rerunOf(point),
    })),
    search: search && { space: space.size, budget: search.budget },
  };
}
