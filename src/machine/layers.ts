/** Stacks a machine file on those that it extends, and `--set` on top, remembering who set what. */
import { formatLocation, InputError, locating, type Location } from "../support/errors.js";
import { repeat } from "../support/numbers.js";
import { suggestion } from "../support/suggest.js";
import { quote, type SourceText } from "../support/text.js";
import { foreignFormatOf, type Format, type ImportOptions } from "./import/formats.js";
import type { Imported } from "./import/imported.js";
import { OVERRIDE } from "./machine.js";
import { emptyTable, isTable, MAX_TOML_DEPTH, parseToml, type Table } from "./toml.js";
import { MAX_CLUSTERS, VEX_TABLES } from "./vex-keys.js";

export const MAX_EXTENDS = 32;
/** The tables in which `name = false` removes an entry. */
const REMOVABLE = ["components.", "wires."];
/** Of one file. */
const MAX_WARNINGS = 20;

/** Finds the machine file that `reference` names: in the file `from`, or on its own. */
export type MachineResolver = (reference: string, from?: string) => MachineFile;

export interface MachineFile extends SourceText {
  /** Equal for two names of one file. Default: `name`. */
  readonly identity?: string;
  /** That of another tool. Default: what the name or else the text suggests. */
  readonly format?: Format;
}

/** What sets one kind of layered file apart from another. */
export interface Dialect {
  /** A name that `extends` could give. */
  readonly example: string;
  readonly foreignFormatOf?: (file: MachineFile) => Format | undefined;
  /** Whether a later layer replaces this table, rather than add to it. */
  readonly isIndivisible?: (table: Table) => boolean;
}

export class Layers {
  readonly table = emptyTable();
  readonly origins = new Map<string, Location>();
  /** Whole lines, without their ends. */
  readonly warnings: string[] = [];
  /** The formats of other tools that were read. */
  readonly formats = new Set<Format>();

  constructor(
    private readonly options: ImportOptions = {},
    private readonly dialect: Dialect = { example: "rvex", foreignFormatOf },
  ) {}

  /** Adds a file, after all that it extends. */
  addFile(file: MachineFile, resolve: MachineResolver, chain: readonly MachineFile[] = []): void {
    const format = file.format ?? this.dialect.foreignFormatOf?.(file);
    if (format) return this.#addForeign(file, format, resolve);
    const { table, lines } = parseToml(file);
    const locate = (path: string): Location => ({ file: file.name, line: lines.get(path) });
    const { extends: reference, ...own } = table;
    if (reference !== undefined) {
      if (typeof reference !== "string") {
        const problem = `extends must be a name or a path in quotes, such as "${this.dialect.example}"`;
        throw new InputError(problem, locate("extends"));
      }
      const path = [...chain, file];
      const base = locating(locate("extends"), () => findBase(reference, path, resolve));
      this.addFile(base, resolve, path);
    }
    // A machine's name and description are its own.
    delete this.table.name;
    delete this.table.description;
    this.origins.set("", { file: file.name });
    this.#merge(this.table, own, "", locate);
  }

