import { extname } from "node:path";
import { assembleObject, type AssembleOptions } from "../assembler/assemble.js";
import { hasPreprocessorLines } from "../assembler/lexer.js";
import { assemble, linkedMemories, type Part, type ProgramOptions } from "../assembler/program.js";
import { ElfMachine, FileType, isElf, parseElf } from "../binary/elf/container.js";
import { imageFromElf } from "../binary/elf/executable.js";
import { objectFromElf } from "../binary/elf/relocatable.js";
import { otherProcessor, refuseCoff } from "../binary/foreign.js";
import { definesEntry } from "../binary/globals.js";
import type { Image } from "../binary/image.js";
import { importsOf } from "../binary/imports.js";
import { memoryAt } from "../binary/memory-fit.js";
import { defines, GENERIC, type ObjectFile } from "../binary/object-file.js";
import { readRaw } from "../binary/raw.js";
import { readSrec } from "../binary/srec.js";
import { compileModule, type CompileOptions } from "../compiler/compile.js";
import { compileGraph } from "../compiler/dataflow/program.js";
import { readGraph } from "../compiler/dataflow/reader.js";
import { readModule } from "../compiler/frontend/module-reader.js";
import { interpret, type Interpreted, type InterpretOptions } from "../compiler/ir/interpreter.js";
import type { Module } from "../compiler/ir/module.js";
import { libraryPartsFor } from "../compiler/library.js";
import { checkReconfiguring } from "../compiler/reconfiguring.js";
import { sharesLibrary } from "../compiler/sharing.js";
import { endianOf, type Machine } from "../machine/machine.js";
import { InputError, locating } from "../support/errors.js";
import { isAssembly } from "../support/file-names.js";
import { hex } from "../support/numbers.js";
import { decodeText, type SourceText } from "../support/text.js";
import { proveGeneric } from "../verify/proof/proof.js";
import {
  needsPreprocessor,
  preprocessAssembly,
  translateC,
  type FrontEndOptions,
} from "./clang/front-end.js";
import { cTargetOf, VEX_TARGET } from "./clang/target.js";
import { readBytes, readText } from "./files.js";
import { readProgramScript } from "./program-script.js";
import { runtimeLibraryFor } from "./runtime-library.js";

const S_RECORDS = [".srec", ".s19", ".s28", ".s37", ".mot"];

export type BuildOptions = FrontEndOptions &
  CompileOptions &
  AssembleOptions &
  Omit<ProgramOptions, "complete" | "onSpill"> & {
    /** Leaves out notes, which only say what a program may pay for. */
    readonly quiet?: boolean;
  };

/** The IR of a C file, a graph, assembly that needs no more preprocessing, or any other file's bytes. */
export type PreparedFile = SourceText | { readonly name: string; readonly bytes: Uint8Array };

/** Assembly, an object, or a linked program. */
export type ProgramFile = SourceText | ObjectFile | Image;

export const CHECKPOINT_EXTENSION = ".checkpoint";

export const isCheckpoint = (file: string): boolean =>
  extname(file).toLowerCase() === CHECKPOINT_EXTENSION;

export const isImage = (file: ProgramFile): file is Image => "segments" in file;
export const isC = (file: string): boolean => [".c", ".i"].includes(extname(file).toLowerCase());
const isGraph = (file: string): boolean => [".dot", ".gv"].includes(extname(file).toLowerCase());
/** Whether `compile` takes it. */
export const isCompiled = (file: string): boolean => isC(file) || isGraph(file);

/** The assembly for what `translateC` made of a file. */
export function compileIr(ir: SourceText, machine: Machine, options: CompileOptions): SourceText {
  const { name } = ir;
  const text = locating({ file: name }, () => compileModule(readModule(ir), machine, options));
  return { name, text };
}

async function compileText(
  source: SourceText,
  machine: Machine,
  options: BuildOptions,
): Promise<SourceText> {
  if (!isGraph(source.name)) return compileIr(source, machine, options);
  const graph = await readGraph(source, options);
  return { name: source.name, text: compileGraph(graph, machine, options) };
}

