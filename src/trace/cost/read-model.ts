/** Reads and checks a file of coefficients. */
import * as z from "zod/mini";
import { check, tableAt } from "../../machine/check.js";
import { Layers, type MachineFile, type MachineResolver } from "../../machine/layers.js";
import { entriesAt } from "../../machine/load.js";
import { machineError, type Origins } from "../../machine/machine.js";
import { parameter } from "../../machine/parameters.js";
import { isTable, type Table } from "../../machine/toml.js";
import { suggestion } from "../../support/suggest.js";
import { printable, quote } from "../../support/text.js";
import { KINDS, MIX, type Coefficient, type CostModel, type Mix, type Total } from "./model.js";

const { choice, number, optional, text } = parameter;

/** These keep every product finite. */
const LARGEST = 1e15;
const POWER = number("A power of a variable.", [-4, 4]);

const HEADER = {
  format: choice("The version of this file format.", [1], 1),
  description: text("One line about the model.", ""),
};

const TOTAL = {
  unit: text("The unit of the reports."),
  scale: number("What turns the unit of the coefficients into it.", [1 / LARGEST, LARGEST], 1),
};

const reason = (description: string): z.ZodMiniType<string | undefined> =>
  optional(text(description).check(z.regex(/\S/, { error: "must say something" })));

const FIGURE = {
  source: reason("Where the figure is from."),
  proxy: reason("Why a figure that nobody has measured is what it is."),
};
const valueUpTo = (most: number): z.ZodMiniType<number> =>
  number("The figure, which is given together with its source or proxy.", [0, most]);

/** A new value must not pass for one from the old source. */
const isIndivisible = (table: Table): boolean => "value" in table || "unit" in table;

/** "area", "energy" or "leakage", which a path has behind its kind. */
const quantityOf = (path: string): string => path.split(".").at(2) ?? path;

interface Written extends Coefficient {
  /** The coefficient that `value` is a multiple of. */
  readonly of?: string;
}

class ModelReader {
  readonly #written = new Map<string, Written>();

  constructor(
    private readonly file: Table,
    private readonly origins: Origins,
  ) {}

  read(): CostModel {
    const { file, origins } = this;
    const otherKeys = ["totals", "mix", "leakage", "core", "components"];
    check(file, HEADER, { path: "", origins, otherKeys });
    for (const key of ["totals", "mix", "leakage"]) {
      if (file[key] !== undefined) continue;
      this.#refuse("", `there is no [${key}]; add one, or start with extends = "default"`);
    }
    this.#coefficient(file.leakage, "leakage", []);
    for (const group of ["core", "components"]) {
      for (const [name, kind] of entriesAt(file, group, origins)) this.#kind(kind, group, name);
    }
    const paths = [...this.#written.keys()];
    return {
      totals: { energy: this.#total("energy"), area: this.#total("area") },
      mix: this.#mix(),
      coefficients: Object.fromEntries(paths.map((path) => [path, this.#resolve(path)])),
    };
  }

  #refuse(path: string, problem: string): never {
    throw machineError(this.origins, path, printable(problem));
  }

  /** A table whose keys are all among `known`, if that is given. */
  #table(value: unknown, path: string, known?: readonly string[]): Table {
    const { origins } = this;
    const table = tableAt(value ?? {}, path, origins);
    const hintFor = (): string | undefined => (known?.length ? undefined : `; ${path} takes none`);
    if (known) check(table, {}, { path, origins, otherKeys: known, hintFor });
    return table;
  }

  #total(key: keyof CostModel["totals"]): Total {
    const path = `totals.${key}`;
    const table = this.#table(
      this.#table(this.file.totals, "totals", ["energy", "area"])[key],
      path,
    );
    const { unit, scale } = check(table, TOTAL, { path, origins: this.origins });
    return { unit: printable(unit), scale };
  }

  #mix(): Mix {
    const table = this.#table(this.file.mix, "mix", Object.keys(MIX));
    const shares = Object.entries(MIX).map(([key, most]) => [
      key,
      this.#figure(table[key] ?? {}, `mix.${key}`, most).value,
    ]);
    return Object.fromEntries(shares) as Mix;
  }

  #kind(value: unknown, group: string, name: string): void {
    const path = `${group}.${name}`;
    const kind = KINDS[path];
    if (!kind && group === "core") {
      const names = Object.keys(KINDS).flatMap((known) => /^core\.(.*)/.exec(known)?.[1] ?? []);
      this.#refuse(path, `unknown key ${quote(path)}${suggestion(name, names)}`);
    }
    const { energy, ...others } = this.#table(value, path, ["area", "leakage", "energy"]);
    for (const [key, own] of Object.entries(others)) {
      this.#coefficient(own, `${path}.${key}`, kind?.variables);
    }
    const variables = kind && [...kind.variables, ...(kind.eventVariables ?? [])];
    for (const [event, own] of Object.entries(
      this.#table(energy, `${path}.energy`, kind?.events),
    )) {
      this.#coefficient(own, `${path}.energy.${event}`, variables);
    }
  }

  #figure(
    value: unknown,
    path: string,
    most: number,
    otherKeys: readonly string[] = [],
  ): Omit<Coefficient, "powers"> {
    if (!isTable(value)) {
      this.#refuse(
        path,
        `${path} must be a table, such as { value = 1, source = "our synthesis" }`,
      );
    }
    const parameters = { value: valueUpTo(most), ...FIGURE };
    const figure = check(value, parameters, { path, origins: this.origins, otherKeys });
    const { source, proxy } = figure;
    if ((source === undefined) === (proxy === undefined)) {
      const either = 'source = "where it is from" or proxy = "why it is plausible"';
      this.#refuse(path, `${path} needs either ${either}${source ? ", but not both" : ""}`);
    }
    return { value: figure.value, ...(source === undefined ? { proxy } : { source }) };
  }

  #coefficient(value: unknown, path: string, variables: readonly string[] | undefined): void {
    const figure = this.#figure(value, path, LARGEST, ["of", "powers"]);
    const { origins } = this;
    const { of, powers: given } = value as Table;
    const table = this.#table(given, `${path}.powers`, variables);
    const parameters = Object.fromEntries(Object.keys(table).map((key) => [key, POWER]));
    const powers = check(table, parameters, { path: `${path}.powers`, origins });
    if (of !== undefined && (typeof of !== "string" || figure.proxy === undefined)) {
      const example = '{ value = 2, of = "core.alu.area", proxy = "two adders" }';
      this.#refuse(`${path}.of`, `of names what a proxy is a multiple of, as in ${example}`);
    }
    this.#written.set(path, { ...figure, powers, of });
  }

  #resolve(path: string): Coefficient {
    const { of, ...own } = this.#written.get(path) as Written;
    if (of === undefined) return own;
    const base = this.#written.get(of);
    const at = `${path}.of`;
    if (!base) {
      this.#refuse(
        at,
        `there is no coefficient ${quote(of)}${suggestion(of, this.#written.keys())}`,
      );
    }
    if (base.of !== undefined || Object.keys(base.powers).length > 0) {
      this.#refuse(
        at,
        `${at} must name a plain figure, but ${of} has powers or is a multiple itself`,
      );
    }
    if (quantityOf(of) !== quantityOf(path)) {
      this.#refuse(at, `${path} and ${of} are not the same quantity; name one that is`);
    }
    return { ...own, value: own.value * base.value };
  }
}

export function readCostModel(file: MachineFile, resolve: MachineResolver): CostModel {
  const layers = new Layers({}, { example: "default", isIndivisible });
  layers.addFile(file, resolve);
  return new ModelReader(layers.table, layers.origins).read();
}
