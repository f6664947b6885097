import type { Command } from "commander";
import { disassemble } from "../assembler/disassemble.js";
import { writeFile } from "../host/output-file.js";
import { loadProgram } from "../host/programs.js";
import { machineFrom, withMachineOptions, type MachineOptions } from "./options.js";
import { print, printJson } from "./terminal.js";

async function disasm(file: string, options: MachineOptions & { output?: string }): Promise<void> {
  const { machine } = await machineFrom(options);
  const listing = disassemble(await loadProgram([file], machine), machine);
  if (options.output) writeFile(options.output, listing);
  if (options.json) printJson({ machine: machine.name, listing });
  else if (!options.output) print(listing);
}

export function addDisasm(program: Command): void {
  const command = program
    .command("disasm")
    .description("print a listing that assembles back to the same words")
    .argument("<file>", "a binary (.elf .srec .bin), an object or assembly")
    .option("-o, --output <file>", "write the listing here");
  withMachineOptions(command).action(disasm);
}