  #addForeign(file: MachineFile, format: Format, resolve: MachineResolver): void {
    this.addFile(resolve(format.base), resolve);
    this.table.description = format.description;
    this.origins.set("", { file: file.name });
    this.formats.add(format);
    this.addImported(file.name, format.read(file, this.options, this.table));
  }

  /** Applies what an importer made of `file`. */
  addImported(file: string, { settings, warnings }: Imported): void {
    for (const { key, value, line } of settings) this.#set(key.split("."), value, { file, line });
    const shown = warnings.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0)).slice(0, MAX_WARNINGS);
    if (shown.length < warnings.length) {
      shown.push({ problem: `and ${warnings.length - shown.length} more` });
    }
    for (const { line, problem } of shown) {
      this.warnings.push(`${formatLocation({ file, line })}: warning: ${problem}`);
    }
  }

  /** Applies `key=value`. The value is TOML, or else taken as text. */
  addOverride(assignment: string): void {
    const location = { file: OVERRIDE + quote(assignment) };
    const match = /^\s*([\w-]+(?:\.[\w-]+)*)\s*=(.+)$/.exec(assignment);
    if (!match) throw new InputError("write key=value, such as core.lanes=4", location);
    const path = this.#fullPath(match[1].split("."), location);
    if (path.length > MAX_TOML_DEPTH) {
      throw new InputError(`nested more than ${MAX_TOML_DEPTH} deep`, location);
    }
    this.#set(path, parseValue(match[2]), location);
  }

  #set(path: string[], value: unknown, location: Location): void {
    const inCluster = path[0] === "clusters" && path.length > 1;
    const base = inCluster ? this.#cluster(path, location) : this.table;
    const outer = path.splice(0, inCluster ? 2 : 0).map((key) => `${key}.`);
    const layer = path.reduceRight((inner, key) => ({ [key]: inner }), value);
    this.#merge(base, layer as Table, outer.join(""), () => location);
  }

  /** The table of the cluster that a path such as `clusters.1.alu` leads through. */
  #cluster([, index, key]: readonly (string | undefined)[], location: Location): Table {
    const { clusters = 1 } = this.table;
    const counted = typeof clusters === "number" && clusters >= 1 && clusters <= MAX_CLUSTERS;
    const list = counted ? repeat(clusters, emptyTable) : clusters;
    const found: unknown = Array.isArray(list) && /^\d+$/.test(index ?? "") && list[Number(index)];
    if (key === undefined || !isTable(found)) {
      const problem = "name one of the machine's clusters and a key, such as clusters.0.alu=2";
      throw new InputError(`${problem}, or set all with cluster.alu=2`, location);
    }
    this.table.clusters = list;
    return found;
  }

  /** Lets `lanes` stand for `core.lanes`, and `dcache.lines` for `components.dcache.lines`. */
  #fullPath(path: string[], location: Location): string[] {
    const components = isTable(this.table.components) ? Object.keys(this.table.components) : [];
    if (path[0] === "wires") return ["wires", path.slice(1).join(".")];
    if (["name", "description", "core", "components"].includes(path[0])) return path;
    if (VEX_TABLES.includes(path[0]) && !components.includes(path[0])) return path;
    if (components.includes(path[0])) return ["components", ...path];
    if (path.length === 1) return ["core", ...path];
    const hint = suggestion(path[0], ["core", "components", "wires", ...VEX_TABLES, ...components]);
    throw new InputError(`unknown key ${quote(path[0])}${hint}`, location);
  }

  #merge(base: Table, layer: Table, prefix: string, locate: (path: string) => Location): void {
    for (const [key, value] of Object.entries(layer)) {
      const path = prefix + key;
      const old = base[key];
      // A component of another type shares no keys with the one that it replaces.
      const merges =
        isTable(old) &&
        isTable(value) &&
        !this.dialect.isIndivisible?.(old) &&
        (prefix !== "components." || (value.type ?? old.type) === old.type);
      if (value === false && old === undefined && REMOVABLE.includes(prefix)) {
        const hint = suggestion(key, Object.keys(base));
        throw new InputError(`there is no ${quote(path)} to remove${hint}`, locate(path));
      }
      if (!merges) {
        this.origins.delete(path);
        this.origins.set(path, locate(path));
      }
      if (isTable(value)) {
        const target = merges ? old : emptyTable();
        base[key] = target;
        this.#merge(target, value, `${path}.`, locate);
      } else if (Array.isArray(value) && value.some(isTable)) {
        const items = emptyTable();
        this.#merge(items, Object.fromEntries(value.entries()), `${path}.`, locate);
        base[key] = Object.values(items);
      } else base[key] = value;
    }
  }
}

function findBase(reference: string, chain: MachineFile[], resolve: MachineResolver): MachineFile {
  const base = resolve(reference, chain.at(-1)?.name);
  const identity = (file: MachineFile): string => file.identity ?? file.name;
  if (chain.some((file) => identity(file) === identity(base))) {
    const circle = [...chain, base].map(({ name }) => name).join(" -> ");
    throw new InputError(`extends goes in a circle: ${circle}`);
  }
  if (chain.length >= MAX_EXTENDS) {
    throw new InputError(`extends goes through more than ${MAX_EXTENDS} files`);
  }
  return base;
}

function parseValue(text: string): unknown {
  try {
    return parseToml({ name: "", text: `value = ${text}` }).table.value;
  } catch {
    return text.trim();
  }
}
