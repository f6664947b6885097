import { extname } from "node:path";
import { InvalidArgumentError, type Command } from "commander";
import type { Plugin } from "../hardware/custom-operation.js";
import { identityOf } from "../host/files.js";
import { loadMachine } from "../host/machines.js";
import { loadPlugin } from "../host/plugins.js";
import { isProgramScript } from "../host/program-script.js";
import * as library from "../index.js";
import type { Machine } from "../machine/machine.js";
import { InputError } from "../support/errors.js";
import { countIn } from "../support/numbers.js";
import { printError } from "./terminal.js";

export interface MachineOptions {
  readonly machine: string;
  readonly clusters?: number;
  readonly core?: number;
  readonly cfg?: string;
  /** A run that stands in for HP's simulator looks for its vex.cfg. */
  readonly taLog?: boolean;
  readonly set?: string[];
  readonly plugin?: string[];
  readonly json?: boolean;
}

/** Lets an option be given several times. */
export const each =
  <T>(parse: (text: string) => T[]) =>
  (text: string, earlier: T[] = []): T[] => [...earlier, ...parse(text)];

export const commaList = (text: string): string[] => text.split(",").map((item) => item.trim());

export function wholeNumber(text: string): number {
  const value = countIn(text.replaceAll("_", ""));
  if (value !== undefined) return value;
  throw new InvalidArgumentError("Give a whole number, such as 5000 or 1e6.");
}

/** Without `-m`, a program that `vex-cc` has linked brings its machine, and HP's options mean `vex`. */
function inferMachine(command: Command): void {
  if (command.getOptionValueSource("machine") !== "default") return;
  const { cfg, clusters, taLog } = command.opts<MachineOptions>();
  const [file = ""] = command.args;
  if (isProgramScript(file))
    command.setOptionValue("machine", file.includes("/") ? file : `./${file}`);
  else if ((cfg ?? clusters ?? taLog) !== undefined) command.setOptionValue("machine", "vex");
}

/** The options that every command shares. */
export function withMachineOptions(command: Command, machine = "rvex"): Command {
  return command
    .hook("preAction", inferMachine)
    .option(
      "-m, --machine <name|file>",
      "a machine of `vliwsim list`, or a file: TOML, HP's .mm or vex.cfg, or a configuration.rvex",
      machine,
    )
    .option("--clusters <n>", "the number of clusters, as HP's -width", wholeNumber)
    .option("--cfg <file>", "lay HP's vex.cfg over the machine")
    .option("--core <n>", "which [core] of a configuration.rvex (default: 0)", wholeNumber)
    .option(
      "--set <key=value>",
      "change a key of the machine (repeatable)",
      each((text) => [text]),
    )
    .option(
      "--plugin <file.js>",
      "load your own component types and custom operations (repeatable)",
      each((text) => [text]),
    )
    .option("--json", "print one JSON object, and nothing else");
}

export async function loadPlugins(files: readonly string[] = []): Promise<Plugin[]> {
  const plugins: Plugin[] = [];
  for (const file of files) plugins.push(...(await loadPlugin(file, library)));
  return plugins;
}

export interface CfgChoice {
  readonly file: string;
  readonly from: "option" | "environment" | "folder";
}

function cfgFrom({ cfg, taLog }: MachineOptions): CfgChoice | undefined {
  if (cfg !== undefined) return { file: cfg, from: "option" };
  if (!taLog) return undefined;
  const file = process.env.VEXCFG;
  if (!file) return identityOf("vex.cfg") ? { file: "vex.cfg", from: "folder" } : undefined;
  if (identityOf(file)) return { file, from: "environment" };
  throw new InputError("VEXCFG names it, but there is no such file; mend or unset that", { file });
}

export async function machineFrom(
  options: MachineOptions,
): Promise<{ machine: Machine; plugins: Plugin[]; cfg?: CfgChoice }> {
  const plugins = await loadPlugins(options.plugin);
  const { set, clusters, core } = options;
  const cfg = cfgFrom(options);
  const machine = loadMachine(options.machine, {
    cfg: cfg?.file,
    set,
    clusters,
    core,
    plugins,
    onWarnings: printError,
  });
  return { machine, plugins, cfg };
}

/** The format that an output's extension asks for. */
export function formatOf<const Format extends string>(
  file: string,
  formats: readonly Format[],
): Format {
  const format = formats.find((known) => known === extname(file).toLowerCase());
  if (format) return format;
  throw new InputError(`the extension picks the format; use ${formats.join(", ")}`, { file });
}
