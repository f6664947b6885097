/** Reads a sweep file. What its keys of `vary` mean, and whether its files exist, is left to the host. */
import { check, tableAt } from "../../machine/check.js";
import { machineError, originOf, type Origins } from "../../machine/machine.js";
import { parameter } from "../../machine/parameters.js";
import { isTable, parseToml, type Table } from "../../machine/toml.js";
import { locating, type Location } from "../../support/errors.js";
import { grouped, printable, quote, type SourceText } from "../../support/text.js";
import { measureNamed, parseFactors, type Objective } from "./objective.js";
import type { Settings } from "./results.js";
import { readSpace } from "./space-reader.js";
import type { Choice, Space } from "./space.js";
import { entriesOf, settingOf } from "./values.js";

const SWEEP_FORMAT = 1;
export const MAX_POINTS = 50_000;
/** A timer cannot wait much longer. */
export const MAX_TIMEOUT = 2_000_000;

const { optional } = parameter;

const HEADER = {
  format: parameter.choice("The version of this file format.", [SWEEP_FORMAT], SWEEP_FORMAT),
  title: optional(parameter.text("The heading of the report.")),
  maxCycles: parameter.integer("The most that a point may run.", [1, 2 ** 53 - 1], 1e9),
  timeout: parameter.integer("The seconds that a point may take.", [1, MAX_TIMEOUT], 600),
  costs: optional(parameter.text("The model of energy and area: a name, or a path.")),
};
const TABLES = ["programs", "fixed", "vary", "link", "exclude", "baseline", "search"];

const PROGRAM = {
  name: optional(parameter.text("Its name in the results.")),
  files: parameter.texts('Name its sources, as in files = ["main.c"].'),
  args: parameter.texts("Its arguments.", []),
  stdin: optional(parameter.text("The file that is its standard input.")),
  defines: parameter.texts("Macros, each as NAME or NAME=VALUE.", []),
  include: parameter.texts("Folders with headers.", []),
  dir: optional(parameter.text("The folder whose files it may open.")),
  compare: parameter.flag("Whether its output must be the same at every point.", true),
};

const SEARCH = {
  objective: parameter.text("The product of measures to minimise.", "cycles"),
  budget: parameter.integer("Say how many variants to run, as in budget = 100.", [1, MAX_POINTS]),
  seed: parameter.integer("The seed of the search.", [0, 2 ** 53 - 1], 1),
  batch: parameter.integer("Variants that run between two decisions.", [1, 4096], 8),
};

export interface Program {
  readonly name: string;
  /** All paths are from the folder of the sweep file. */
  readonly files: readonly string[];
  readonly args: readonly string[];
  readonly stdin?: string;
  readonly defines: readonly string[];
  readonly include: readonly string[];
  readonly dir?: string;
  readonly compare: boolean;
}

export interface SearchPlan {
  readonly objective: Objective;
  readonly budget: number;
  readonly seed: number;
  readonly batch: number;
}

export interface Sweep {
  readonly title: string;
  readonly maxCycles: number;
  readonly timeout: number;
  readonly costs?: string;
  readonly programs: readonly Program[];
  /** What all variants share. */
  readonly fixed: Settings;
  readonly space: Space;
  readonly baseline: Choice;
  readonly search?: SearchPlan;
  /** Where a dotted path of the file is or, failing that, the table around it. */
  readonly locate: (path: string) => Location;
}

function readProgram(item: unknown, path: string, origins: Origins): Program {
  if (typeof item !== "string" && !isTable(item)) {
    const problem = 'a program is a file in quotes, or a table such as { files = ["a.c", "b.c"] }';
    throw machineError(origins, path, problem);
  }
  const table = typeof item === "string" ? { files: item } : item;
  const files = typeof table.files === "string" ? [table.files] : table.files;
  const program = check({ ...table, files }, PROGRAM, { path, origins });
  if (program.files.length === 0) throw machineError(origins, path, "this program has no files");
  return { ...program, name: program.name ?? program.files[0] };
}

