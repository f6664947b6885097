import { InvalidArgumentError, Option, type Command } from "commander";
import { STRENGTHS, type Strength } from "../assembler/generic/make-generic.js";
import { parseProfile } from "../compiler/profile/branch-profile.js";
import { schedulerNamed } from "../compiler/schedule/registry.js";
import { isDefine, LENIENCIES, STANDARDS, type Leniency } from "../host/clang/front-end.js";
import { readText } from "../host/files.js";
import type { BuildOptions } from "../host/programs.js";
import { InputError } from "../support/errors.js";
import { quote } from "../support/text.js";
import { each, wholeNumber } from "./options.js";
import { printError } from "./terminal.js";

export const PROGRAM_FILES =
  "C (.c), a graph (.dot), assembly (.s .S .asm) and objects (.o), or one binary (.elf .srec .bin)";

type Level = 0 | 1 | 2 | 3 | 4;

export interface BuildFlags {
  readonly O?: Level;
  readonly H?: Level;
  readonly prefetch?: boolean;
  readonly autoInline?: boolean;
  readonly unsignedChar?: boolean;
  readonly f?: Leniency[];
  readonly instrument?: boolean;
  /** Only `run` has it. */
  readonly profileGenerate?: string;
  readonly profileUse?: string[];
  readonly skipStale?: boolean;
  readonly D?: string[];
  readonly U?: string[];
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
  readonly quiet?: boolean;
  readonly json?: boolean;
}

const levelOf =
  (flag: string) =>
  (text: string): Level => {
    if (/^[0-4]$/.test(text)) return Number(text) as Level;
    throw new InvalidArgumentError(`Give ${flag}0, ${flag}1, ${flag}2, ${flag}3 or ${flag}4.`);
  };

function parseDefine(text: string): string[] {
  if (isDefine(text)) return [text];
  throw new InvalidArgumentError("Give NAME or NAME=VALUE.");
}

function parseMacroName(text: string): string[] {
  if (/^[\p{L}_$][\p{L}\d_$]*$/u.test(text)) return [text];
  throw new InvalidArgumentError("Give the name of a macro.");
}

function parseWarning(text: string): string[] {
  if (/^[\w#=+-]+$/.test(text)) return [text];
  throw new InvalidArgumentError("Give the name of a warning, as in -Wall or -Wno-unused.");
}

function parseLeniency(text: string): Leniency[] {
  const leniency = LENIENCIES.find((known) => known === text);
  if (leniency) return [leniency];
  throw new InvalidArgumentError(`Give one of -f${LENIENCIES.join(", -f")}.`);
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
    .option(
      "-O <level>",
      "how much to optimise C, from 0 to 3 (default: 2); 4 is -O3 -H4",
      levelOf("-O"),
    )
    .option("-H <level>", "how much to unroll loops, from 0 to 4 (default: by -O)", levelOf("-H"))
    .option("--prefetch", "prefetch the arrays that loops walk through")
    .option("--no-auto-inline", "inline only the functions that are marked inline")
    .option("--unsigned-char", "make plain char unsigned")
    .option(
      "-f <leniency>",
      `define what C leaves open: -f${LENIENCIES.join(", -f")}`,
      each(parseLeniency),
    )
    .option("--instrument", "make the C count its branches, for run --profile-generate")
    .option(
      "--profile-use <file>",
      "optimise for these counts (repeatable)",
      each((text) => [text]),
    )
    .option("--skip-stale", "only warn of functions that no longer fit the profile")
    .option("-D <name[=value]>", "define a macro (repeatable)", each(parseDefine))
    .option("-U <name>", "remove a macro (repeatable)", each(parseMacroName))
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
      "the size of the stack (default: half the free memory, up to 8 MiB; on a C62x, the rest of data RAM)",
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
    optimisation: flags.O === 4 ? 3 : flags.O,
    unrolling: flags.H ?? (flags.O === 4 ? 4 : undefined),
    prefetch: flags.prefetch,
    autoInline: flags.autoInline,
    unsignedChar: flags.unsignedChar,
    leniencies: flags.f,
    instrument: flags.instrument ?? flags.profileGenerate !== undefined,
    branchProfile: flags.profileUse?.flatMap((file) => parseProfile(readText(file))),
    skipStale: flags.skipStale,
    defines: flags.D,
    undefines: flags.U,
    includeFolders: flags.I,
    standard: flags.std,
    warnings: flags.W,
    scheduler: flags.scheduler === undefined ? undefined : schedulerNamed(flags.scheduler),
    seed: flags.seed,
    generic: flags.strength ?? flags.generic,
    stackBytes: flags.stack,
    contextStackBytes: flags.contextStack,
    quiet: flags.quiet ?? flags.json,
    onWarnings: flags.w ? undefined : printError,
  };
}
