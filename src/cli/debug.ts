import type { Command } from "commander";
import { Debugger } from "../debug/debugger.js";
import type { Host } from "../hardware/devices/host-channel.js";
import { memoryHost } from "../hardware/devices/memory-host.js";
import { readBytes, readText } from "../host/files.js";
import { loading, refuseNarrowed } from "../host/loading.js";
import { programHost } from "../host/program-host.js";
import { loadProgram } from "../host/programs.js";
import { outcomeOf } from "../simulation/outcome.js";
import {
  buildOptionsFrom,
  PROGRAM_FILES,
  withBuildOptions,
  type BuildFlags,
} from "./build-options.js";
import { DebugConsole } from "./debug-console.js";
import { linesIn, pipedLines, STANDARD_INPUT } from "./debug-input.js";
import { servicesFor } from "./debug-services.js";
import {
  each,
  machineFrom,
  wholeNumber,
  withMachineOptions,
  type MachineOptions,
} from "./options.js";
import { splitOperands } from "./start.js";
import { stimuliFrom, withStimulusOptions, type StimulusFlags } from "./stimulus-options.js";
import { printError, printJson } from "./terminal.js";

interface DebugOptions extends MachineOptions, BuildFlags, StimulusFlags {
  readonly script?: string;
  readonly source?: string[];
  readonly input?: string;
  readonly maxCycles?: number;
  readonly dir?: string;
  readonly guard: boolean;
}

/** For a program whose standard input carries the commands. */
function emptyInput(): Host["stdin"] {
  let told = false;
  return () => {
    if (!told)
      printError(
        "the program reads its standard input, which is empty; give it one with --input FILE\n",
      );
    told = true;
    return new Uint8Array();
  };
}

async function debug(operands: string[], options: DebugOptions, command: Command): Promise<void> {
  const [files, args] = splitOperands(operands, command);
  const { machine, plugins } = await machineFrom(options);
  const { input, maxCycles, guard, json = false } = options;
  refuseNarrowed(files, machine, options);
  const script =
    options.script === undefined || options.script === "-" ? undefined : readText(options.script);
  // Only a file that has been read as an input is ever shown as a source.
  for (const file of options.source ?? []) readText(file);
  const terminal = new DebugConsole(json);
  const { output, pause } = terminal;
  const real = programHost({
    ...{
      args: [files[0], ...args],
      folder: options.dir,
      stdout: output.stdout,
      stderr: output.stderr,
    },
    aroundInput(read) {
      terminal.flush();
      return read();
    },
  });
  const given = input === undefined ? undefined : memoryHost({ stdin: readBytes(input) }).stdin;
  const host = { ...real, stdin: given ?? (script ? real.stdin : emptyInput()) };
  const image = await loadProgram(files, machine, buildOptionsFrom(options));
  const settings = {
    ...{ ...stimuliFrom(options), plugins, host, guard, maxCycles },
    ...{ ...servicesFor(files, machine, options), pause },
  };
  const session = loading(image, files[0], () => new Debugger(machine, image, settings));

  if (script) await terminal.runScript(session, script.name, linesIn(script.text));
  else if (process.stdin.isTTY) await terminal.converse(session);
  else await terminal.runScript(session, STANDARD_INPUT, pipedLines());
  real.close();
  if (!json) return;
  const outcome = outcomeOf(session.simulation);
  printJson({ ...outcome, status: session.status, ...output.texts, commands: terminal.answers });
}

export function addDebug(program: Command): void {
  const command = program
    .command("debug")
    .usage("[options] <file...> [-- <argument...>]")
    .description("step through a program, forwards and backwards")
    .argument("<file...>", PROGRAM_FILES)
    .option("-x, --script <file>", "take the commands from a file, not from standard input")
    .option("--input <file>", "the program's standard input")
    .option(
      "--source <file>",
      "a source of a binary, to be shown (repeatable)",
      each((text) => [text]),
    );
  withBuildOptions(withMachineOptions(command))
    .option("--max-cycles <n>", "never go beyond this cycle", wholeNumber)
    .option("--dir <folder>", "the folder whose files the program may open")
    .option("--no-guard", "do not stop a C program at a wild pointer or a stack overflow");
  withStimulusOptions(command)
    .addHelpText(
      "after",
      `
Examples:
  vliwsim debug prog.c -m vex-4c
  vliwsim debug prog.elf --configuration 0x8800 --script commands.txt --json
  echo help | vliwsim debug prog.s

The command "help" lists the others. A wrong command ends a script, with exit code 2.`,
    )
    .action(debug);
}
