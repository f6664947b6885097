/** Compiles the parts of the run-time library that a program needs, and no others. */
import { definesEntry } from "../binary/globals.js";
import { importsOf, type Imports } from "../binary/imports.js";
import { defines, exportsSymbol, GENERIC, type ObjectFile } from "../binary/object-file.js";
import type { Machine } from "../machine/machine.js";
import { InputError, type Location } from "../support/errors.js";
import type { SourceText } from "../support/text.js";
import { BackEnd, targetFor } from "./back-end.js";
import { symbol } from "./ir/ir.js";
import type { Definition, Module } from "./ir/module.js";
import { INTEGER_PRINTF, NO_ARGUMENTS } from "./notes.js";
import { AssemblyFile, type Compiled } from "./output/assembly-file.js";
import type { Target } from "./targets/target.js";

/** Gives the module that defines a global symbol, always as the same object. */
export type Library = (name: string) => Module | undefined;

/** A symbol that is needed, and the symbol of the program that led to it. */
interface Need {
  readonly name: string;
  /** The part of the library that uses it, where it may be a local one. */
  readonly user?: Module;
  readonly cause: readonly [name: string, location: Location];
}

/** In HP's simulator, this leads to the host's function of the name that follows. */
const HOST_PREFIX = "_linux_";

const byName = ([a]: Need["cause"], [b]: Need["cause"]): number => (a < b ? -1 : 1);

function replacementsFor(
  objects: readonly ObjectFile[],
  imports: readonly Imports[],
): Map<string, string> {
  const vouched = ([name]: [string, string]): boolean => {
    const users = objects.filter((_, index) => imports[index].has(name));
    if (imports.some((own) => own.has(HOST_PREFIX + name))) return false;
    return users.length > 0 && users.every((user) => defines(user, INTEGER_PRINTF.symbol));
  };
  const argumentless = objects.some((object) => defines(object, NO_ARGUMENTS.symbol));
  return new Map([
    ...Object.entries(INTEGER_PRINTF.replacements).filter(vouched),
    ...(argumentless ? Object.entries(NO_ARGUMENTS.replacements) : []),
  ]);
}

/** What the library cannot do on a machine is reported where the program asks for it. */
function blaming<T>([name, location]: Need["cause"], action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`in the library's ${name}: ${error.problem}`, location);
  }
}

/** Compiles each definition once, for all the programs that are built for a machine. */
class LibraryBackEnd extends BackEnd {
  readonly #compiled = new Map<Definition, Compiled>();

  compiled(definition: Definition): Compiled {
    const compiled = this.#compiled.get(definition) ?? this.compile(definition.read());
    this.#compiled.set(definition, compiled);
    return compiled;
  }
}

const backEnds = new WeakMap<Target, LibraryBackEnd>();

function backEndFor(machine: Machine, options: { generic: boolean }): LibraryBackEnd {
  const target = targetFor(machine, options);
  const backEnd = backEnds.get(target) ?? new LibraryBackEnd(machine, { ...options, unrolling: 0 });
  backEnds.set(target, backEnd);
  return backEnd;
}

class Collector {
  readonly #files = new Map<string, AssemblyFile>();
  readonly #settled = new Set<string>();

  constructor(
    private readonly backEnd: () => LibraryBackEnd,
    private readonly library: Library,
    private readonly isOwn: (name: string) => boolean,
    private readonly replacements: ReadonlyMap<string, string>,
  ) {}

  collect(causes: readonly Need["cause"][]): SourceText[] {
    const needs = causes.map((cause): Need => ({ name: cause[0], cause }));
    for (const { name, user, cause } of needs) {
      const isLocal = user?.definitions.get(name)?.linkage === "local";
      const key = isLocal ? `${user.name} ${name}` : name;
      if (this.#settled.has(key)) continue;
      this.#settled.add(key);
      if (!isLocal && (this.isOwn(name) || name.startsWith(".L"))) continue;
      const module = isLocal ? user : this.library(name);
      const references = blaming(cause, () => this.#add(name, module));
      for (const reference of references) needs.push({ name: reference, user: module, cause });
    }
    return [...this.#files].map(([name, { text }]) => ({ name, text }));
  }

  /** Gives the symbols that it uses in turn. */
  #add(name: string, module: Module | undefined): string[] {
    const backEnd = this.backEnd();
    const plain = name.startsWith(HOST_PREFIX) ? name.slice(HOST_PREFIX.length) : undefined;
    const hosted = plain && this.library(plain) ? plain : undefined;
    const replacement = this.replacements.get(name) ?? hosted;
    const definition = module?.definitions.get(name);
    const routine = definition ? undefined : backEnd.target.routine(name);
    if (!definition && !routine && !hosted) return [];

    const source = module?.name ?? "runtime";
    const file = this.#files.get(source) ?? new AssemblyFile(source, backEnd.target);
    if (!this.#files.has(source))
      for (const own of module?.optional ?? []) file.declareOptional(own);
    this.#files.set(source, file);
    const global = { name, linkage: "global" } as const;
    if (replacement) file.define(global, { kind: "alias", target: symbol(replacement) });
    else if (definition) file.define(definition, backEnd.compiled(definition));
    else if (routine) file.define(global, backEnd.bundle(routine));
    return file.takeReferences();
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
  const isOwn = (name: string): boolean => objects.some((object) => exportsSymbol(object, name));
  const imports = objects.map(importsOf);
  const main = objects.find((object) => defines(object, "main"))?.symbols.get("main");
  const starts = objects.some(definesEntry);
  const start = main && !starts ? [["_start", main.location] as const] : [];
  const generic = objects.some((object) => defines(object, GENERIC));
  const backEnd = (): LibraryBackEnd => backEndFor(machine, { generic });
  const collector = new Collector(backEnd, library, isOwn, replacementsFor(objects, imports));
  return collector.collect([...start, ...imports.flatMap((own) => [...own].sort(byName))]);
}
