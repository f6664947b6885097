import { Command, CommanderError } from "commander";
import { OutputFile } from "../host/output-file.js";
import { packageVersion } from "../host/package-files.js";
import { buildRuntimeLibrary } from "../host/runtime-library.js";
import { runTask } from "../host/sweep/slurm/task.js";
import { serve, type Task } from "../host/sweep/worker.js";
import * as library from "../index.js";
import { InputError, messageOf } from "../support/errors.js";
import { respell } from "./build-options.js";
import { addAsm, addCc } from "./build.js";
import { addDebug } from "./debug.js";
import { addDisasm } from "./disasm.js";
import { addDraw } from "./draw.js";
import { addList } from "./list.js";
import { addMachine } from "./machine.js";
import { addRun } from "./run.js";
import { addSweep } from "./sweep.js";
import { ClosedOutput, Exit, print, printError } from "./terminal.js";
import { addTest } from "./test.js";
import { addVerify } from "./verify.js";
import { drive } from "./vex-cc/driver.js";
import { printStaticCounts } from "./vex-cc/static-counts.js";

// Functions, so that the parts of the bundle behind them load only when they are called.
export const buildRuntime = (cacheFolder: string): Promise<void> =>
  buildRuntimeLibrary(cacheFolder);
export const loadLibrary = (): object => library;
export const sweepWorker = (task: Task): Promise<unknown> => serve(task);

const COMMANDS = new Map([
  ["run", addRun],
  ["debug", addDebug],
  ["cc", addCc],
  ["asm", addAsm],
  ["disasm", addDisasm],
  ["draw", addDraw],
  ["verify", addVerify],
  ["sweep", (program: Command): void => addSweep(program)],
  ["machine", addMachine],
  ["test", addTest],
  ["list", addList],
]);

function exitCodeFor(error: unknown, command: string): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : Exit.badInput;
  if (error instanceof ClosedOutput) return Exit.closedOutput;
  if (error instanceof InputError) {
    printError(`${error.location ? "" : `${command}: `}${error.message}\n`);
    return Exit.badInput;
  }
  if (process.env.VLIWSIM_DEBUG) throw error;
  printError(
    `${command}: internal error, here or in a plugin: ${messageOf(error)} (VLIWSIM_DEBUG=1 shows where)\n`,
  );
  return Exit.internal;
}

async function guarded(command: string, action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    process.exitCode = exitCodeFor(error, command);
  } finally {
    OutputFile.discardAll();
  }
}

/** The `vex-cc` command. */
export const vexCc = (argv: readonly string[]): Promise<void> =>
  guarded("vex-cc", () => drive(argv.slice(2)));

/** The `vex-pcntl` command. */
export const vexPcntl = (argv: readonly string[]): Promise<void> =>
  guarded("vex-pcntl", () => printStaticCounts(argv.slice(2)));

/** What a Slurm task of a sweep runs. */
export const sweepTask = (argv: readonly string[]): Promise<void> =>
  guarded("vliwsim", () => runTask(argv[2]));

/** The `vliwsim` command. */
export async function main(argv: readonly string[]): Promise<void> {
  const program = new Command("vliwsim")
    .description("A cycle-level simulator of VLIW processors.")
    .version(packageVersion())
    .configureOutput({ writeOut: print, writeErr: printError })
    .exitOverride();
  // Declaring a command can load the code behind it, so only the one that is named is declared.
  const named = COMMANDS.get(argv[2]);
  for (const add of named ? [named] : COMMANDS.values()) add(program);
  await guarded("vliwsim", () => program.parseAsync(respell(argv)));
}
