/** `cc` and `asm`: one command under the two names that people look for. */
import type { Command } from "commander";
import { assembleObject } from "../assembler/assemble.js";
import { disassemble } from "../assembler/disassemble.js";
import { writeElf } from "../binary/elf/executable.js";
import { writeObject } from "../binary/elf/relocatable.js";
import type { Image } from "../binary/image.js";
import { writeRaw } from "../binary/raw.js";
import { writeSrec } from "../binary/srec.js";
import { sourceLines } from "../host/files.js";
import { writeFile } from "../host/output-file.js";
import { compile, isC, loadProgram, readProgramFile, type BuildOptions } from "../host/programs.js";
import { mainMemory, type Machine } from "../machine/machine.js";
import { InputError, locating } from "../support/errors.js";
import { hex } from "../support/numbers.js";
import {
  buildOptionsFrom,
  PROGRAM_FILES,
  withBuildOptions,
  type BuildFlags,
} from "./build-options.js";
import { formatOf, machineFrom, withMachineOptions, type MachineOptions } from "./options.js";
import { printError, printJson } from "./terminal.js";

type Contents = string | Uint8Array;

function rawOf(image: Image, output: string, machine: Machine): Uint8Array {
  const { base } = mainMemory(machine);
  if (image.entry !== base) {
    printError(
      `${output}: warning: a raw binary starts at its first byte, but _start is at ${hex(image.entry)}\n`,
    );
  }
  return writeRaw(image, base);
}

async function build(
  files: string[],
  output: string,
  machine: Machine,
  options: BuildOptions,
): Promise<Contents> {
  const format = formatOf(output, [".elf", ".srec", ".bin", ".o", ".s"]);
  if (format === ".o") {
    const source =
      files.length === 1 ? await readProgramFile(files[0], machine, options) : undefined;
    if (source && "text" in source)
      return locating({ file: output }, () =>
        writeObject(assembleObject(source, machine, options)),
      );
    throw new InputError("an object (.o) is made from one source file; link several into an .elf", {
      file: output,
    });
  }
  if (format === ".s" && files.length === 1 && isC(files[0])) {
    return (await compile(files[0], machine, { ...options, sourceAt: sourceLines() })).text;
  }
  const image = await loadProgram(files, machine, options);
  return locating({ file: output }, () => {
    if (format === ".elf") return writeElf(image);
    if (format === ".srec") return writeSrec(image);
    return format === ".s" ? disassemble(image, machine) : rawOf(image, output, machine);
  });
}

async function action(
  files: string[],
  options: MachineOptions & BuildFlags & { output: string },
): Promise<void> {
  const { machine } = await machineFrom(options);
  const { output } = options;
  writeFile(output, await build(files, output, machine, buildOptionsFrom(options)));
  if (options.json) printJson({ machine: machine.name, output });
}

function addBuilder(program: Command, name: string, description: string, examples: string[]): void {
  const command = program
    .command(name)
    .description(description)
    .argument("<file...>", PROGRAM_FILES)
    .requiredOption("-o, --output <file>", "the extension picks .elf, .srec, .bin, .o or .s");
  withBuildOptions(withMachineOptions(command))
    .addHelpText(
      "after",
      ["\nExamples:", ...examples.map((own) => `  vliwsim ${name} ${own}`)].join("\n"),
    )
    .action(action);
}

export function addCc(program: Command): void {
  addBuilder(program, "cc", "compile C, and link it", [
    "main.c util.c -m vex -o prog.elf",
    "fir.c -m vex-4c -o fir.s",
  ]);
}

export function addAsm(program: Command): void {
  addBuilder(program, "asm", "assemble and link, or convert a binary", [
    "main.s util.s -o prog.elf",
    "prog.elf -o prog.srec",
  ]);
}
