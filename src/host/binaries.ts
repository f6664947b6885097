/** Reads objects and linked programs, and refuses those for another machine. */
import { extname } from "node:path";
import { linkedMemories } from "../assembler/program.js";
import { ElfMachine, FileType, isElf, parseElf } from "../binary/elf/container.js";
import { imageFromElf } from "../binary/elf/executable.js";
import { objectFromElf } from "../binary/elf/relocatable.js";
import { otherProcessor, refuseCoff } from "../binary/foreign.js";
import type { Image } from "../binary/image.js";
import { memoryAt } from "../binary/memory-plan.js";
import type { ObjectFile } from "../binary/object-file.js";
import { readRaw } from "../binary/raw.js";
import { readSrec } from "../binary/srec.js";
import { endianOf, type Machine } from "../machine/machine.js";
import { InputError } from "../support/errors.js";
import { decodeText } from "../support/text.js";
import { readProgramScript } from "./program-script.js";

const S_RECORDS = [".srec", ".s19", ".s28", ".s37", ".mot"];

function readElf(file: string, bytes: Uint8Array, { name, core }: Machine): ObjectFile | Image {
  const elf = parseElf(bytes);
  const [forC62x, onC62x] = [elf.machine === ElfMachine.c6000, core.family === "c62x"];
  if (forC62x && !onC62x) {
    throw new InputError(`was built for the TMS320C6000, but ${name} is a VEX core; use -m c6201`);
  }
  if (onC62x && !forC62x && elf.machine !== ElfMachine.rvex) throw otherProcessor(elf.machine);
  const contents = elf.type === FileType.relocatable ? objectFromElf(file, elf) : imageFromElf(elf);
  const { builtFor } = contents;
  if (forC62x === onC62x && (!builtFor || builtFor.family === core.family)) return contents;
  const why = onC62x
    ? `a VEX core, but ${name} is a C62x`
    : `whose encoding ${name} does not share`;
  throw new InputError(
    `was built for ${builtFor?.name ?? "rvex"}, ${why}; name that machine with -m, or build it again`,
  );
}

/** S-records and raw bytes name no machine, but the ELF file that is made of them must name a C62x. */
function claimed(image: Image, machine: Machine): Image {
  const { name, core } = machine;
  if (core.family !== "c62x") return image;
  const { code } = linkedMemories(machine);
  const segments = image.segments.map((own) => ({ ...own, code: !!memoryAt(code, own.address) }));
  return { ...image, segments, builtFor: { name, family: core.family }, endian: endianOf(core) };
}

/** The extension says what the file is; an ELF file needs none. */
export function readBinary(file: string, bytes: Uint8Array, machine: Machine): ObjectFile | Image {
  const extension = extname(file).toLowerCase();
  const script = readProgramScript(file, bytes);
  if (script) return readElf(file, script.elf, machine);
  if (extension === ".bin")
    return claimed(readRaw(bytes, linkedMemories(machine).code[0].base), machine);
  if (isElf(bytes) || extension === ".elf" || extension === ".o") {
    return readElf(file, bytes, machine);
  }
  refuseCoff(bytes);
  if (S_RECORDS.includes(extension)) return claimed(readSrec(decodeText(file, bytes)), machine);
  throw new InputError(
    "unknown kind of file; give C (.c), a graph (.dot), assembly (.s .S .asm), an object (.o) or a binary (.elf .srec .bin)",
  );
}
