/** Runs a sweep file from start to end: plans its points, completes them, and writes the tables. */
import { join } from "node:path";
import { reportFiles } from "../../explore/report/files.js";
import { idleAxes } from "../../explore/sweep/idle-axes.js";
import { resultsJson } from "../../explore/sweep/results-json.js";
import type { SearchSummary, SweepPoint, SweepResults } from "../../explore/sweep/results.js";
import { runSearch } from "../../explore/sweep/run-search.js";
import type { Choice } from "../../explore/sweep/space.js";
import { counted, type SourceText } from "../../support/text.js";
import { writeFile } from "../output-file.js";
import { packageVersion } from "../package-files.js";
import { Inputs } from "./inputs.js";
import type { Executor } from "./job.js";
import { RESULTS_FILE, workIn } from "./layout.js";
import { Ledger, type Tally } from "./ledger.js";
import { localExecutor } from "./local-executor.js";
import type { PlannedPoint } from "./planner.js";
import { Rows } from "./rows.js";
import { openSession, type Session, type SweepOptions } from "./session.js";
import { SlurmExecutor } from "./slurm/executor.js";
import { PointStore } from "./store.js";

export interface FinishedSweep extends SweepResults {
  /** How this run came by the results. */
  readonly statistics: Readonly<Tally> & {
    /** Points whose output is not the others', and points whose worker or task died. */
    readonly disagreeing: number;
    readonly lost: number;
  };
}

async function executorFor({ setup, threads }: Session, options: SweepOptions): Promise<Executor> {
  const { slurm, jobs, signal } = options;
  if (!slurm) return localExecutor(setup, threads, signal);
  const tell = (text: string): void => options.onMessage?.(`${text}\n`);
  return SlurmExecutor.open(setup, slurm, { jobs, signal, tell });
}

interface Found {
  readonly points: readonly SweepPoint[];
  readonly search?: SearchSummary;
  readonly statistics: FinishedSweep["statistics"];
}

async function findPoints(
  session: Session,
  executor: Executor,
  { retryFailed, onProgress }: SweepOptions,
): Promise<Found> {
  const { sweep, setup, variants } = session;
  const { space, search: plan, programs, baseline } = sweep;
  const expected = plan ? Math.min(plan.budget, space.size) * programs.length : 0;
  const planned: PlannedPoint[] = [];
  const onChange = (filesLeft = 0): void => {
    const { ran, reused, failed } = ledger.tally;
    onProgress?.({ points: Math.max(expected, planned.length), ran, reused, failed, filesLeft });
  };
  const ledger = new Ledger(new PointStore(setup.output), { ...setup, retryFailed, onChange });
  const planner = session.plannerWith(new Inputs(workIn(setup.output, "inputs")).keep, onChange);
  const rows = new Rows(session.model);

  const complete = async (choices: readonly Choice[]): Promise<PlannedPoint[]> => {
    const points = await planner.plan(choices.map((choice) => variants.at(choice)));
    for (const point of points) planned.push(point);
    await ledger.complete(points, executor);
    for (const point of points) rows.add(point, ledger.resultOf(point));
    return points;
  };
  const evaluate = async (choices: readonly Choice[]): Promise<SweepPoint[][]> => {
    const points = await complete(choices);
    const checked = rows.checked(String(baseline)).rows;
    return choices.map((choice) =>
      points.flatMap((point) => (point.variant.choice === choice && checked.get(point)) || []),
    );
  };
  const isViable = (choice: Choice): boolean => "text" in variants.at(choice).machine;
  const search = plan && (await runSearch({ space, baseline, ...plan }, { isViable, evaluate }));
  if (!search) await complete([...space.choices()]);

  const { rows: checked, disagreeing } = rows.checked(String(baseline));
  const lost = planned.filter((point) => ledger.resultOf(point).kind === "lost").length;
  const order = new Map(programs.map(({ name }, at) => [name, at]));
  const placeOf = ({ program }: SweepPoint): number => order.get(program) ?? 0;
  const points = [...checked.values()].sort((a, b) => placeOf(a) - placeOf(b));
  return { points, search, statistics: { ...ledger.tally, disagreeing, lost } };
}

function warningsFor({ sweep }: Session, { points, search, statistics }: Found): string[] {
  const { disagreeing } = statistics;
  // The engines are meant to agree, and these two only watch.
  const isPassive = (key: string): boolean => ["engine", "check", "profile"].includes(key);
  const idle = idleAxes(sweep.space.axes, points).filter(({ keys }) => !keys.every(isPassive));
  return [
    ...idle.map(({ keys }) => {
      const cause = search
        ? " where the search has tried it, but may do so in other variants"
        : ": points that differ only there have the same cycles and operations";
      return `varying ${keys.join(" and ")} changed nothing${cause}`;
    }),
    ...(disagreeing > 0
      ? [`the output of ${counted(disagreeing, "point")} disagrees with that of the others`]
      : []),
    ...(search && !search.best ? ["no variant ran all programs within the limits"] : []),
  ];
}

/**
 * Runs what the output folder lacks of a sweep, and writes its tables and plots there. A sweep that is
 * given as text finds its programs from where its name says that it is.
 */
export async function runSweep(
  file: string | SourceText,
  options: SweepOptions,
): Promise<FinishedSweep> {
  const session = await openSession(file, options);
  const { sweep, folder } = session;
  const doubt = folder.inspect();
  if (doubt) options.onMessage?.(`warning: ${doubt}\n`);
  let executor: Executor | undefined;
  try {
    await folder.claim();
    executor = await executorFor(session, options);
    const found = await findPoints(session, executor, options);
    const { points, search, statistics } = found;
    const results: SweepResults = {
      ...{ title: sweep.title, version: packageVersion(), keys: sweep.space.keys },
      baseline: sweep.space.settingsOf(sweep.baseline),
      ...{ search, warnings: warningsFor(session, found), points },
    };
    folder.removeWork();
    writeFile(join(folder.path, RESULTS_FILE), resultsJson({ sweep: folder.identity, ...results }));
    folder.publish(await reportFiles(results));
    return { ...results, statistics };
  } finally {
    await executor?.close();
    folder.release();
  }
}
