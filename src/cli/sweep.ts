import { InvalidArgumentError, Option, type Command } from "commander";
import { resultsJson } from "../explore/sweep/results-json.js";
import { MAX_POINTS, MAX_TIMEOUT } from "../explore/sweep/sweep-file.js";
import { planSweep } from "../host/sweep/dry-run.js";
import { runSweep } from "../host/sweep/run-sweep.js";
import type { SweepOptions } from "../host/sweep/session.js";
import type { SlurmOptions } from "../host/sweep/slurm/executor.js";
import { InputError } from "../support/errors.js";
import { counted, grouped } from "../support/text.js";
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

async function perform(
  file: string,
  flags: SweepFlags,
  meter: SweepMeter,
  given: Partial<SweepOptions>,
): Promise<void> {
  const { output, json, quiet } = flags;
  const options = { ...given, onProgress: meter.show, onMessage: meter.say };
  if (flags.dryRun) {
    const plan = await planSweep(file, options);
    for (const text of json ? resultsJson({ ...plan }) : formatPlan(plan)) print(text);
    return;
  }
  if (!output) throw new InputError("name the folder for the results with -o DIR");
  const results = await runSweep(file, { ...options, output });
  const { points, statistics, warnings } = results;
  const isSound = statistics.disagreeing + statistics.lost === 0;
  if (!isSound || points.every(({ reason }) => reason)) process.exitCode = Exit.failed;
  meter.clear();
  if (json) for (const text of resultsJson({ ...results })) print(text);
  else if (!quiet) print(formatSummary(results, output));
  for (const warning of warnings) printError(`warning: ${warning}\n`);
}

async function sweep(file: string, flags: SweepFlags, command: Command): Promise<void> {
  const { output, jobs, maxCycles, timeout, retryFailed, plugin: plugins } = flags;
  const slurm = slurmFrom(flags, command);
  const meter = await SweepMeter.open({ quiet: flags.quiet ?? false });
  const controller = new AbortController();
  // Only once, so that a second Ctrl-C ends the process at once.
  const handlers = Object.entries(STOP_SIGNALS).map(
    ([name, code]) => [name, (): void => controller.abort(code)] as const,
  );
  for (const [name, handler] of handlers) process.once(name, handler);
  const { signal } = controller;
  const options = { output, jobs, maxCycles, timeout, retryFailed, plugins, slurm, signal };
  try {
    await perform(file, flags, meter, options);
  } catch (error) {
    if (!signal.aborted) throw error;
    meter.clear();
    printError(
      `interrupted with ${counted(meter.done, "point")} done; the same command goes on from there\n`,
    );
    process.exitCode = signal.reason as number;
  } finally {
    meter.clear();
    for (const [name, handler] of handlers) process.off(name, handler);
  }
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
