/** Makes the points of variants: for each, a job with its key, and the command that repeats it. */
import { dirname, relative } from "node:path";
import { realpathSync } from "node:fs";
import type { PointResult } from "../../explore/sweep/point-result.js";
import type { Program, Sweep } from "../../explore/sweep/sweep-file.js";
import { mentionedAt } from "../../support/errors.js";
import { hashOf } from "../clang/cache.js";
import { cTargetOf } from "../clang/target.js";
import { identityOf, pathFrom, readBytes } from "../files.js";
import { buildStamp, packageVersion } from "../package-files.js";
import { listFolder } from "./folder-copy.js";
import type { KeptFile } from "./inputs.js";
import type { PointJob, Setup } from "./job.js";
import { joined } from "./options.js";
import { reasonOf } from "./preflight.js";
import { Sources, type Source, type SourcesOptions } from "./sources.js";
import type { Variant } from "./variants.js";

export interface PlannedPoint {
  readonly program: Program;
  readonly variant: Variant;
  /** The words of `vliwsim run`, up to the program's own arguments. */
  readonly words: readonly string[];
  /** A result in its place says why there is nothing to run. */
  readonly job: PointJob | PointResult;
}

export const toolIdentity = (): string => `${packageVersion()} ${buildStamp()}`;

/** The program sees this name in `argv[0]` and `__FILE__`, so it must be the one of the command. */
const operandFor = (file: string): string => (file.startsWith("-") ? `./${file}` : file);

function sourcesOf({ files, defines, include }: Program, { clang, machine }: Variant): Source[] {
  const target = "effective" in machine ? cTargetOf(machine.effective) : undefined;
  const options = joined([{ defines, includeFolders: include, target }, clang]);
  return files.map((file) => ({ file: operandFor(file), options }));
}

export class Planner {
  readonly #sources: Sources;
  readonly #data = new Map<Program, Pick<PointJob, "stdin" | "folder">>();
  readonly #pluginFlags: readonly string[];
  readonly #tool = toolIdentity();

  constructor(
    private readonly sweep: Sweep,
    file: string,
    private readonly setup: Setup,
    options: Omit<SourcesOptions, "workingFolder">,
  ) {
    const { keep } = options;
    const workingFolder = realpathSync(dirname(file));
    this.#sources = new Sources({ ...options, workingFolder });
    this.#pluginFlags = setup.plugins.flatMap((path) => [
      "--plugin",
      relative(workingFolder, realpathSync(path)),
    ]);
    const ours = [file, setup.output].flatMap((path) => identityOf(path) ?? []);
    const listing = (dir: string): Buffer =>
      Buffer.from(JSON.stringify(listFolder(realpathSync(pathFrom(file, dir)), keep, ours)));
    sweep.programs.forEach((program, index) => {
      const { stdin, dir } = program;
      const data = mentionedAt(sweep.locate(`programs.${index}`), () => ({
        stdin: stdin === undefined ? undefined : keep(readBytes(stdin, { workingFolder })),
        folder: dir === undefined ? undefined : keep(listing(dir)),
      }));
      this.#data.set(program, data);
    });
  }

  /** Program by program, and without the points that are excluded. */
  async plan(variants: readonly Variant[]): Promise<PlannedPoint[]> {
    const { programs, space } = this.sweep;
    const pairs = programs.flatMap((program) =>
      variants
        .filter(({ settings }) => !space.excludes(settings, program.name))
        .map((variant) => ({ program, variant })),
    );
    const sound = pairs.filter(({ variant }) => "text" in variant.machine);
    await this.#sources.prepare(
      sound.flatMap(({ program, variant }) => sourcesOf(program, variant)),
    );
    return pairs.map(({ program, variant }) => ({
      ...{ program, variant },
      words: this.#wordsFor(program, variant),
      job: this.#jobFor(program, variant),
    }));
  }

  #wordsFor({ files, defines, include, dir }: Program, { flags }: Variant): string[] {
    return [
      ...["vliwsim", "run", ...files.map(operandFor)],
      ...defines.flatMap((define) => ["-D", define]),
      ...include.flatMap((folder) => ["-I", folder]),
      ...(dir === undefined ? [] : ["--dir", dir]),
      ...[...flags, ...this.#pluginFlags],
    ];
  }

  #jobFor(program: Program, variant: Variant): PointJob | PointResult {
    const { machine, build, run } = variant;
    if ("problem" in machine) return { kind: "refused", reason: reasonOf(machine) };
    const files: KeptFile[] = [];
    for (const source of sourcesOf(program, variant)) {
      const file = this.#sources.get(source);
      if ("kind" in file) return file;
      files.push(file);
    }
    const args = [files[0].name, ...program.args];
    const job = { machine: machine.text, files, build, run, args, ...this.#data.get(program) };
    return { key: hashOf(this.#tool, this.setup.pluginHash, JSON.stringify(job)), ...job };
  }
}
