/** Links a program for one machine, and writes the script that runs it. */
import { resolve } from "node:path";
import { CUSTOM_FUNCTIONS } from "../../binary/custom-files.js";
import { writeElf } from "../../binary/elf/executable.js";
import { importsOf } from "../../binary/imports.js";
import { defines, exportsSymbol, type ObjectFile } from "../../binary/object-file.js";
import { isInstrumented } from "../../compiler/profile/instrument.js";
import { writeFile } from "../../host/output-file.js";
import { writeProgramScript } from "../../host/program-script.js";
import { link } from "../../host/programs.js";
import type { Machine } from "../../machine/machine.js";
import { printMachine } from "../../machine/print.js";
import { InputError } from "../../support/errors.js";
import type { Builder } from "./builder.js";
import { readUnits, type Unit } from "./link-inputs.js";
import { isUnconstrained, sameCore } from "./machines.js";

/** As with HP, the flags of compiling count, and not those of linking. */
function machineOf(units: readonly Unit[], { machines, warn }: Builder): Machine {
  const { requested } = machines;
  const rank = (unit: Unit): number => {
    const hasMain = defines(unit.objectFor(requested.machine), "main");
    return (unit.inArchive ? 0 : 4) + (unit.target?.chosen ? 2 : 0) + (hasMain ? 1 : 0);
  };
  const leader = units
    .filter(({ target }) => target)
    .sort((a, b) => rank(b) - rank(a))
    .at(0);
  const machine = leader?.target?.machine ?? requested.machine;
  if (leader && requested.chosen && !sameCore(machine, requested.machine)) {
    warn(
      `${leader.name}: note: was compiled with another -fmm or -width, and its machine is the one that runs\n`,
    );
  }
  return machine;
}

/** HP's simulator runs any schedule. Here latencies are real, so all code must be for one core. */
function objectOn(machine: Machine, unit: Unit, builder: Builder): ObjectFile {
  const { name, target, kept } = unit;
  if (!target || sameCore(target.machine, machine)) return unit.objectFor(machine);
  // Code for the default machine fits one without limits, and keeps its cycles there.
  if (!target.chosen && isUnconstrained(machine)) return unit.objectFor(machine);
  const mismatch = `was built for another machine than the program's, ${machine.name}`;
  if (!kept.source) {
    builder.warn(
      `${name}: warning: ${mismatch}; VLIWSIM_RUN=--check shows whether its schedule fits\n`,
    );
    return unit.objectFor(machine);
  }
  builder.warn(`${name}: note: ${mismatch}, so it is compiled again\n`);
  return builder.recompile(kept.source, machine);
}

/** The units outside archives, and those members that they need, whatever their order. */
function neededOf(
  units: readonly Unit[],
  machine: Machine,
  builder: Builder,
): Map<Unit, ObjectFile> {
  const linked = new Map<Unit, ObjectFile>();
  const needs = new Set(["main", ...CUSTOM_FUNCTIONS]);
  const add = (unit: Unit): void => {
    const object = objectOn(machine, unit, builder);
    linked.set(unit, object);
    for (const name of importsOf(object).keys()) needs.add(name);
  };
  for (const unit of units) if (!unit.inArchive) add(unit);
  for (const name of needs) {
    if ([...linked.values()].some((object) => exportsSymbol(object, name))) continue;
    const member = units.find(
      (own) => !linked.has(own) && exportsSymbol(own.objectFor(machine), name),
    );
    if (member) add(member);
  }
  return linked;
}

function runFlags({ request }: Builder, units: readonly Unit[]): string[] {
  const profiled = request.flatProfile || units.some(({ kept }) => kept.flatProfile);
  return [
    ...["--quiet", "--ta-log", "--dir", "."],
    ...(profiled ? ["--profile"] : []),
    ...request.plugins.flatMap((file) => ["--plugin", resolve(file)]),
  ];
}

export async function linkProgram(builder: Builder, output: string): Promise<void> {
  const units = await readUnits(builder);
  const machine = machineOf(units, builder);
  const linked = neededOf(units, machine, builder);
  const objects = [...linked.values()];
  if (!objects.some((own) => defines(own, "main") || defines(own, "_start"))) {
    throw new InputError("no file defines main; add the one that does, or stop at objects with -c");
  }
  const image = link(objects, machine, { onWarnings: builder.warn });
  const contents = { machine: printMachine(machine), elf: writeElf(image) };
  const flags = runFlags(builder, [...linked.keys()]);
  const script = writeProgramScript(contents, { flags, countsBranches: isInstrumented(image) });
  writeFile(output, script, { executable: true });
}
