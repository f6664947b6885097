import { InvalidArgumentError, Option, type Command } from "commander";
import { loadProgram } from "../host/programs.js";
import { outcomeOf, type Outcome } from "../simulation/outcome.js";
import { LoadError, Simulation, type Interrupt } from "../simulation/simulation.js";
import { InputError } from "../support/errors.js";
import { parseInteger } from "../support/numbers.js";
import { grouped } from "../support/text.js";
import { formatReport } from "../trace/report.js";
import {
  each,
  machineFrom,
  wholeNumber,
  withMachineOptions,
  type MachineOptions,
} from "./options.js";
import { ProgramOutput } from "./program-output.js";
import { Progress } from "./progress.js";
import { Traces, withTraceOptions, type TraceOptions } from "./run-traces.js";
import { Exit, print, printError, printJson } from "./terminal.js";

interface RunOptions extends MachineOptions, TraceOptions {
  readonly maxCycles?: number;
  readonly configuration?: number;
  readonly irq?: Interrupt[];
  readonly quiet?: boolean;
}

/** How long the simulation runs between looks at the terminal and at signals. */
const SLICE_MILLISECONDS = 40;
const SIGNALS = { SIGINT: Exit.interrupted, SIGTERM: 143 } as const;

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

interface Ending {
  readonly seconds: number;
  /** The exit code of the signal that ended the run early. */
  readonly signalled?: number;
}

async function runToEnd(
  simulation: Simulation,
  limit: number,
  output: ProgramOutput,
): Promise<Ending> {
  const progress = new Progress(limit);
  const ending: { seconds: number; signalled?: number } = { seconds: 0 };
  for (const [signal, code] of Object.entries(SIGNALS))
    process.on(signal, () => (ending.signalled = code));

  for (let slice = 1000; ; await new Promise(setImmediate)) {
    const [started, used] = [Date.now(), process.cpuUsage()];
    const over = simulation.run(Math.min(slice, limit - simulation.cycle));
    const { user, system } = process.cpuUsage(used);
    ending.seconds += (user + system) / 1e6;
    slice = Date.now() - started < SLICE_MILLISECONDS ? 2 * slice : Math.ceil(slice / 2);

    if (output.hasPending) progress.clear();
    output.flush();
    const hopeless = limit === Infinity && simulation.asleepForGood;
    if (over || hopeless || ending.signalled || simulation.cycle >= limit) break;
    if (!output.midLine) progress.update(simulation.cycle);
  }
  progress.clear();
  return ending;
}

function explain(
  outcome: Outcome,
  { signalled }: Ending,
  limit: number,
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

async function run(files: string[], options: RunOptions): Promise<void> {
  const { machine, plugins } = await machineFrom(options);
  const { configuration, irq: interrupts, maxCycles: limit = Infinity, json = false } = options;
  if (json && [options.vcd, options.trace, options.pipeline].includes("-")) {
    throw new InputError("--json needs standard output for itself; write the trace to a file");
  }
  const image = await loadProgram(files, machine);
  if (image.segments.every(({ bytes }) => bytes.length === 0)) {
    throw new InputError("holds no code to run", { file: files[0] });
  }
  const output = new ProgramOutput(json);
  let simulation: Simulation;
  try {
    simulation = new Simulation(machine, image, {
      configuration,
      interrupts,
      plugins,
      onOutput: output.add,
    });
  } catch (error) {
    throw error instanceof LoadError ? new InputError(error.problem, { file: files[0] }) : error;
  }
  const traces = new Traces(simulation, options, print);

  const ending = await runToEnd(simulation, limit, output);
  const notes = await traces.finish();
  const outcome = outcomeOf(simulation);
  const { code, message } = explain(outcome, ending, limit);
  if (json) {
    const more = { stdout: output.text, stderr: "", simulationSeconds: ending.seconds };
    printJson({ ...outcome, ...more, interrupted: ending.signalled !== undefined });
  } else if (!options.quiet) {
    printError(
      `${output.midLine ? "\n" : ""}${formatReport(machine, outcome)}${message || notes.length > 0 ? "\n" : ""}`,
    );
  }
  for (const line of message ? [...notes, message] : notes) printError(`${line}\n`);
  process.exitCode = code;
}

export function addRun(program: Command): void {
  const command = program
    .command("run")
    .description("assemble or load a program, and simulate it")
    .argument(
      "<file...>",
      "assembly (.s .S .asm) and objects (.o), or one binary (.elf .srec .bin)",
    );
  withMachineOptions(command)
    .addOption(
      new Option("--engine <engine>", "the engine").choices(["auto", "clocked"]).default("auto"),
    )
    .option("--max-cycles <n>", "stop after this many cycles", wholeNumber)
    .option("--configuration <word>", "the configuration at reset, in hex", parseConfiguration)
    .option("--irq <cycle:context:id>", "raise an interrupt (repeatable)", each(parseInterrupt))
    .option("--seed <n>", "the seed of any randomness; a plain run has none", wholeNumber)
    .option("-q, --quiet", "print no report");
  withTraceOptions(command)
    .addHelpText(
      "after",
      `
Examples:
  vliwsim run prog.s --vcd out.vcd
  vliwsim run prog.s -m rvex-cached --wave miss.svg --window 30:50
  vliwsim run prog.elf --configuration 0x8800 --pipeline -

Exits with the program's $r0.3, 124 at the cycle limit, 125 on a trap without a handler,
and 2 on bad input. The program's output goes to standard output, the report to standard error.`,
    )
    .action(run);
}
