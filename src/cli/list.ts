import type { Command } from "commander";
import { SCHEDULERS } from "../compiler/schedule/registry.js";
import { componentCatalogue } from "../hardware/catalogue.js";
import { loadMachine, machineNames } from "../host/machines.js";
import { tabulate } from "../support/text.js";
import { each, loadPlugins } from "./options.js";
import { print, printJson } from "./terminal.js";

interface Entry {
  readonly name: string;
  readonly description: string;
}

const entryOf = ({ name, description }: Entry): Entry => ({ name, description });

function section(title: string, entries: readonly Entry[]): string {
  const rows = tabulate(entries.map(({ name, description }) => [`  ${name}`, description]));
  return `${title}\n${rows.join("\n")}\n`;
}

async function list(options: { json?: boolean; plugin?: string[] }): Promise<void> {
  const machines = machineNames().map((name) => entryOf(loadMachine(name)));
  const components = [...componentCatalogue(await loadPlugins(options.plugin)).values()].map(
    entryOf,
  );
  const schedulers = SCHEDULERS.map(({ name, kind, description }) => ({ name, kind, description }));
  if (options.json) return printJson({ machines, schedulers, components });
  const sections = { Machines: machines, Schedulers: schedulers, "Component types": components };
  print(
    Object.entries(sections)
      .map(([title, entries]) => section(title, entries))
      .join("\n"),
  );
}

export function addList(program: Command): void {
  program
    .command("list")
    .description("name the machines, the schedulers and the component types")
    .option(
      "--plugin <file.js>",
      "list your own component types too (repeatable)",
      each((text) => [text]),
    )
    .option("--json", "print one JSON object, and nothing else")
    .action(list);
}
