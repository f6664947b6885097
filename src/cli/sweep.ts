import { InvalidArgumentError, Option, type Command } from "commander";
import { compare } from "../explore/report/comparison.js";
import { doubtsAbout } from "../explore/report/remarks.js";
import { resultsJson } from "../explore/sweep/results-json.js";
import { MAX_POINTS, MAX_TIMEOUT } from "../explore/sweep/sweep-file.js";
import { planSweep } from "../host/sweep/dry-run.js";
import { runSweep, type FinishedSweep } from "../host/sweep/run-sweep.js";
import type { SweepOptions, SweepProgress } from "../host/sweep/session.js";
import type { SlurmOptions } from "../host/sweep/slurm/executor.js";
import { InputError } from "../support/errors.js";
import { counted, grouped, printable } from "../support/text.js";
import { each, wholeNumber } from "./options.js";
import { SweepMeter } from "./sweep-meter.js";
import { formatPlan, formatSummary } from "./sweep-summary.js";
import { Exit, print, printError, STOP_SIGNALS } from "./terminal.js";

interface SweepFlags
  extends SlurmOptions, Pick<SweepOptions, "jobs" | "maxCycles" | "timeout" | "retryFailed"> {
  readonly output?: string;
  readonly plugin?: string[];
  readonly executor: "local" | "slurm";
  readonly dryRun?: boolean;
  readonly json?: boolean;
  readonly quiet?: boolean;
}

const SLURM_GROUP = "With --executor slurm:";
const MAX_JOBS = 4096;

const upTo =
  (most: number) =>
  (text: string): number => {
    const value = wholeNumber(text);
    if (value >= 1 && value <= most) return value;
    throw new InvalidArgumentError(`Give a number from 1 to ${grouped(most)}.`);
  };

function slurmFrom(flags: SweepFlags, command: Command): SlurmOptions | undefined {
  if (flags.executor === "slurm") return flags;
  const stray = command.options.find(
    (option) => option.helpGroupHeading === SLURM_GROUP && option.attributeName() in flags,
  );
  if (stray) throw new InputError(`--${stray.name()} is for Slurm; add --executor slurm`);
  return undefined;
}

function conclude(results: FinishedSweep, output: string, { json, quiet }: SweepFlags): void {
  const { points, statistics, warnings } = results;
  const isSound = statistics.disagreeing + statistics.lost === 0;
  if (!isSound || points.every(({ reason }) => reason)) process.exitCode = Exit.failed;
  if (json) for (const text of resultsJson({ ...results })) print(text);
  else if (!quiet) print(formatSummary(results, output));
  for (const warning of [...warnings, ...doubtsAbout(compare(results))])
    printError(`warning: ${printable(warning)}\n`);
}

/** Runs it with the meter, and ends it in good order at Ctrl-C. Undefined if that came. */
async function attended(
  file: string,
  options: SweepOptions,
  meter: SweepMeter,
): Promise<FinishedSweep | undefined> {
  const controller = new AbortController();
  const { signal } = controller;
  const handlers = Object.entries(STOP_SIGNALS).map(
    ([name, code]) => [name, (): void => controller.abort(code)] as const,
  );
  let hasStarted = false;
  const onProgress = (progress: SweepProgress): void => {
    // Checking a large sweep blocks all handlers, and leaves nothing to put in order.
    if (!hasStarted) for (const [name, handler] of handlers) process.once(name, handler);
    hasStarted = true;
    meter.show(progress);
  };
  try {
    return await runSweep(file, { ...options, signal, onProgress });
  } catch (error) {
    if (!signal.aborted) throw error;
    process.exitCode = signal.reason as number;
    return undefined;
  } finally {
    meter.clear();
    for (const [name, handler] of handlers) process.off(name, handler);
  }
}

async function sweep(file: string, flags: SweepFlags, command: Command): Promise<void> {
  const { output, jobs, maxCycles, timeout, retryFailed, plugin: plugins, quiet = false } = flags;
  const slurm = slurmFrom(flags, command);
  const meter = await SweepMeter.open({ quiet });
  const options = { jobs, maxCycles, timeout, retryFailed, plugins, slurm, onMessage: meter.say };
  if (flags.dryRun) {
    const plan = await planSweep(file, { ...options, output });
    for (const text of flags.json ? resultsJson({ ...plan }) : formatPlan(plan)) print(text);
    return;
  }
  if (!output) throw new InputError("name the folder for the results with -o DIR");
  const results = await attended(file, { ...options, output }, meter);
  if (results) return conclude(results, output, flags);
  const done = counted(meter.done, "point");
  printError(`interrupted with ${done} done; the same command goes on from there\n`);
}

export function addSweep(program: Command): void {
  const repeatable = each((text) => [text]);
  program
    .command("sweep")
    .description("run programs over variants of a machine, and write tables and plots")
    .argument("<file.toml>", "the programs, and what to vary")
    .option(
      "-o, --output <folder>",
      "where the results go; a second run goes on from what is there",
    )
    .option(
      "-j, --jobs <n>",
      "points that run at once (default: one for each core)",
      upTo(MAX_JOBS),
    )
    .option("-n, --dry-run", "check the file and list the points, but run none")
    .option(
      "--max-cycles <n>",
      "the limit of each point, in place of the file's",
      upTo(2 ** 53 - 1),
    )
    .option("--timeout <seconds>", "the same for wall-clock time", upTo(MAX_TIMEOUT))
    .option("--retry-failed", "also run the points again that did not reach their end")
    .option(
      "--plugin <file.js>",
      "load your own components and operations (repeatable)",
      repeatable,
    )
    .option("--json", "print one JSON object, and nothing else")
    .option("-q, --quiet", "show no progress and no summary")
    .addOption(
      new Option("--executor <name>", "where points run")
        .choices(["local", "slurm"])
        .default("local"),
    )
    .optionsGroup(SLURM_GROUP)
    .option("--partition <name>", "the partition to submit to")
    .option("--time <limit>", "the time limit of each task, such as 30 or 2:00:00")
    .option("--account <name>", "the account to charge")
    .option(
      "--sbatch <option>",
      "any other option, as in --sbatch=--mem=2G (repeatable)",
      repeatable,
    )
    .option("--points-per-task <n>", "(default: 10, or what fits one array)", upTo(MAX_POINTS))
    .option(
      "--array-size <n>",
      "the most tasks of an array (default: the site's)",
      upTo(MAX_POINTS),
    )
    .option("--resubmissions <n>", "how often lost tasks go in again (default: 2)", wholeNumber)
    .optionsGroup("Options:")
    .addHelpText(
      "after",
      `
A sweep file:
  programs = ["fir.c", "dct.c"]
  [vary]
  machine = ["vex", "vex-2c"]
  dcache.size = [4096, 32768]
  O = [2, 3]

A sweep has at most ${grouped(MAX_POINTS)} points. One that fails becomes a row with its reason. Exits with 1
if outputs disagree, a point was lost or none ran to its end, and with 2 on bad input.`,
    )
    .action(sweep);
}