const textToCompile = async (file: string, options: FrontEndOptions): Promise<SourceText> =>
  isGraph(file) ? readText(file, options) : translateC(file, options);

/** The assembly for one C file or data-flow graph. */
export async function compile(
  file: string,
  machine: Machine,
  options: BuildOptions = {},
): Promise<SourceText> {
  const text = await textToCompile(file, { ...options, target: cTargetOf(machine) });
  return compileText(text, machine, options);
}

/** Runs C without any machine, in the IR interpreter. It has a console, but no input or files. */
export async function interpretC(
  files: readonly string[],
  options: FrontEndOptions & Pick<InterpretOptions, "maxSteps"> = {},
): Promise<Interpreted> {
  const modules: Module[] = [];
  for (const file of files) modules.push(readModule(await translateC(file, options)));
  const library = runtimeLibraryFor(options.target ?? VEX_TARGET);
  return interpret(modules, { library, maxSteps: options.maxSteps });
}

function readElf(file: string, bytes: Uint8Array, machine: Machine): ObjectFile | Image {
  const elf = parseElf(bytes);
  const { family } = machine.core;
  const isC6000 = elf.machine === ElfMachine.c6000;
  if (family === "c62x" && !isC6000 && elf.machine !== ElfMachine.rvex) {
    throw otherProcessor(elf.machine);
  }
  const contents = elf.type === FileType.relocatable ? objectFromElf(file, elf) : imageFromElf(elf);
  const { builtFor } = contents;
  if (builtFor ? builtFor.family === family : family !== "c62x") return contents;
  if (isC6000) {
    throw new InputError(
      `was built for the TMS320C6000, but ${machine.name} is a VEX core; use -m c6201`,
    );
  }
  if (family === "c62x") {
    throw new InputError(
      `was built for ${builtFor?.name ?? "rvex"}, a VEX core, but ${machine.name} is a C62x; name that machine with -m, or build it again`,
    );
  }
  throw new InputError(
    `was built for ${builtFor?.name ?? "rvex"}, whose encoding ${machine.name} does not share; name that machine with -m, or build it again`,
  );
}

/** S-records and raw bytes name no machine. An ELF file that is made of a C62x's must. */
function claimed(image: Image, machine: Machine): Image {
  const { name, core } = machine;
  if (core.family !== "c62x") return image;
  const { code } = linkedMemories(machine);
  const segments = image.segments.map((own) => ({ ...own, code: !!memoryAt(code, own.address) }));
  return { ...image, segments, builtFor: { name, family: core.family }, endian: endianOf(core) };
}

/** Reads a file, and runs Clang on it if need be: all of a build that is the same for every machine of a target. */
export async function prepareFile(
  file: string,
  options: FrontEndOptions = {},
): Promise<PreparedFile> {
  if (isCompiled(file)) return textToCompile(file, options);
  const bytes = readBytes(file, options);
  if (!isAssembly(file) || isElf(bytes) || readProgramScript(file, bytes)) {
    return { name: file, bytes };
  }
  const source = decodeText(file, bytes);
  const preprocessed = file.endsWith(".S")
    ? needsPreprocessor(source, options)
    : hasPreprocessorLines(source);
  return preprocessed ? preprocessAssembly(file, options) : source;
}

/** Reads one file of a program. The extension says what it is; an ELF file needs none. */
export async function readProgramFile(
  given: string | PreparedFile,
  machine: Machine,
  options: BuildOptions = {},
): Promise<ProgramFile> {
  const target = cTargetOf(machine);
  const prepared =
    typeof given === "string" ? await prepareFile(given, { ...options, target }) : given;
  if ("text" in prepared) {
    return isCompiled(prepared.name) ? compileText(prepared, machine, options) : prepared;
  }
  const { name: file, bytes } = prepared;
  if (isCheckpoint(file))
    throw new InputError('is a checkpoint, which only "vliwsim run" resumes', { file });
  const extension = extname(file).toLowerCase();
  return locating({ file }, () => {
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
  });
}

