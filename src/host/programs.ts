import { extname } from "node:path";
import { assemble } from "../assembler/program.js";
import { FileType, isElf, parseElf } from "../binary/elf/container.js";
import { imageFromElf } from "../binary/elf/executable.js";
import { objectFromElf } from "../binary/elf/relocatable.js";
import type { Image } from "../binary/image.js";
import type { ObjectFile } from "../binary/object-file.js";
import { readRaw } from "../binary/raw.js";
import { readSrec } from "../binary/srec.js";
import { mainMemory, type Machine } from "../machine/machine.js";
import { InputError, locating } from "../support/errors.js";
import { decodeText, type SourceText } from "../support/text.js";
import { readBytes, readText } from "./files.js";
import { packageFile } from "./package-files.js";

const ASSEMBLY = [".s", ".asm"];
const S_RECORDS = [".srec", ".s19", ".s28", ".s37", ".mot"];

export type ProgramFile = SourceText | ObjectFile | Image;

export const isImage = (file: ProgramFile): file is Image => "segments" in file;

/** Reads one file of a program. The extension says what it is; an ELF file needs none. */
export function readProgramFile(file: string, machine: Machine): ProgramFile {
  const extension = extname(file).toLowerCase();
  const bytes = readBytes(file);
  return locating({ file }, () => {
    if (extension === ".bin") return readRaw(bytes, mainMemory(machine).base);
    if (isElf(bytes) || extension === ".elf" || extension === ".o") {
      const elf = parseElf(bytes);
      return elf.type === FileType.relocatable ? objectFromElf(file, elf) : imageFromElf(elf);
    }
    if (ASSEMBLY.includes(extension)) return decodeText(file, bytes);
    if (S_RECORDS.includes(extension)) return readSrec(decodeText(file, bytes));
    throw new InputError(
      "unknown kind of file; give assembly (.s .S .asm), an object (.o) or a binary (.elf .srec .bin)",
    );
  });
}

/** Assembles and links sources and objects, or loads one binary. */
export function loadProgram(files: readonly string[], machine: Machine): Image {
  const contents = files.map((file) => readProgramFile(file, machine));
  const image = contents.find(isImage);
  if (image && files.length > 1) {
    const file = files[contents.indexOf(image)];
    throw new InputError("is linked already, so it cannot be combined with other files", { file });
  }
  if (image) return image;
  const startUp = (): SourceText => ({
    ...readText(packageFile("programs", "runtime", "start.s")),
    name: "start.s",
  });
  return assemble(contents as (SourceText | ObjectFile)[], machine, { startUp });
}
