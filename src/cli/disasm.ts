import type { Command } from "commander";
import { disassemble } from "../assembler/disassemble.js";
import { writeFile } from "../host/output-file.js";
import { loadProgram } from "../host/programs.js";
import {
  buildOptionsFrom,
  PROGRAM_FILES,
  withBuildOptions,
  type BuildFlags,
} from "./build-options.js";
import { machineFrom, withMachineOptions, type MachineOptions } from "./options.js";
import { print, printJson } from "./terminal.js";

async function disasm(
  files: string[],
  options: MachineOptions & BuildFlags & { output?: string },
): Promise<void> {
  const { machine } = await machineFrom(options);
  const listing = disassemble(
    await loadProgram(files, machine, buildOptionsFrom(options)),
    machine,
  );
  if (options.output) writeFile(options.output, listing);
  if (options.json) printJson({ machine: machine.name, listing });
  else if (!options.output) print(listing);
}

export function addDisasm(program: Command): void {
  const command = program
    .command("disasm")
    .description("print a listing that assembles back to the same words")
    .argument("<file...>", PROGRAM_FILES)
    .option("-o, --output <file>", "write the listing here");
  withBuildOptions(withMachineOptions(command)).action(disasm);
}
