/** `cc` and `asm`: one command under the two names that people look for. */
import type { Command } from "commander";
import { assembleObject } from "../assembler/assemble.js";
import { disassemble } from "../assembler/disassemble.js";
import { linkedMemories } from "../assembler/program.js";
import { writeElf } from "../binary/elf/executable.js";
import { writeObject } from "../binary/elf/relocatable.js";
import type { Image, Segment } from "../binary/image.js";
import { memoryAt } from "../binary/memory-plan.js";
import type { ObjectFile } from "../binary/object-file.js";
import { writeRaw } from "../binary/raw.js";
import { writeSrec } from "../binary/srec.js";
import { sourceLines } from "../host/files.js";
import { writeFile } from "../host/output-file.js";
import {
  compile,
  isCompiled,
  loadProgram,
  plainBuild,
  readProgramFile,
  type BuildOptions,
} from "../host/programs.js";
import { endianOf, type Machine } from "../machine/machine.js";
import { InputError, locating } from "../support/errors.js";
import { hex } from "../support/numbers.js";
import { genericCost } from "../verify/cost.js";
import { formatCost } from "../verify/report.js";
import {
  buildOptionsFrom,
  PROGRAM_FILES,
  withBuildOptions,
  type BuildFlags,
} from "./build-options.js";
import { formatOf, machineFrom, withMachineOptions, type MachineOptions } from "./options.js";
import { printError, printJson } from "./terminal.js";

type Contents = string | Uint8Array;

const warn = (output: string, text: string): void => printError(`${output}: warning: ${text}\n`);

function rawOf(image: Image, output: string, machine: Machine): Uint8Array {
  const { code, data } = linkedMemories(machine);
  const filled = image.segments.filter(({ bytes }) => bytes.length > 0);
  const home = memoryAt(code, filled.find((own) => own.code)?.address ?? 0) ?? code[0];
  const elsewhere = ({ address }: Segment): string | undefined => {
    const name = memoryAt([...code, ...data], address)?.name;
    return name === home.name ? undefined : name;
  };
  const lost = filled.find(elsewhere);
  if (lost) {
    warn(
      output,
      `a raw binary holds one memory, here ${home.name}, so the ${lost.code ? "code" : "data"} in ${elsewhere(lost)}, at ${hex(lost.address)}, is left out; write .elf or .srec for a program that runs`,
    );
  }
  if (home !== code[0]) {
    warn(
      output,
      `a raw binary is loaded at ${hex(code[0].base)}, but this one is linked for ${hex(home.base)}`,
    );
  } else if (image.entry !== home.base) {
    warn(output, `a raw binary starts at its first byte, but _start is at ${hex(image.entry)}`);
  }
  return writeRaw({ ...image, segments: filled.filter((own) => !elsewhere(own)) }, home.base);
}

interface Built {
  readonly contents: () => Contents;
  /** The code that is in it. */
  readonly program: () => Image | ObjectFile;
}

async function build(
  files: string[],
  output: string,
  machine: Machine,
  options: BuildOptions,
): Promise<Built> {
  const format = formatOf(output, [".elf", ".srec", ".bin", ".o", ".s"]);
  if (format === ".o") {
    const source =
      files.length === 1 ? await readProgramFile(files[0], machine, options) : undefined;
    if (!source || !("text" in source)) {
      const problem = "an object (.o) is made from one source file; link several into an .elf";
      throw new InputError(problem, { file: output });
    }
    const object = assembleObject(source, machine, options);
    return {
      contents: () => writeObject(object),
      program: () => object,
    };
  }
  if (format === ".s" && files.length === 1 && isCompiled(files[0])) {
    const source = await compile(files[0], machine, { ...options, sourceAt: sourceLines() });
    // A C62x has both orders, and code for one gives wrong results in the other.
    const order = machine.core.family === "c62x" ? `.endian ${machine.core.endian}\n` : "";
    return { contents: () => order + source.text, program: () => assembleObject(source, machine) };
  }
  const image = await loadProgram(files, machine, options);
  const contents = (): Contents => {
    if (format === ".elf") return writeElf(image);
    if (image.endian && image.endian !== endianOf(machine.core)) {
      warn(
        output,
        `only ELF records the byte order; use this file with --set core.endian=${image.endian}`,
      );
    }
    if (format === ".srec") return writeSrec(image);
    return format === ".s" ? disassemble(image, machine) : rawOf(image, output, machine);
  };
  return { contents, program: () => image };
}

async function action(
  files: string[],
  flags: MachineOptions & BuildFlags & { output: string },
): Promise<void> {
  const { machine } = await machineFrom(flags);
  const { output } = flags;
  const options = buildOptionsFrom(flags);
  const built = await build(files, output, machine, options);
  const contents = locating({ file: output }, built.contents);
  const plain = await plainBuild(options, async (own) =>
    (await build(files, output, machine, own)).program(),
  );
  const cost = plain && genericCost(plain, built.program());
  writeFile(output, contents);
  if (flags.json) printJson({ machine: machine.name, output, cost });
  else if (cost) printError(`${output}: generic, for ${formatCost(cost)}\n`);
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
