import { parse } from "node:path";
import type { Command } from "commander";
import type { Image } from "../binary/image.js";
import { readBytes } from "../host/files.js";
import { loading } from "../host/loading.js";
import { OutputFile } from "../host/output-file.js";
import { programSources } from "../host/program-sources.js";
import { loadProgram, plainBuild } from "../host/programs.js";
import type { Machine } from "../machine/machine.js";
import { simulate } from "../simulation/outcome.js";
import { InputError } from "../support/errors.js";
import { printable } from "../support/text.js";
import { sideBySide } from "../trace/side-by-side.js";
import { genericCost } from "../verify/cost.js";
import { formatVerification, type Extras } from "../verify/report.js";
import {
  reconfigurableCore,
  VERIFY_DEFAULTS,
  verifyWithRuns,
  type Divergence,
  type Verified,
  type VerifyOptions,
} from "../verify/verify.js";
import {
  buildOptionsFrom,
  PROGRAM_FILES,
  withBuildOptions,
  type BuildFlags,
} from "./build-options.js";
import {
  formatOf,
  machineFrom,
  wholeNumber,
  withMachineOptions,
  type MachineOptions,
} from "./options.js";
import { replayCommand } from "./replay-command.js";
import { splitOperands } from "./start.js";
import { stimuliFrom, withStimulusOptions, type StimulusFlags } from "./stimulus-options.js";
import { Exit, print, printError, printJson } from "./terminal.js";

export interface VerifyFlags extends MachineOptions, BuildFlags, StimulusFlags {
  readonly maxCycles: number;
  readonly pauses: number;
  readonly sequences: number;
  readonly input?: string;
  readonly wave?: string | false;
}

/** The rules that a generic build keeps, and a plain one need not. */
const MENDABLE = /-hazard$|^early-read$|^missing-unit$/;
const WAVE_FORMATS = [".html", ".svg", ".json", ".vcd"] as const;
/** The cycles before and after the divergence. A drawing has little room. */
const WINDOWS = {
  ".html": [200, 100],
  ".vcd": [200, 100],
  ".svg": [6, 6],
  ".json": [6, 6],
} as const;

/** A waveform shows the operations of stage 3, and a bundle commits in stage 5. */
const executing = (commit: number): number => Math.max(0, commit - 2);

async function writeWaveform(
  file: OutputFile,
  name: string,
  { start }: Verified,
  divergence: Divergence,
): Promise<void> {
  const format = formatOf(name, WAVE_FORMATS);
  const [before, after] = WINDOWS[format];
  const { scenario, cycles, rule } = divergence;
  const runs = [
    {
      name: "full width",
      simulation: start({ configuration: 0 }),
      mark: executing(cycles.reference),
    },
    { name: "diverging", simulation: start(scenario), mark: executing(cycles.diverging) },
  ];
  file.write(
    await sideBySide(runs, { format, title: rule, before, after, sourceAt: programSources() }),
  );
  file.commit();
}

/** A waveform that nobody asked for must not cost the verdict. */
function openUnasked(name: string): OutputFile | undefined {
  try {
    return new OutputFile(name);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    printError(`${error.message}; name another waveform with --wave\n`);
    return undefined;
  }
}

function compareBuilds(
  machine: Machine,
  builds: [plain: Image, generic: Image],
  options: VerifyOptions,
): Pick<Extras, "cost" | "plainDiffers"> {
  const [plain, generic] = builds.map((image) =>
    simulate(machine, image, { ...options, guard: false }),
  );
  const comparable = plain.status === "exited" && generic.status === "exited";
  const cycles = comparable ? { plain: plain.cycles, generic: generic.cycles } : undefined;
  const differs = (["status", "result", "stdout"] as const).some(
    (key) => plain[key] !== generic[key],
  );
  return {
    cost: { ...genericCost(...builds), cycles },
    plainDiffers: plain.status === "exited" && differs,
  };
}

async function action(operands: string[], flags: VerifyFlags, command: Command): Promise<void> {
  const [files, args] = splitOperands(operands, command);
  const { machine, plugins } = await machineFrom(flags);
  const { maxCycles, seed, pauses, sequences, wave } = flags;
  reconfigurableCore(machine);
  if (wave) formatOf(wave, WAVE_FORMATS);
  const stdin = flags.input === undefined ? undefined : readBytes(flags.input);
  const building = buildOptionsFrom(flags);
  const image = await loadProgram(files, machine, building);
  const asked = wave ? new OutputFile(wave) : undefined;

  const { configuration = 0, ...stimuli } = stimuliFrom(flags);
  const replays = [flags.configuration, flags.reconfigure, flags.irq, flags.stall].some(
    (own) => own !== undefined,
  );
  const input = { args: [files[0], ...args], stdin, plugins, maxCycles };
  const scenario = replays ? { configuration, ...stimuli } : undefined;
  const verified = loading(image, files[0], () =>
    verifyWithRuns(machine, image, { ...input, seed, pauses, sequences, scenario }),
  );
  const { verification } = verified;
  const { divergence } = verification.lockstep;
  const plain = await plainBuild(building, (options) => loadProgram(files, machine, options));
  const comparison = plain && compareBuilds(machine, [plain, image], input);

  const name = wave || `${parse(files[0]).name}.divergence.html`;
  const file = divergence && wave !== false ? (asked ?? openUnasked(name)) : undefined;
  if (divergence && file) await writeWaveform(file, name, verified, divergence);
  const endless = verification.lockstep.reference.ending === "cycle-limit";
  const replay = divergence && replayCommand(files, args, flags, divergence, endless);
  const extras = { ...comparison, replay, waveform: file && name };
  if (flags.json) printJson({ ...verification, ...extras });
  else {
    const line = divergence?.location && programSources()(divergence.location);
    print(
      formatVerification(verification, {
        ...extras,
        source: line && printable(line).trim().slice(0, 120),
      }),
    );
    const mendable = verification.violations.some(({ rule }) => MENDABLE.test(rule));
    if (mendable && !flags.generic) print("\nIf it was built without --generic, try that.\n");
  }
  process.exitCode = verification.generic ? 0 : Exit.failed;
}

export function addVerify(program: Command): void {
  const command = program
    .command("verify")
    .usage("[options] <file...> [-- <argument...>]")
    .description("prove that a ρ-VEX binary computes the same at every width, or show where not")
    .argument("<file...>", PROGRAM_FILES);
  const { maxCycles, pauses, sequences } = VERIFY_DEFAULTS;
  withBuildOptions(withMachineOptions(command))
    .option("--max-cycles <n>", "compare up to this cycle of full width", wholeNumber, maxCycles)
    .option("--pauses <n>", "about how many single reconfigurations to try", wholeNumber, pauses)
    .option("--sequences <n>", "how many random sequences to try", wholeNumber, sequences)
    .option("--input <file>", "the program's standard input (default: none)")
    .option(
      "--wave <file>",
      "where to show a divergence: .html, .svg, .json or .vcd (default: NAME.divergence.html)",
    )
    .option("--no-wave", "write no waveform");
  withStimulusOptions(command)
    .addHelpText(
      "after",
      `
With --configuration, --reconfigure, --irq or --stall, lockstep compares just that run.

Examples:
  vliwsim verify prog.srec
  vliwsim verify main.c util.c --generic
  vliwsim verify prog.elf -m rvex-cached --seed 7 --sequences 1000

Exits with 0 if the binary is generic, 1 if it is not, and 2 on bad input.`,
    )
    .action(action);
}
