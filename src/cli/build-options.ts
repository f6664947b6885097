import { InvalidArgumentError, Option, type Command } from "commander";
import { STRENGTHS, type Strength } from "../assembler/generic/make-generic.js";
import type { OptimisationLevel } from "../compiler/passes/pipeline.js";
import { schedulerNamed } from "../compiler/schedule/registry.js";
import { STANDARDS } from "../host/clang/front-end.js";
import type { BuildOptions } from "../host/programs.js";
import { InputError } from "../support/errors.js";
import { quote } from "../support/text.js";
import { each, wholeNumber } from "./options.js";
import { printError } from "./terminal.js";

export const PROGRAM_FILES =
  "C (.c), assembly (.s .S .asm) and objects (.o), or one binary (.elf .srec .bin)";

export interface BuildFlags {
  readonly O?: OptimisationLevel;
  readonly D?: string[];
  readonly I?: string[];
  readonly w?: boolean;
  readonly W?: string[];
  readonly std?: BuildOptions["standard"];
  readonly generic?: boolean;
  readonly strength?: Strength;
  readonly scheduler?: string;
  readonly seed?: number;
  readonly stack?: number;
  readonly contextStack?: number;
}

function parseLevel(text: string): OptimisationLevel {
  if (/^[0-3]$/.test(text)) return Number(text) as OptimisationLevel;
  throw new InvalidArgumentError("Give -O0, -O1, -O2 or -O3.");
}

function parseDefine(text: string): string[] {
  if (/^[\p{L}_$][\p{L}\d_$]*(?:\([^)]*\))?(?:=|$)/u.test(text)) return [text];
  throw new InvalidArgumentError("Give NAME or NAME=VALUE.");
}

function parseWarning(text: string): string[] {
  if (/^[\w#=+-]+$/.test(text)) return [text];
  throw new InvalidArgumentError("Give the name of a warning, as in -Wall or -Wno-unused.");
}

function parseStrength(text: string): Strength {
  const strength = STRENGTHS.find((known) => known === text);
  if (strength) return strength;
  throw new InputError(`--generic has no strength ${quote(text)}; use ${STRENGTHS.join(", ")}`);
}

function respellOne(arg: string): string[] {
  if (arg.startsWith("-std=")) return [`-${arg}`];
  // An option whose value is optional would take the next file for it.
  const strength = /^--generic=(.*)/s.exec(arg)?.[1];
  return strength === undefined ? [arg] : ["--generic", `--strength=${strength}`];
}

/** Takes `-std=c99` as other compilers do, and `--generic=split`. What follows `--` is the program's own. */
export function respell(argv: readonly string[]): string[] {
  const end = argv.includes("--") ? argv.indexOf("--") : argv.length;
  return argv.flatMap((arg, at) => (at < end ? respellOne(arg) : arg));
}

/** The options of every command that builds a program. */
export function withBuildOptions(command: Command): Command {
  return command
    .option("-O <level>", "how much to optimise C, from 0 to 3 (default: 2)", parseLevel)
    .option("-D <name[=value]>", "define a macro (repeatable)", each(parseDefine))
    .option(
      "-I <folder>",
      "look for includes here too (repeatable)",
      each((text) => [text]),
    )
    .option("-w", "show no warnings about C")
    .option("-W <warning>", "turn a warning of Clang on or off, as in -Wall", each(parseWarning))
    .addOption(new Option("-g", "source lines are always kept").hideHelp())
    .addOption(new Option("-l <library>", "always linked").choices(["m", "c"]).hideHelp())
    .addOption(
      new Option("--std <standard>", "the dialect of C (default: gnu17)").choices(STANDARDS),
    )
    .option(
      "--generic",
      "build a ρ-VEX binary for every width; for assembly, --generic=reorder, split (default) or reschedule",
    )
    .addOption(new Option("--strength <name>").argParser(parseStrength).hideHelp())
    .option("--scheduler <name>", "a scheduler of `vliwsim list` (default: list)")
    .option("--seed <n>", "the seed of all that is random", wholeNumber)
    .option(
      "--stack <bytes>",
      "the size of the stack (default: half the free memory, up to 8 MiB)",
      wholeNumber,
    )
    .option(
      "--context-stack <bytes>",
      "that of each context but 0 (default: a share of the stack's lower half)",
      wholeNumber,
    );
}

export function buildOptionsFrom(flags: BuildFlags): BuildOptions {
  return {
    optimisation: flags.O,
    defines: flags.D,
    includeFolders: flags.I,
    standard: flags.std,
    warnings: flags.W,
    scheduler: flags.scheduler === undefined ? undefined : schedulerNamed(flags.scheduler),
    seed: flags.seed,
    generic: flags.strength ?? flags.generic,
    stackBytes: flags.stack,
    contextStackBytes: flags.contextStack,
    onWarnings: flags.w ? undefined : printError,
  };
}
