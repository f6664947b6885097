import { Option, type Command } from "commander";
import { programHost } from "../host/program-host.js";
import { ENGINES, type EngineOptions } from "../simulation/engines.js";
import { outcomeOf, type Outcome } from "../simulation/outcome.js";
import { taLogOf } from "../simulation/ta-log.js";
import { InputError } from "../support/errors.js";
import { grouped } from "../support/text.js";
import { formatHazards, formatReport } from "../trace/report.js";
import { PROGRAM_FILES, withBuildOptions, type BuildFlags } from "./build-options.js";
import { wholeNumber, withMachineOptions, type MachineOptions } from "./options.js";
import { tracedRun, withCaptureOptions, type CaptureFlags } from "./run-capture.js";
import {
  checkpointWriter,
  originOf,
  withCheckpointOptions,
  type CheckpointFlags,
} from "./run-checkpoint.js";
import { costReporter, withCostOptions, type CostFlags } from "./run-cost.js";
import { profileWriter, withProfileOptions } from "./run-profile.js";
import { RunSession } from "./run-session.js";
import { taLogWriter } from "./run-ta-log.js";
import { withTraceOptions, type TraceOptions } from "./run-traces.js";
import { splitOperands } from "./start.js";
import { stimuliFrom, withStimulusOptions, type StimulusFlags } from "./stimulus-options.js";
import { Exit, printError, printJson } from "./terminal.js";

interface RunOptions
  extends
    MachineOptions,
    BuildFlags,
    StimulusFlags,
    TraceOptions,
    CaptureFlags,
    CostFlags,
    CheckpointFlags {
  readonly engine: EngineOptions["engine"];
  readonly maxCycles?: number;
  readonly dir?: string;
  readonly profile?: boolean;
  readonly check?: boolean;
  readonly guard: boolean;
  readonly quiet?: boolean;
}

function explain(
  outcome: Outcome,
  { signalled, limit }: RunSession,
): { code: number; message?: string } {
  const cycle = grouped((outcome.wholeRun ?? outcome).cycles);
  if (outcome.trap) return { code: Exit.fault, message: outcome.trap.message };
  if (outcome.status === "exited") return { code: outcome.result & 0xff };
  if (signalled) return { code: signalled, message: `interrupted at cycle ${cycle}` };
  const message =
    limit === Infinity
      ? `gave up at cycle ${cycle}: a context has not stopped, but none is running, and no interrupt (--irq) will wake one`
      : `stopped at the limit of ${cycle} cycles (--max-cycles)`;
  return { code: Exit.cycleLimit, message };
}

async function run(operands: string[], options: RunOptions, command: Command): Promise<void> {
  const [files, args] = splitOperands(operands, command);
  const origin = await originOf(files, args, command);
  const { machine, plugins, cfg } = origin;
  const { engine, profile, check, guard, json = false } = options;
  if (json && [options.vcd, options.trace, options.pipeline].includes("-")) {
    throw new InputError("--json needs standard output for itself; write the trace to a file");
  }
  const writeTaLog = options.taLog ? taLogWriter(machine, cfg) : undefined;
  const costOf = costReporter(machine, options);
  const session = new RunSession(options.maxCycles ?? Infinity, { keepsOutput: json });
  const { output, aroundInput } = session;
  const host = programHost({
    ...{ args: origin.args, folder: options.dir },
    ...{ stdout: output.stdout, stderr: output.stderr, aroundInput },
  });
  const settings = { ...stimuliFrom(options), plugins, host, engine, profile, check, guard };
  const simulation = await origin.start(settings);
  const writeCheckpoint = checkpointWriter(options);
  const traced = tracedRun(simulation, options);
  const writeProfile = profileWriter(simulation, files[0], options);

  await session.runToEnd(simulation, traced);
  const saved = writeCheckpoint(simulation);
  host.close();
  writeProfile();
  const { notes, keys } = await traced.finish();
  const outcome = outcomeOf(simulation);
  const taLog = machine.core.family === "vex" ? taLogOf(simulation) : undefined;
  const taLogFile = taLog && writeTaLog?.(taLog, session.seconds);
  const cost = costOf(outcome);
  const { code, message } = explain(outcome, session);
  const remarks = [
    ...notes,
    ...(taLogFile && !json && !options.quiet ? [`wrote ${taLogFile}`] : []),
    ...(json ? [] : formatHazards(outcome)),
    ...(outcome.engineNote && !json && (!options.quiet || engine === "compiled")
      ? [outcome.engineNote]
      : []),
    ...(message ? [message] : []),
    ...saved,
  ];
  if (json) {
    const more = {
      simulationSeconds: session.seconds,
      interrupted: session.signalled !== undefined,
    };
    printJson({ ...outcome, ...cost.keys, ...output.texts, ...more, ...keys, taLog, taLogFile });
  } else {
    if (output.midLine && (!options.quiet || remarks.length > 0)) printError("\n");
    if (!options.quiet)
      printError(formatReport(machine, outcome) + cost.text + (remarks.length > 0 ? "\n" : ""));
  }
  for (const line of remarks) printError(`${line}\n`);
  process.exitCode = code;
}

export function addRun(program: Command): void {
  const command = program
    .command("run")
    .usage("[options] <file...> [-- <argument...>]")
    .description("build or load a program, and simulate it")
    .argument("<file...>", `${PROGRAM_FILES}, or a .checkpoint`);
  withBuildOptions(withMachineOptions(command))
    .addOption(
      new Option("--engine <engine>", "all give the same results; auto compiles a long run")
        .choices(ENGINES)
        .default("auto"),
    )
    .option("--max-cycles <n>", "stop after this many cycles", wholeNumber)
    .option("--dir <folder>", "the folder whose files the program may open")
    .option("--profile", "count cycles and operations by function and by source line")
    .option("--ta-log", "write HP's statistics to the first free ta.log.NNN in this folder")
    .option("--check", "report hazards: early reads, conflicting writes, oversubscribed units")
    .option("--no-guard", "do not stop a C program at a wild pointer or a stack overflow")
    .option("-q, --quiet", "print no report");
  withCostOptions(command);
  withCaptureOptions(
    withTraceOptions(withStimulusOptions(withProfileOptions(withCheckpointOptions(command)))),
  )
    .addHelpText(
      "after",
      `
Examples:
  vliwsim run main.c util.c --profile --check
  vliwsim run count.c --dir data -- -l input.txt
  vliwsim run prog.s -m machine.mm --ta-log --profile
  vliwsim run prog.s --vcd out.vcd
  vliwsim run prog.s -m rvex-cached --wave miss.svg --window 30:50
  vliwsim run prog.elf --configuration 0x8800 --pipeline -
  vliwsim run prog.c --vcd late.vcd --window 1e9:1000000100 --max-cycles 1000000100
  vliwsim run prog.c --max-cycles 1e9 --checkpoint warm.checkpoint
  vliwsim run warm.checkpoint --profile
  vliwsim run prog.c --around trap --cycles 30:5 --wave trap.svg

Exits with the program's status, 124 at the cycle limit, 125 on a fault that nothing handles,
and 2 on bad input. The program has the standard streams, and the report goes to standard error.`,
    )
    .action(run);
}
