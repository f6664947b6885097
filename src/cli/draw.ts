import { InvalidArgumentError, type Command } from "commander";
import type { Image } from "../binary/image.js";
import type { ScheduledRegion } from "../compiler/schedule/region-view.js";
import type { Plugin } from "../hardware/custom-operation.js";
import { loading } from "../host/loading.js";
import { writeFile } from "../host/output-file.js";
import { programHost } from "../host/program-host.js";
import { compile, isCompiled, isImage, loadProgram, readProgramFile } from "../host/programs.js";
import type { ProgramFile } from "../host/programs.js";
import type { Machine } from "../machine/machine.js";
import { callGraphDot } from "../pictures/call-graph.js";
import { controlFlowDot } from "../pictures/control-flow.js";
import { DEPENDENCE_KINDS, dependenceDot, type DependenceKind } from "../pictures/dependences.js";
import { scheduleDot } from "../pictures/schedule-grid.js";
import { withTrueFunctions } from "../pictures/true-functions.js";
import { CallRecorder } from "../simulation/call-recorder.js";
import { outcomeOf } from "../simulation/outcome.js";
import { Simulation } from "../simulation/simulation.js";
import { InputError, locating } from "../support/errors.js";
import { suggestion } from "../support/suggest.js";
import { grouped, plural, quote } from "../support/text.js";
import { dotToSvg } from "../trace/block-diagram.js";
import {
  buildOptionsFrom,
  PROGRAM_FILES,
  withBuildOptions,
  type BuildFlags,
} from "./build-options.js";
import {
  commaList,
  each,
  formatOf,
  machineFrom,
  wholeNumber,
  withMachineOptions,
} from "./options.js";
import type { MachineOptions } from "./options.js";
import { linkPart } from "./partial-program.js";
import { RunSession } from "./run-session.js";
import { splitOperands } from "./start.js";
import { printError, printJson } from "./terminal.js";

interface DrawFlags extends MachineOptions, BuildFlags {
  readonly output: string;
  readonly function?: string[];
  readonly trace?: number;
  readonly edges?: DependenceKind[];
  readonly threshold?: number;
  readonly stalls?: boolean;
  readonly maxCycles?: number;
  readonly dir?: string;
}

interface Request {
  readonly files: string[];
  /** The program's own. */
  readonly args: string[];
  readonly flags: DrawFlags;
  readonly machine: Machine;
  readonly plugins: Plugin[];
}

/** Gives a picture in Graphviz's language. */
type Drawer = (request: Request) => Promise<string>;

async function codeOf({ files, machine, flags }: Request): Promise<Image> {
  const options = buildOptionsFrom(flags);
  const inputs: Exclude<ProgramFile, Image>[] = [];
  for (const file of files) {
    const contents = await readProgramFile(file, machine, options);
    if (isImage(contents)) return loadProgram(files, machine, options);
    inputs.push(contents);
  }
  return linkPart(inputs, machine, options).image;
}

const ofCode =
  (draw: typeof controlFlowDot): Drawer =>
  async (request) => {
    const [image, { files, machine, flags }] = [await codeOf(request), request];
    return locating({ file: files[0] }, () => draw(machine, image, { functions: flags.function }));
  };

function chosenRegion(
  regions: readonly ScheduledRegion[],
  { function: names = [], trace = 1 }: DrawFlags,
): ScheduledRegion {
  if (names.length > 1) throw new InputError("a dependence graph is of one --function");
  const name = names.at(0) ?? regions.at(0)?.function;
  if (name === undefined) throw new InputError("defines no function");
  const own = regions.filter((region) => region.function === name);
  const found = own.find((region) => region.trace === trace);
  if (found) return found;
  if (own.length > 0)
    throw new InputError(`${quote(name)} has ${plural(own.length, "trace")}, numbered from 1`);
  const known = new Set(regions.map((region) => region.function));
  throw new InputError(`there is no function ${quote(name)}${suggestion(name, known)}`);
}

const dependences: Drawer = async ({ files, machine, flags }) => {
  const regions: ScheduledRegion[] = [];
  const options = {
    ...buildOptionsFrom(flags),
    onRegion: (own: ScheduledRegion) => regions.push(own),
  };
  for (const file of files) {
    if (!isCompiled(file))
      throw new InputError(
        "dependences come from the compiler, so give C or a graph; draw schedule takes any program",
        { file },
      );
    await compile(file, machine, options);
  }
  return locating({ file: files[0] }, () =>
    dependenceDot(chosenRegion(regions, flags), { kinds: flags.edges }),
  );
};

