import type { Command } from "commander";
import { componentCatalogue } from "../hardware/catalogue.js";
import { writeFile } from "../host/output-file.js";
import { machineJsonSchema } from "../machine/json-schema.js";
import type { Core } from "../machine/machine.js";
import { printMachine } from "../machine/print.js";
import { Simulation } from "../simulation/simulation.js";
import { InputError } from "../support/errors.js";
import { plural, tabulate } from "../support/text.js";
import { blockDiagram, dotToSvg } from "../trace/block-diagram.js";
import { selectSignals, signalsOf } from "../trace/signals.js";
import {
  commaList,
  formatOf,
  machineFrom,
  withMachineOptions,
  type MachineOptions,
} from "./options.js";
import { print, printJson } from "./terminal.js";

interface Options extends MachineOptions {
  readonly signals?: string | true;
  readonly diagram?: string;
  readonly scope?: string;
  readonly schema?: boolean;
}

const captionOf = (core: Core): string =>
  core.family === "rvex"
    ? `rvex: ${core.lanes} lanes, ${core.contexts} contexts`
    : core.family === "c62x"
      ? "c62x: 8 units, on 2 sides"
      : `vex: ${core.width} wide, in ${plural(core.clusters.length, "cluster")}`;

async function draw(
  { machine, circuit }: Simulation,
  file: string,
  scope: string | undefined,
): Promise<void> {
  const format = formatOf(file, [".svg", ".dot"]);
  const captions = new Map([
    ["core", captionOf(machine.core)],
    ...Object.entries(machine.components).map(([name, { type }]) => [name, type] as const),
  ]);
  const dot = blockDiagram(circuit.netlist, {
    title: machine.name,
    scope,
    captions: scope ? undefined : captions,
  });
  writeFile(file, format === ".svg" ? await dotToSvg(dot) : dot);
}

async function show(name: string | undefined, options: Options): Promise<void> {
  const { machine, plugins } = await machineFrom({ ...options, machine: name ?? options.machine });
  if (options.schema) return printJson(machineJsonSchema(componentCatalogue(plugins)));
  if (options.scope && !options.diagram) throw new InputError("--scope needs --diagram");
  const simulation = new Simulation(machine, undefined, { plugins });
  if (options.diagram) await draw(simulation, options.diagram, options.scope);

  const all = signalsOf(simulation.circuit.netlist);
  const signals =
    typeof options.signals === "string" ? selectSignals(all, commaList(options.signals)) : all;
  if (options.json) {
    const { name, description, core, components, wires } = machine;
    const listed = signals.map(({ path, kind, width }) => ({ path, kind, width }));
    printJson({ name, description, core, components, wires, signals: listed });
  } else if (options.signals) {
    print(
      `${tabulate(
        signals.map(({ path, kind, width }) => [kind, String(width), path]),
        [1],
      ).join("\n")}\n`,
    );
  } else if (!options.diagram) {
    const counts = [...simulation.components.keys()].map(
      (component) =>
        `${component} ${all.filter(({ path }) => path.startsWith(`${component}.`)).length}`,
    );
    print(`${printMachine(machine)}\n# Signals (--signals lists them): ${counts.join(", ")}\n`);
  }
}

export function addMachine(program: Command): void {
  const command = program
    .command("machine")
    .description("print the effective machine or its signals, or draw its block diagram")
    .argument("[name|file]", "the machine, as for -m")
    .option("--signals [glob,...]", "list the signals")
    .option("--diagram <file.svg|.dot>", "draw the components and the wires between them")
    .option("--scope <path>", "draw the inside of this component, such as core")
    .option("--schema", "print the JSON Schema of machine files, with your plugins' types");
  withMachineOptions(command)
    .addHelpText(
      "after",
      `
Examples:
  vliwsim machine rvex --set core.lanes=4 > narrow.toml
  vliwsim machine wide.mm --clusters 2 --cfg vex.cfg > wide.toml
  vliwsim machine rvex-cached --diagram cached.svg
  vliwsim machine rvex --signals 'core.lane0'`,
    )
    .action(show);
}
