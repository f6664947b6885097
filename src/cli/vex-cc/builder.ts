/** Takes one source of `vex-cc` to assembly and to an object. */
import { basename, extname } from "node:path";
import { assembleObject } from "../../assembler/assemble.js";
import type { ObjectFile } from "../../binary/object-file.js";
import { needsPreprocessor, preprocessAssembly, translateC } from "../../host/clang/front-end.js";
import { readText, sourceLines } from "../../host/files.js";
import { writeFile } from "../../host/output-file.js";
import { compileIr, isC, type BuildOptions } from "../../host/programs.js";
import type { Machine } from "../../machine/machine.js";
import { printMachine } from "../../machine/print.js";
import type { SourceText } from "../../support/text.js";
import { printError } from "../terminal.js";
import { machineComments, type Machines, type Target } from "./machines.js";
import type { KeptObject, Memorandum } from "./objects.js";
import { Pictures } from "./pictures.js";
import { makeDatabase, readDatabase } from "./probabilities.js";
import type { Request } from "./request.js";

export const isAssembly = (file: string): boolean => /\.(?:s|asm)$/i.test(file);
export const isSource = (file: string): boolean => isC(file) || isAssembly(file);

/** As `cc` does, it names the output after the source, but in the working folder. */
export const outputFor = (file: string, extension: string): string =>
  basename(file, extname(file)) + extension;

type Source = NonNullable<Memorandum["source"]>;
type Levels = Pick<Source, "optimisation" | "unrolling">;

/** HP's `-O2` already schedules across branches, which here takes `-O3`. */
const LEVELS: readonly Levels[] = [
  { optimisation: 0 },
  { optimisation: 2, unrolling: 0 },
  { optimisation: 3, unrolling: 1 },
  { optimisation: 3 },
  { optimisation: 3, unrolling: 4 },
];

function codeOptionsOf(request: Request): Omit<Source, "name" | "ir"> {
  const { level, smallCode, unrolling, prefetch, autoInline, probabilities } = request;
  const implied = LEVELS[smallCode ? Math.min(level, 1) : level];
  const instrument = probabilities === "generate";
  return {
    ...implied,
    unrolling: unrolling ?? implied.unrolling,
    prefetch,
    autoInline,
    instrument,
  };
}

const withoutXnop = (assembly: string): string =>
  assembly.replace(/^[ \t]*xnop (\d+).*\n;;.*\n/gm, (_, count: string) =>
    ";;\n".repeat(1 + Number(count)),
  );

/** Assembly, and what its object shall remember. */
export interface Translated {
  readonly assembly: SourceText;
  /** Absent for assembly that can go with any machine. */
  readonly target?: Target;
  readonly kept: Memorandum;
}

export class Builder {
  readonly options: BuildOptions;
  #profile?: { readonly counts: BuildOptions["branchProfile"] };

  constructor(
    readonly request: Request,
    readonly machines: Machines,
    readonly warn: (text: string) => void,
  ) {
    const { defines, undefines, includeFolders, warnings, unsignedChar, standard } = request;
    this.options = {
      ...{ defines, undefines, includeFolders, warnings, unsignedChar, standard },
      leniencies: [...request.leniencies],
      ...codeOptionsOf(request),
      skipStale: request.skipStale,
      onWarnings: warn,
    };
  }

  /** Prints a step for `-d`, and says whether to take it. */
  announce(step: string): boolean {
    if (this.request.showSteps) printError(`vex-cc: ${step}\n`);
    return !this.request.dryRun;
  }

  async translate(file: string): Promise<Translated> {
    const { assembly, target, kept } = await (isC(file) ? this.#compile(file) : this.#read(file));
    const machine = target && printMachine(target.machine);
    const { flatProfile } = this.request;
    return { assembly, target, kept: { ...kept, machine, chosen: target?.chosen, flatProfile } };
  }

  assemble({ assembly, target = this.machines.requested, kept }: Translated): KeptObject {
    return { object: assembleObject(assembly, target.machine), kept };
  }

  recompile(source: Source, machine: Machine): ObjectFile {
    const { name, ir, ...options } = source;
    return assembleObject(compileIr({ name, text: ir }, machine, options), machine);
  }

  async #compile(file: string): Promise<Translated> {
    const { request, options } = this;
    const target = this.machines.requested;
    const ir = await translateC(file, options);
    const listed = request.keepAssembly || request.stage === "compile";
    const sourceAt = listed ? sourceLines() : undefined;
    if (request.probabilities === "generate") makeDatabase();
    if (request.probabilities === "use") this.#profile ??= { counts: readDatabase(this.warn) };
    const branchProfile = this.#profile?.counts;
    const pictures = new Pictures(request, this.warn);
    const { onRegion } = pictures;
    const { text } = compileIr(ir, target.machine, {
      ...options,
      sourceAt,
      branchProfile,
      onRegion,
    });
    const assembly = { name: file, text: request.xnop ? text : withoutXnop(text) };
    if (listed) {
      const named = request.stage === "compile" ? request.output : undefined;
      writeFile(named ?? outputFor(file, ".s"), assembly.text + machineComments(target));
    }
    await pictures.draw(assembly, target.machine);
    const source = { name: file, ir: ir.text, ...codeOptionsOf(request) };
    return { assembly, target, kept: { source } };
  }

  /** HP preprocesses all assembly, but most of it has no need of Clang. */
  async #read(file: string): Promise<Translated> {
    const source = readText(file);
    const words = new Set(this.request.defines.length > 0 ? source.text.match(/\w+/g) : []);
    const defines = this.request.defines.filter((own) => words.has(own.replace(/[(=].*/s, "")));
    const needed = needsPreprocessor(source, { defines });
    const assembly = needed ? await preprocessAssembly(file, this.options) : source;
    return { assembly, target: this.machines.forAssembly(source), kept: {} };
  }
}
