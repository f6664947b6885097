import { Command, CommanderError } from "commander";
import { OutputFile } from "../host/output-file.js";
import { packageVersion } from "../host/package-files.js";
import { InputError, messageOf } from "../support/errors.js";
import { respell } from "./build-options.js";
import { addAsm, addCc } from "./build.js";
import { addDebug } from "./debug.js";
import { addDisasm } from "./disasm.js";
import { addList } from "./list.js";
import { addMachine } from "./machine.js";
import { addRun } from "./run.js";
import { ClosedOutput, Exit, print, printError } from "./terminal.js";
import { addTest } from "./test.js";
import { addVerify } from "./verify.js";
import { drive } from "./vex-cc/driver.js";

export { buildRuntimeLibrary } from "../host/runtime-library.js";
export * as library from "../index.js";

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

async function guarded(command: string, action: () => Promise<unknown>): Promise<void> {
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

/** The `vliwsim` command. */
export async function main(argv: readonly string[]): Promise<void> {
  const program = new Command("vliwsim")
    .description("A cycle-level simulator of VLIW processors.")
    .version(packageVersion())
    .configureOutput({ writeOut: print, writeErr: printError })
    .exitOverride();
  for (const add of [
    addRun,
    addDebug,
    addCc,
    addAsm,
    addDisasm,
    addVerify,
    addMachine,
    addTest,
    addList,
  ])
    add(program);
  await guarded("vliwsim", () => program.parseAsync(respell(argv)));
}