function readPrograms(programs: unknown, origins: Origins): Program[] {
  const items = programs === undefined ? [] : [programs].flat();
  if (items.length === 0) {
    const example = 'programs = ["fir.c"], above the first [table]';
    throw machineError(origins, "programs", `name at least one program, as in ${example}`);
  }
  const names = new Set<string>();
  return items.map((item, index) => {
    const path = `programs.${index}`;
    const program = readProgram(item, path, origins);
    if (names.add(program.name).size > index) return program;
    const problem = `two programs are called ${quote(program.name)}; remove one, or give it a name`;
    throw machineError(origins, path, problem);
  });
}

function readFixed(table: Table, { keys }: Space, origins: Origins): Settings {
  const entries = [...entriesOf(table, "fixed", origins)];
  const twice = entries.find(([key]) => keys.includes(key))?.[0];
  if (twice === undefined)
    return Object.fromEntries(entries.map(([key, value]) => [key, settingOf(value)]));
  throw machineError(origins, `fixed.${twice}`, `${quote(twice)} is in [vary] too; remove one`);
}

function readSearch(table: Table, origins: Origins, locate: Sweep["locate"]): SearchPlan {
  const place = { path: "search", origins, otherKeys: ["limits"] };
  const { objective: text, ...plan } = check(table, SEARCH, place);
  const factors = locating(locate("search.objective"), () => parseFactors(text));
  const limits = new Map<string, number>();
  for (const [key, most] of Object.entries(tableAt(table.limits ?? {}, "search.limits", origins))) {
    const path = `search.limits.${key}`;
    const measure = locating(locate(path), () => measureNamed(key));
    if (typeof most === "number" && most > 0) limits.set(measure, most);
    else throw machineError(origins, path, `${path} must be a number above 0`);
  }
  return { ...plan, objective: { text, factors, limits } };
}

function requireFewPoints({ space, search, programs }: Sweep, origins: Origins): void {
  const points = Math.min(space.size, search?.budget ?? Infinity) * programs.length;
  if (points <= MAX_POINTS) return;
  const count = Number.isSafeInteger(points) ? grouped(points) : points.toPrecision(2);
  const remedy = search ? "lower the budget" : "vary less, link keys, or add a [search]";
  const problem = `this makes ${count} points, more than the limit of ${grouped(MAX_POINTS)}; ${remedy}`;
  throw machineError(origins, search ? "search.budget" : "vary", problem);
}

export function parseSweep(source: SourceText): Sweep {
  const { table, lines } = parseToml(source);
  const file = source.name;
  const origins: Origins = new Map<string, Location>([
    ["", { file, line: 1 }],
    ...[...lines].map(([path, line]) => [path, { file, line }] as const),
  ]);
  const locate = (path: string): Location => originOf(origins, path) ?? { file };
  const header = check(table, HEADER, { path: "", origins, otherKeys: TABLES });
  const stray = [...Object.keys(HEADER), ...TABLES].find((key) => lines.has(`vary.${key}`));
  if (stray) {
    throw machineError(origins, `vary.${stray}`, `${stray} belongs above the first [table]`);
  }
  const programs = readPrograms(table.programs, origins);
  const names = programs.map(({ name }) => name);
  const { space, baseline } = readSpace(table, names, origins);
  const sweep = {
    ...{ ...header, programs, space, baseline, locate },
    title: header.title ?? printable(file.replace(/^.*[/\\]|\.toml$/gi, "")),
    fixed: readFixed(tableAt(table.fixed ?? {}, "fixed", origins), space, origins),
    search:
      table.search === undefined
        ? undefined
        : readSearch(tableAt(table.search, "search", origins), origins, locate),
  };
  if (sweep.search && space.excludesPrograms) {
    const problem = "a search compares variants on all programs, so no exclusion can name one";
    throw machineError(origins, "exclude", problem);
  }
  requireFewPoints(sweep, origins);
  return sweep;
}
