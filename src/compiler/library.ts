/** Compiles the parts of the run-time library that a program needs, and no others. */
import { defines, type ObjectFile } from "../binary/object-file.js";
import type { Machine } from "../machine/machine.js";
import type { SourceText } from "../support/text.js";
import { BackEnd } from "./back-end.js";
import { emitDefinition } from "./compile.js";
import { symbol } from "./ir/ir.js";
import type { Module } from "./ir/module.js";
import { INTEGER_PRINTF, NO_ARGUMENTS } from "./notes.js";
import { AssemblyFile } from "./output/assembly-file.js";

/** Gives the module that defines a global symbol, always as the same object. */
export type Library = (name: string) => Module | undefined;

/** The symbols that an object uses, does not define, and cannot do without. */
function importsOf({ sections, symbols }: ObjectFile): Set<string> {
  const expressions = [
    ...sections.flatMap(({ relocations }) => relocations),
    ...[...symbols.values()].flatMap(({ definition }) =>
      definition && "expression" in definition ? definition : [],
    ),
  ];
  const names = expressions.flatMap(({ expression }) =>
    expression.flatMap((item) => ("symbol" in item ? item.symbol : [])),
  );
  return new Set(
    names.filter((name) => !symbols.get(name)?.definition && symbols.get(name)?.binding !== "weak"),
  );
}

function replacementsFor(
  objects: readonly ObjectFile[],
  imports: readonly Set<string>[],
): Map<string, string> {
  const vouched = ([name]: [string, string]): boolean => {
    const users = objects.filter((_, index) => imports[index].has(name));
    return users.length > 0 && users.every((user) => defines(user, INTEGER_PRINTF.symbol));
  };
  const argumentless = objects.some((object) => defines(object, NO_ARGUMENTS.symbol));
  return new Map([
    ...Object.entries(INTEGER_PRINTF.replacements).filter(vouched),
    ...(argumentless ? Object.entries(NO_ARGUMENTS.replacements) : []),
  ]);
}

class Collector {
  readonly #files = new Map<string, AssemblyFile>();
  readonly #settled = new Set<string>();
  /** Each name with the module that uses it, where it may be a local one. */
  readonly #wanted: [string, Module | undefined][] = [];
  #backEnd: BackEnd | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly library: Library,
    private readonly isOwn: (name: string) => boolean,
    private readonly replacements: ReadonlyMap<string, string>,
  ) {}

  collect(names: readonly string[]): SourceText[] {
    for (const name of names) this.#wanted.push([name, undefined]);
    for (const [name, user] of this.#wanted) {
      const isLocal = user?.definitions.get(name)?.linkage === "local";
      const key = isLocal ? `${user.name} ${name}` : name;
      if (this.#settled.has(key)) continue;
      this.#settled.add(key);
      if (isLocal) this.#add(name, user);
      else if (!this.isOwn(name) && !name.startsWith(".L")) this.#add(name, this.library(name));
    }
    return [...this.#files].map(([name, { text }]) => ({ name, text }));
  }

  #add(name: string, module: Module | undefined): void {
    const backEnd = (this.#backEnd ??= new BackEnd(this.machine));
    const replacement = this.replacements.get(name);
    const definition = module?.definitions.get(name);
    const routine = definition ? undefined : backEnd.target.routine(name);
    if (!definition && !routine) return;

    const source = module?.name ?? "runtime";
    const file = this.#files.get(source) ?? new AssemblyFile(source, backEnd.target);
    if (!this.#files.has(source))
      for (const own of module?.optional ?? []) file.declareOptional(own);
    this.#files.set(source, file);
    if (replacement) file.alias(name, "global", symbol(replacement));
    else if (definition) emitDefinition(file, backEnd, definition, definition.read());
    else if (routine) file.function(backEnd.bundle(routine), "global");
    for (const reference of file.takeReferences()) this.#wanted.push([reference, module]);
  }
}

/**
 * The assembly that completes a program: whatever its objects lack and the library has, and the
 * start-up code if they define `main` but no `_start`. Their own definitions win.
 */
export function libraryPartsFor(
  objects: readonly ObjectFile[],
  machine: Machine,
  library: Library,
): SourceText[] {
  const isOwn = (name: string): boolean =>
    objects.some(
      (object) => defines(object, name) && object.symbols.get(name)?.binding !== "local",
    );
  const has = (name: string): boolean => objects.some((object) => defines(object, name));
  const imports = objects.map(importsOf);
  const start = has("main") && !has("_start") ? ["_start"] : [];
  const collector = new Collector(machine, library, isOwn, replacementsFor(objects, imports));
  return collector.collect([...start, ...imports.flatMap((names) => [...names].sort())]);
}