const calls: Drawer = async ({ files, args, machine, plugins, flags }) => {
  const session = new RunSession(flags.maxCycles ?? Infinity, { keepsOutput: flags.json ?? false });
  const { output, aroundInput } = session;
  const host = programHost({
    ...{ args: [files[0], ...args], folder: flags.dir },
    ...{ stdout: output.stdout, stderr: output.stderr, aroundInput },
  });
  const image = await loadProgram(files, machine, buildOptionsFrom(flags));
  const simulation = loading(
    image,
    files[0],
    () => new Simulation(machine, image, { plugins, host }),
  );
  const recorder = new CallRecorder(simulation, withTrueFunctions(machine, image));
  simulation.circuit.attach(recorder);
  await session.runToEnd(simulation);
  host.close();
  const { status, trap, cycles } = outcomeOf(simulation);
  if (trap) printError(`${trap.message}\n`);
  if (status !== "exited")
    printError(
      `${flags.output}: warning: shows an unfinished run, up to cycle ${grouped(cycles)}\n`,
    );
  return locating({ file: files[0] }, () => callGraphDot(recorder.graph, flags));
};

function parseKinds(text: string): DependenceKind[] {
  return commaList(text).map((name) => {
    const kind = DEPENDENCE_KINDS.find((known) => known === name);
    if (kind) return kind;
    throw new InvalidArgumentError(`Give some of ${DEPENDENCE_KINDS.join(", ")}.`);
  });
}

function parsePercent(text: string): number {
  const value = /^(?:\d+\.?\d*|\.\d+)%?$/.test(text) ? parseFloat(text) : NaN;
  if (value <= 100) return value;
  throw new InvalidArgumentError("Give a percentage from 0 to 100, such as 0.5.");
}

export function addDraw(program: Command): void {
  const draw = program
    .command("draw")
    .description("draw control flow, dependences, a schedule or the calls of a run");
  const add = (
    name: string,
    description: string,
    drawer: Drawer,
    files = PROGRAM_FILES,
  ): Command => {
    const command = draw
      .command(name)
      .description(description)
      .argument("<file...>", files)
      .requiredOption("-o, --output <file>", "the extension picks .svg or .dot");
    return command.action(async (operands: string[], flags: DrawFlags) => {
      const format = formatOf(flags.output, [".svg", ".dot"]);
      const [files, args] = splitOperands(operands, draw);
      const { machine, plugins } = await machineFrom(flags);
      const dot = await drawer({ files, args, flags, machine, plugins });
      writeFile(flags.output, format === ".svg" ? await dotToSvg(dot) : dot);
      if (flags.json) printJson({ machine: machine.name, output: flags.output });
    });
  };
  const functions = [
    "--function <name,...>",
    "only these (default: all but the C library's)",
    each(commaList),
  ] as const;
  add("cfg", "the basic blocks of each function", ofCode(controlFlowDot)).option(...functions);
  add("schedule", "the operations by cycle, cluster and slot", ofCode(scheduleDot)).option(
    ...functions,
  );
  add("dependences", "what orders the operations of one trace", dependences, "C (.c)")
    .option("--function <name>", "the function (default: the first)", each(commaList))
    .option("--trace <n>", "its trace, from 1 for the most frequent (default: 1)", wholeNumber)
    .option("--edges <kind,...>", `only these of ${DEPENDENCE_KINDS.join(", ")}`, each(parseKinds));
  add("calls", "run the program, and show who called whom and where the cycles went", calls)
    .option(
      "--threshold <percent>",
      "leave out functions whose total is less (default: 0.5)",
      parsePercent,
    )
    .option("--no-stalls", "count only execution cycles")
    .option("--max-cycles <n>", "stop after this many cycles", wholeNumber)
    .option("--dir <folder>", "the folder whose files the program may open");
  for (const command of draw.commands) withBuildOptions(withMachineOptions(command));
  draw.addHelpText(
    "after",
    `
Examples:
  vliwsim draw cfg fir.s -m vex --function filter -o cfg.svg
  vliwsim draw schedule fir.c -m vex-2c -O3 -o schedule.svg
  vliwsim draw dependences fir.c -m vex --function filter --trace 1 -o dag.dot
  vliwsim draw calls main.c util.c -m vex --threshold 1 -o calls.svg -- input.txt`,
  );
}