/** Assembly may start at its first byte, but C may not. */
function requireEntry(objects: readonly ObjectFile[]): void {
  const file = objects.map(({ name }) => name).find(isC);
  if (!file || objects.some((own) => defines(own, "main") || definesEntry(own))) return;
  const problem = "no file defines main; add the one that does, or build an object with -o FILE.o";
  throw new InputError(problem, { file });
}

/** A program of such objects needs no library, so it starts without loading the compiler. */
const standsAlone = (object: ObjectFile): boolean =>
  !isC(object.name) && !defines(object, "main") && importsOf(object).size === 0;

const REMEDIES: Readonly<Record<string, string | undefined>> = {
  "early-read": "let --generic=reschedule make it wait",
  "memory-hazard": "give the two bundles of their own, in the order that is meant",
};

/** The assembler sees one file and no addresses, and leaves objects and raw words as they are. */
function requireGeneric(image: Image, machine: Machine, objects: readonly ObjectFile[]): void {
  const violation = proveGeneric(machine, image).violations.at(0);
  if (!violation) return;
  const { rule, address, problem, location } = violation;
  const plain = objects.find((object) => !defines(object, GENERIC));
  const remedy = plain
    ? `build ${plain.name} with --generic too`
    : (REMEDIES[rule] ?? "mend the source");
  throw new InputError(
    `the bundle at ${hex(address)} is not generic: ${problem}; ${remedy}`,
    location,
  );
}

/** Assembles sources, and links them with each other, any objects, and the run-time library. */
export function link(
  inputs: readonly (SourceText | ObjectFile)[],
  machine: Machine,
  options: BuildOptions = {},
): Image {
  const { onUndefined, onWarnings, quiet } = options;
  const complete = (objects: readonly ObjectFile[], part: Part): SourceText[] => {
    if (!onUndefined && part === "program") requireEntry(objects);
    if (objects.every(standsAlone)) return [];
    checkReconfiguring(objects, machine, onWarnings);
    const file = inputs[0].name;
    const library = runtimeLibraryFor(cTargetOf(machine), { shared: sharesLibrary(objects) });
    return locating({ file }, () => libraryPartsFor(objects, machine, library));
  };
  const objects = inputs.map((own) =>
    "text" in own ? assembleObject(own, machine, options) : own,
  );
  const onSpill = (text: string): void => {
    if (!quiet) onWarnings?.(`${inputs[0].name}: note: ${text}\n`);
  };
  const image = assemble(objects, machine, { ...options, complete, onSpill });
  if (options.generic) requireGeneric(image, machine, objects);
  return image;
}

/** Compiles, assembles and links sources and objects, or loads one binary. */
export async function loadProgram(
  given: readonly (string | PreparedFile)[],
  machine: Machine,
  options: BuildOptions = {},
): Promise<Image> {
  const contents: ProgramFile[] = [];
  for (const file of given) contents.push(await readProgramFile(file, machine, options));
  const files = given.map((file) => (typeof file === "string" ? file : file.name));
  const image = contents.find(isImage);
  if (image && files.length > 1) {
    const file = files[contents.indexOf(image)];
    throw new InputError("is linked already, so it cannot be combined with other files", { file });
  }
  if (image && options.generic) {
    const problem = "is linked already, so --generic cannot change it; give its sources";
    throw new InputError(problem, { file: files[0] });
  }
  return image ?? link(contents as (SourceText | ObjectFile)[], machine, options);
}

/** What `build` makes without `generic`, for a comparison; undefined if only that lets it build. */
export async function plainBuild<T>(
  options: BuildOptions,
  build: (options: BuildOptions) => Promise<T>,
): Promise<T | undefined> {
  if (!options.generic) return undefined;
  try {
    return await build({ ...options, generic: false, onWarnings: undefined });
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
