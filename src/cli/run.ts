import { extname } from "node:path";
import { InvalidArgumentError, Option, type Command } from "commander";
import type { Image } from "../binary/image.js";
import { identityOf } from "../host/files.js";
import { programHost } from "../host/program-host.js";
import { isC, loadProgram } from "../host/programs.js";
import { contextOfGroup, groupsOfContext } from "../isa/vex/configuration.js";
import type { Machine } from "../machine/machine.js";
import { outcomeOf, type Outcome } from "../simulation/outcome.js";
import {
  LoadError,
  Simulation,
  type Interrupt,
  type SimulationOptions,
} from "../simulation/simulation.js";
import { InputError } from "../support/errors.js";
import { lowBits, parseInteger } from "../support/numbers.js";
import { grouped } from "../support/text.js";
import { formatHazards, formatReport } from "../trace/report.js";
import {
  buildOptionsFrom,
  PROGRAM_FILES,
  withBuildOptions,
  type BuildFlags,
} from "./build-options.js";
import {
  each,
  machineFrom,
  wholeNumber,
  withMachineOptions,
  type MachineOptions,
} from "./options.js";
import { RunSession } from "./run-session.js";
import { Traces, withTraceOptions, type TraceOptions } from "./run-traces.js";
import { Exit, print, printError, printJson } from "./terminal.js";

interface RunOptions extends MachineOptions, BuildFlags, TraceOptions {
  readonly maxCycles?: number;
  readonly configuration?: number;
  readonly irq?: Interrupt[];
  readonly dir?: string;
  readonly profile?: boolean;
  readonly check?: boolean;
  readonly guard: boolean;
  readonly quiet?: boolean;
}

function parseConfiguration(text: string): number {
  if (/^(0x)?[\da-f]{1,8}$/i.test(text)) return parseInt(text, 16) | 0;
  throw new InvalidArgumentError("Give a hex digit for each lane group, such as 0x1100.");
}

function parseInterrupt(text: string): Interrupt[] {
  const numbers = text.split(":").map((part) => parseInteger(part) ?? -1);
  const [cycle, context, id] = numbers;
  if (numbers.length === 3 && numbers.every((number) => number >= 0) && id < 2 ** 32)
    return [{ cycle, context, id }];
  throw new InvalidArgumentError(
    "Give the cycle, the context and a 32-bit identifier, such as 100:0:7.",
  );
}

/** Commander drops the `--`, and hands over what follows it together with the files. */
function splitOperands(
  operands: readonly string[],
  command: Command,
): [files: string[], args: string[]] {
  const { rawArgs } = command.parent as Command & { rawArgs: string[] };
  const after = rawArgs.includes("--") ? rawArgs.slice(rawArgs.indexOf("--") + 1) : [];
  const files = operands.slice(0, Math.max(0, operands.length - after.length));
  const stray = files.slice(1).find((file) => extname(file) === "" && !identityOf(file));
  if (stray !== undefined) {
    throw new InputError('is no file; the program\'s own arguments go behind "--"', {
      file: stray,
    });
  }
  if (files.length > 0) return [files, after];
  throw new InputError('name the program before "--"; what follows that are its own arguments');
}

/** The compiler fills all lanes, and such a bundle computes something else when it is split. */
function refuseNarrowed(files: readonly string[], { core }: Machine, configuration = 0): void {
  const file = files.find(isC);
  if (file === undefined || core.family !== "rvex") return;
  const first = contextOfGroup(configuration, 0);
  if (groupsOfContext(configuration, first, core.laneGroups) === lowBits(core.laneGroups)) return;
  const problem = `C is scheduled for all ${core.lanes} lanes, so it cannot start in a narrower --configuration; use a narrower core, such as --set lanes=2`;
  throw new InputError(problem, { file });
}

function start(
  machine: Machine,
  image: Image,
  file: string,
  options: SimulationOptions,
): Simulation {
  if (image.segments.every(({ bytes }) => bytes.length === 0)) {
    throw new InputError("holds no code to run", { file });
  }
  try {
    return new Simulation(machine, image, options);
  } catch (error) {
    throw error instanceof LoadError ? new InputError(error.problem, { file }) : error;
  }
}

function explain(
  outcome: Outcome,
  { signalled, limit }: RunSession,
): { code: number; message?: string } {
  const cycle = grouped(outcome.cycles);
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
  const { machine, plugins } = await machineFrom(options);
  const { configuration, irq: interrupts, profile, check, guard, json = false } = options;
  if (json && [options.vcd, options.trace, options.pipeline].includes("-")) {
    throw new InputError("--json needs standard output for itself; write the trace to a file");
  }
  refuseNarrowed(files, machine, configuration);
  const session = new RunSession(options.maxCycles ?? Infinity, { keepsOutput: json });
  const { output, aroundInput } = session;
  const host = programHost({
    ...{ args: [files[0], ...args], folder: options.dir },
    ...{ stdout: output.stdout, stderr: output.stderr, aroundInput },
  });
  const image = await loadProgram(files, machine, buildOptionsFrom(options));
  const simulation = start(machine, image, files[0], {
    configuration,
    interrupts,
    plugins,
    host,
    profile,
    check,
    guard,
  });
  const traces = new Traces(simulation, options, print);

  await session.runToEnd(simulation);
  host.close();
  const notes = await traces.finish();
  const outcome = outcomeOf(simulation);
  const { code, message } = explain(outcome, session);
  const remarks = [
    ...notes,
    ...(json ? [] : formatHazards(outcome)),
    ...(message ? [message] : []),
  ];
  if (json) {
    const more = {
      simulationSeconds: session.seconds,
      interrupted: session.signalled !== undefined,
    };
    printJson({ ...outcome, ...output.texts, ...more });
  } else {
    if (output.midLine && (!options.quiet || remarks.length > 0)) printError("\n");
    if (!options.quiet)
      printError(formatReport(machine, outcome) + (remarks.length > 0 ? "\n" : ""));
  }
  for (const line of remarks) printError(`${line}\n`);
  process.exitCode = code;
}

export function addRun(program: Command): void {
  const command = program
    .command("run")
    .usage("[options] <file...> [-- <argument...>]")
    .description("build or load a program, and simulate it")
    .argument("<file...>", PROGRAM_FILES);
  withBuildOptions(withMachineOptions(command))
    .addOption(
      new Option("--engine <engine>", "the engine").choices(["auto", "clocked"]).default("auto"),
    )
    .option("--max-cycles <n>", "stop after this many cycles", wholeNumber)
    .option("--dir <folder>", "the folder whose files the program may open")
    .option("--profile", "count cycles and operations by function and by source line")
    .option("--check", "report hazards: early reads, conflicting writes, oversubscribed units")
    .option("--no-guard", "do not stop a C program at a wild pointer or a stack overflow")
    .option("--configuration <word>", "the configuration at reset, in hex", parseConfiguration)
    .option("--irq <cycle:context:id>", "raise an interrupt (repeatable)", each(parseInterrupt))
    .option("-q, --quiet", "print no report");
  withTraceOptions(command)
    .addHelpText(
      "after",
      `
Examples:
  vliwsim run main.c util.c --profile --check
  vliwsim run count.c --dir data -- -l input.txt
  vliwsim run prog.s --vcd out.vcd
  vliwsim run prog.s -m rvex-cached --wave miss.svg --window 30:50
  vliwsim run prog.elf --configuration 0x8800 --pipeline -

Exits with the program's status, 124 at the cycle limit, 125 on a fault that nothing handles,
and 2 on bad input. The program has the standard streams, and the report goes to standard error.`,
    )
    .action(run);
}
