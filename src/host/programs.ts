import { extname } from "node:path";
import { assembleObject, type AssembleOptions } from "../assembler/assemble.js";
import { hasPreprocessorLines } from "../assembler/lexer.js";
import { assemble, type Part, type ProgramOptions } from "../assembler/program.js";
import { isElf } from "../binary/elf/container.js";
import { definesEntry } from "../binary/globals.js";
import { START_UP_SYMBOLS, type Image } from "../binary/image.js";
import { importsOf } from "../binary/imports.js";
import { defines, exportsSymbol, GENERIC, type ObjectFile } from "../binary/object-file.js";
import { compileModule, type CompileOptions } from "../compiler/compile.js";
import { compileGraph } from "../compiler/dataflow/program.js";
import { readGraph } from "../compiler/dataflow/reader.js";
import { readModule } from "../compiler/frontend/module-reader.js";
import { interpret, type Interpreted, type InterpretOptions } from "../compiler/ir/interpreter.js";
import type { Module } from "../compiler/ir/module.js";
import { libraryPartsFor } from "../compiler/library.js";
import { checkReconfiguring } from "../compiler/reconfiguring.js";
import { sharesLibrary } from "../compiler/sharing.js";
import { genericCore } from "../machine/generic.js";
import { type Machine } from "../machine/machine.js";
import { InputError, locating } from "../support/errors.js";
import { isAssembly } from "../support/file-names.js";
import { hex } from "../support/numbers.js";
import { decodeText, type SourceText } from "../support/text.js";
import { proveGeneric } from "../verify/proof/proof.js";
import { readBinary } from "./binaries.js";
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

/** Before anything is read or compiled, since no other file would help. */
function refuseGenericC62x(machine: Machine, { generic }: BuildOptions): void {
  if (generic && machine.core.family === "c62x") genericCore(machine);
}

/** The assembly for one C file or data-flow graph. */
export async function compile(
  file: string,
  machine: Machine,
  options: BuildOptions = {},
): Promise<SourceText> {
  refuseGenericC62x(machine, options);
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
  refuseGenericC62x(machine, options);
  const target = cTargetOf(machine);
  const prepared =
    typeof given === "string" ? await prepareFile(given, { ...options, target }) : given;
  if ("text" in prepared) {
    return isCompiled(prepared.name) ? compileText(prepared, machine, options) : prepared;
  }
  const { name: file, bytes } = prepared;
  if (isCheckpoint(file))
    throw new InputError('is a checkpoint, which only "vliwsim run" resumes', { file });
  return locating({ file }, () => readBinary(file, bytes, machine));
}

/** Assembly may start at its first byte, but C may not. */
function requireEntry(objects: readonly ObjectFile[]): void {
  const file = objects.map(({ name }) => name).find(isC);
  if (!file || objects.some((own) => defines(own, "main") || definesEntry(own))) return;
  const problem = "no file defines main; add the one that does, or build an object with -o FILE.o";
  throw new InputError(problem, { file });
}

/** Such a program needs no library, so it starts without loading the compiler. */
function standsAlone(objects: readonly ObjectFile[]): boolean {
  const starts = objects.some(definesEntry);
  const isThere = (name: string): boolean =>
    START_UP_SYMBOLS.includes(name) || objects.some((object) => exportsSymbol(object, name));
  return objects.every(
    (object) =>
      !isC(object.name) &&
      (starts || !defines(object, "main")) &&
      [...importsOf(object).keys()].every(isThere),
  );
}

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

/** Where all files of a C62x's program have one byte order, the library is built in it too. */
function inOrderOf(objects: readonly ObjectFile[], machine: Machine): Machine {
  const [{ core }, endian] = [machine, objects.at(0)?.endian];
  if (core.family !== "c62x" || !endian || endian === core.endian) return machine;
  return objects.every((own) => own.endian === endian)
    ? { ...machine, core: { ...core, endian } }
    : machine;
}

/** Assembles sources, and links them with each other, any objects, and the run-time library. */
export function link(
  inputs: readonly (SourceText | ObjectFile)[],
  given: Machine,
  options: BuildOptions = {},
): Image {
  const { onUndefined, onWarnings, quiet } = options;
  const objects = inputs.map((own) => ("text" in own ? assembleObject(own, given, options) : own));
  const machine = inOrderOf(objects, given);
  const complete = (objects: readonly ObjectFile[], part: Part): SourceText[] => {
    if (!onUndefined && part === "program") requireEntry(objects);
    if (standsAlone(objects)) return [];
    checkReconfiguring(objects, machine, onWarnings);
    const file = inputs[0].name;
    const library = runtimeLibraryFor(cTargetOf(machine), { shared: sharesLibrary(objects) });
    return locating({ file }, () => libraryPartsFor(objects, machine, library));
  };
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
