import type { Command } from "commander";
import { assembleObject } from "../assembler/assemble.js";
import { disassemble } from "../assembler/disassemble.js";
import { writeElf } from "../binary/elf/executable.js";
import { writeObject } from "../binary/elf/relocatable.js";
import { writeRaw } from "../binary/raw.js";
import { writeSrec } from "../binary/srec.js";
import { writeFile } from "../host/output-file.js";
import { loadProgram, readProgramFile } from "../host/programs.js";
import { mainMemory, type Machine } from "../machine/machine.js";
import { InputError, locating } from "../support/errors.js";
import { hex } from "../support/numbers.js";
import { formatOf, machineFrom, withMachineOptions, type MachineOptions } from "./options.js";
import { printError, printJson } from "./terminal.js";

function objectOf(files: readonly string[], machine: Machine): Uint8Array {
  const source = files.length === 1 ? readProgramFile(files[0], machine) : undefined;
  if (source && "text" in source) return writeObject(assembleObject(source, machine));
  throw new InputError("an object (.o) is made from one assembly file; link several into an .elf");
}

function build(files: readonly string[], output: string, machine: Machine): string | Uint8Array {
  const format = formatOf(output, [".elf", ".srec", ".bin", ".o", ".s"]);
  if (format === ".o") return objectOf(files, machine);
  const image = loadProgram(files, machine);
  if (format === ".elf") return writeElf(image);
  if (format === ".srec") return writeSrec(image);
  if (format === ".s") return disassemble(image, machine);
  const { base } = mainMemory(machine);
  if (image.entry !== base) {
    printError(
      `${output}: warning: a raw binary starts at its first byte, but _start is at ${hex(image.entry)}\n`,
    );
  }
  return writeRaw(image, base);
}

async function asm(files: string[], options: MachineOptions & { output: string }): Promise<void> {
  const { machine } = await machineFrom(options);
  const { output } = options;
  writeFile(
    output,
    locating({ file: output }, () => build(files, output, machine)),
  );
  if (options.json) printJson({ machine: machine.name, output });
}

export function addAsm(program: Command): void {
  const command = program
    .command("asm")
    .description("assemble and link, or convert a binary")
    .argument(
      "<file...>",
      "assembly (.s .S .asm) and objects (.o), or one binary (.elf .srec .bin)",
    )
    .requiredOption(
      "-o, --output <file>",
      "the extension picks .elf, .srec, .bin, .o, or .s for the placed listing",
    );
  withMachineOptions(command)
    .addHelpText(
      "after",
      "\nExamples:\n  vliwsim asm main.s util.s -o prog.elf\n  vliwsim asm prog.elf -o prog.srec",
    )
    .action(asm);
}
