import { extname } from "node:path";
import type { Command } from "commander";
import { disassemble } from "../assembler/disassemble.js";
import type { ObjectFile } from "../binary/object-file.js";
import { writeFile } from "../host/output-file.js";
import { loadProgram, readProgramFile, type BuildOptions } from "../host/programs.js";
import type { Machine } from "../machine/machine.js";
import { printable } from "../support/text.js";
import {
  buildOptionsFrom,
  PROGRAM_FILES,
  withBuildOptions,
  type BuildFlags,
} from "./build-options.js";
import { machineFrom, withMachineOptions, type MachineOptions } from "./options.js";
import { linkPart } from "./partial-program.js";
import { print, printJson } from "./terminal.js";

function objectListing(object: ObjectFile, machine: Machine, options: BuildOptions): string {
  const { image, missing } = linkPart([object], machine, options);
  const note = `${machine.core.family === "c62x" ? ";" : "#"} Undefined, and listed as zeroes: ${printable(missing.join(", "))}\n`;
  return (missing.length > 0 ? note : "") + disassemble(image, machine);
}

async function listingOf(
  files: string[],
  machine: Machine,
  options: BuildOptions,
): Promise<string> {
  if (files.length === 1 && extname(files[0]).toLowerCase() === ".o") {
    const contents = await readProgramFile(files[0], machine, options);
    if ("sections" in contents) return objectListing(contents, machine, options);
  }
  return disassemble(await loadProgram(files, machine, options), machine);
}

async function disasm(
  files: string[],
  options: MachineOptions & BuildFlags & { output?: string },
): Promise<void> {
  const { machine } = await machineFrom(options);
  const listing = await listingOf(files, machine, buildOptionsFrom(options));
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
