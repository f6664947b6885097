import { InputError } from "../support/errors.js";
import { suggestion } from "../support/suggest.js";
import { printable, quote, type SourceText } from "../support/text.js";
import type { C62xCore } from "./c62x-core.js";
import { check, tableAt } from "./check.js";
import { familyOf, homeOf } from "./families.js";
import { COURSE_CONFIGURATION, type ImportOptions } from "./import/formats.js";
import { importVexCfg } from "./import/vex-cfg.js";
import { Layers, type MachineFile, type MachineResolver } from "./layers.js";
import {
  MACHINE_FORMAT,
  machineError,
  originOf,
  type ComponentSettings,
  type Machine,
  type Origins,
} from "./machine.js";
import { parameter, type Catalogue } from "./parameters.js";
import type { Table } from "./toml.js";
import { MAX_CLUSTERS } from "./vex-keys.js";

export const MAX_COMPONENTS = 64;

export const HEADER_PARAMETERS = {
  format: parameter.choice("The version of this file format.", [MACHINE_FORMAT], MACHINE_FORMAT),
  name: parameter.optional(parameter.text("The name in reports. Default: the file's name.")),
  description: parameter.text("One line about the machine.", ""),
  extends: parameter.optional(
    parameter.text("The machine that this one changes: a name, or a path from this file."),
  ),
};

function checkComponent(
  name: string,
  value: unknown,
  catalogue: Catalogue,
  origins: Origins,
): ComponentSettings {
  const path = `components.${name}`;
  if (!/^[A-Za-z]\w{0,63}$/.test(name) || name === "core") {
    const rule = 'up to 64 letters, digits and _, starting with a letter, and not "core"';
    throw machineError(origins, path, `${quote(name)} cannot name a component; use ${rule}`);
  }
  const table = tableAt(value, path, origins);
  const { type } = table;
  if (typeof type !== "string") {
    const types = [...catalogue.keys()].join(", ");
    throw machineError(origins, `${path}.type`, `${path} needs a type in quotes: one of ${types}`);
  }
  const schema = catalogue.get(type);
  if (!schema) {
    const hint = `${suggestion(type, catalogue.keys())} (load a type of your own with --plugin)`;
    throw machineError(origins, `${path}.type`, `unknown component type ${quote(type)}${hint}`);
  }
  return { type, ...check(table, schema.parameters, { path, origins, otherKeys: ["type"] }) };
}

/** The entries of a table, without those that `name = false` has removed. */
export function entriesAt(table: Table, key: string, origins: Origins): [string, unknown][] {
  const entries = Object.entries(tableAt(table[key] ?? {}, key, origins));
  return entries.filter(([, value]) => value !== false);
}

function checkWires(table: Table, origins: Origins): Record<string, string> {
  const wires = entriesAt(table, "wires", origins).map(([sink, source]): [string, string] => {
    if (typeof source === "string") return [sink, source];
    const problem = 'write a wire as "path.of.input" = "path.of.signal", both in quotes';
    throw machineError(origins, `wires.${sink}`, problem);
  });
  return Object.fromEntries(wires);
}

function checkLinkedNames(core: C62xCore, names: string[], origins: Origins): void {
  for (const key of ["codeIn", "dataIn"] as const) {
    const stranger = core[key].find((name) => !names.includes(name));
    if (stranger === undefined) continue;
    const problem = `core.${key} names ${quote(stranger)}, which is no component${suggestion(stranger, names)}`;
    throw new InputError(problem, originOf(origins, `core.${key}`, `components.${stranger}`));
  }
}

function deepFreeze<T>(value: T): T {
  if (typeof value === "object" && value !== null) Object.values(value).forEach(deepFreeze);
  return Object.freeze(value);
}

export interface MachineOptions extends ImportOptions {
  readonly catalogue: Catalogue;
  /** Finds what `extends` names. */
  readonly resolve: MachineResolver;
  /** HP's vex.cfg, to lay over the machine. */
  readonly cfg?: SourceText;
  /** Assignments of the form `key=value`, applied last. */
  readonly overrides?: readonly string[];
  /** Gets lines about settings that are ignored or have no effect. */
  readonly onWarnings?: (text: string) => void;
}

function stack(file: MachineFile, options: MachineOptions): Layers {
  const { clusters, core, cfg, overrides = [], onWarnings } = options;
  if (
    clusters !== undefined &&
    !(Number.isInteger(clusters) && clusters >= 1 && clusters <= MAX_CLUSTERS)
  ) {
    throw new InputError(`a machine has 1 to ${MAX_CLUSTERS} clusters, not ${clusters}`);
  }
  const layers = new Layers(options);
  layers.addFile(file, options.resolve);
  if (core !== undefined && !layers.formats.has(COURSE_CONFIGURATION)) {
    throw new InputError("--core picks a core of a configuration.rvex; name one with -m");
  }
  const present = layers.table.clusters;
  if (clusters !== undefined && clusters !== (Array.isArray(present) ? present.length : present)) {
    layers.addOverride(`clusters=${clusters}`);
  }
  if (cfg) layers.addImported(cfg.name, importVexCfg(cfg, layers.table));
  for (const assignment of overrides) layers.addOverride(assignment);
  if (layers.warnings.length > 0) onWarnings?.(`${layers.warnings.join("\n")}\n`);
  return layers;
}

/** Reads and checks a machine file. It is data: nothing in it can load or run code. */
export function readMachine(file: MachineFile, options: MachineOptions): Machine {
  const { table, origins } = stack(file, options);
  const family = familyOf(table, origins);
  const header = check(table, HEADER_PARAMETERS, {
    path: "",
    origins,
    otherKeys: ["core", "components", "wires", ...family.tables],
    hintFor: (key) => homeOf(key, family),
  });
  const core = family.read(table, origins);
  const components = entriesAt(table, "components", origins);
  if (components.length > MAX_COMPONENTS) {
    throw machineError(origins, "", `a machine can have at most ${MAX_COMPONENTS} components`);
  }
  if (core.family === "c62x")
    checkLinkedNames(
      core,
      components.map(([name]) => name),
      origins,
    );
  return deepFreeze({
    name: printable(header.name ?? file.name.replace(/^.*[/\\]|\.toml$/gi, "")),
    description: printable(header.description),
    core,
    components: Object.fromEntries(
      components.map(([name, value]) => [
        name,
        checkComponent(name, value, options.catalogue, origins),
      ]),
    ),
    wires: checkWires(table, origins),
    origins,
  });
}
