/**
 * Clang acts on `restrict` only for parameters, but HP's users put it on local and global pointers
 * too. This gives those the alias scopes that inlining gives a parameter, in IR that is not optimised
 * yet. It is wary: only a pointer that is set once counts, and never against one that it may be a copy of.
 */
import { MetadataTable } from "./metadata-table.js";

const DECLARE = "@llvm.experimental.noalias.scope.decl";
/** The work and the lists grow with its square. */
const MAX_POINTERS = 64;

const FUNCTION = /^define .*\{\n[^]*?\n\}$/gm;
const GLOBAL = /^(@[\w.$]+) = .*, !dbg (!\d+)$/gm;
const VARIABLE = /^ +#dbg_declare\(ptr (%\d+), (!\d+),/;
const LOAD = /^ +(%\d+) = load (\S+), ptr ([%@][\w.$]+),/;
const STORE = /^ +store (\S+) (.+), ptr ([%@][\w.$]+),/;
const DERIVED = /^ +(%\d+) = (?:getelementptr|select|phi|ptrtoint|inttoptr|add|sub|and)\b(.*)/;
const CALL = /^ +(?:%\d+ = )?call (?!.*@llvm\.)/m;
const NAMES = /[%@][\w.$]+/g;

const locationOf = (line: string): string | undefined => /, !dbg (!\d+)/.exec(line)?.[1];

/** The variables whose pointers flow into each other. A global's name means the same in all functions. */
class Copies {
  readonly #parents = new Map<string, string>();

  join(a: string, b: string): void {
    if (!this.together(a, b)) this.#parents.set(this.#root(a), this.#root(b));
  }

  together(a: string, b: string): boolean {
    return this.#root(a) === this.#root(b);
  }

  #root(name: string): string {
    let root = name;
    for (let parent; (parent = this.#parents.get(root)) !== undefined;) root = parent;
    if (root !== name) this.#parents.set(name, root);
    return root;
  }
}

/** What one function does with its pointer variables. Numbers are places in `lines`. */
class Uses {
  readonly lines: string[];
  /** For each restricted variable, the stores that do more than step it. */
  readonly settings = new Map<string, number[]>();
  /** The loads and stores through one variable. */
  readonly accesses: { readonly at: number; readonly through: string }[] = [];
  /** For each value, the variables that it was read from or points into. */
  readonly #sources = new Map<string, readonly string[]>();
  /** For each address, the variable that it is an offset from. */
  readonly #bases = new Map<string, string>();

  constructor(
    text: string,
    private readonly number: number,
    private readonly table: MetadataTable,
    private readonly module: { copies: Copies; globals: ReadonlySet<string> },
  ) {
    this.lines = text.split("\n");
    for (const line of this.lines) {
      const [, local = "", variable] = VARIABLE.exec(line) ?? [];
      if (local && table.metadata.isRestricted(variable)) this.settings.set(this.#key(local), []);
    }
    // A callee may set a global, and be inlined later.
    const named = CALL.test(text) ? [] : text.match(/@[\w.$]+/g);
    for (const name of new Set(named)) if (module.globals.has(name)) this.settings.set(name, []);
    this.lines.forEach((line, at) => this.#read(line, at));
  }

  #key(name: string): string {
    return name.startsWith("@") ? name : `${this.number}${name}`;
  }

  #sourcesIn(text: string): string[] {
    const names = (text.match(NAMES) ?? []).filter((name) => !/^%\D/.test(name));
    return [...new Set(names.flatMap((name) => this.#sources.get(name) ?? this.#key(name)))];
  }

  #isVariable(address: string): boolean {
    return !this.#sources.has(address);
  }

  #read(line: string, at: number): void {
    const [load, store, derived] = [LOAD.exec(line), STORE.exec(line), DERIVED.exec(line)];
    const address = (load ?? store)?.[3] ?? "";
    const through = this.#bases.get(address);
    if (through !== undefined) this.accesses.push({ at, through });
    if (load) {
      const isPointer = load[2] === "ptr" && this.#isVariable(address);
      this.#sources.set(load[1], isPointer ? [this.#key(address)] : []);
      if (isPointer) this.#bases.set(load[1], this.#key(address));
    } else if (derived) {
      this.#sources.set(derived[1], this.#sourcesIn(derived[2]));
      const base =
        line.includes("getelementptr") && this.#bases.get(/, ptr (%\d+)/.exec(line)?.[1] ?? "");
      if (base) this.#bases.set(derived[1], base);
    } else if (store?.[1] === "ptr" && this.#isVariable(address)) {
      const variable = this.#key(address);
      for (const source of this.#sourcesIn(store[2])) this.module.copies.join(variable, source);
      if (this.#bases.get(store[2]) !== variable) this.settings.get(variable)?.push(at);
    }
    if (load || /#dbg_|@llvm\.lifetime| = alloca /.test(line)) return;
    // Whatever has a variable's own address can set it unseen.
    for (const name of (store?.[2] ?? line).match(NAMES) ?? [])
      this.settings.delete(this.#key(name));
  }

  /** Returns whether it found any two pointers to tell apart. */
  addScopes(): boolean {
    const { lines, table } = this;
    const entry = lines.findIndex((line, at) => at > 0 && !line.includes(" = alloca "));
    const pointers = [...this.settings]
      .filter(([name, stores]) => stores.length === (name.startsWith("@") ? 0 : 1))
      .map(([name, stores]) => ({ name, from: stores.at(0) ?? entry }))
      .sort((a, b) => a.from - b.from)
      .slice(0, MAX_POINTERS);
    const domain = table.addDistinct();
    const [scopes, avoids] = [new Map<number, string>(), new Map<number, string[]>()];
    const declarations = new Map<number, string>();
    pointers.forEach(({ name, from }, rank) => {
      // A parameter is stored without a line, and holds for the whole function, as a global does.
      const block = name.startsWith("@") ? undefined : locationOf(lines[from]);
      const inside = this.accesses.filter(
        ({ at }) =>
          at >= from && (!block || table.metadata.isInBlockOf(locationOf(lines[at]), block)),
      );
      const older = pointers
        .slice(0, rank)
        .filter((own) => !this.module.copies.together(own.name, name));
      const others = inside.filter(({ through }) => older.some((own) => own.name === through));
      if (others.length === 0) return;
      const scope = table.addDistinct(domain);
      const list = table.add(`!{${scope}}`);
      declarations.set(
        from,
        `${declarations.get(from) ?? ""}  call void ${DECLARE}(metadata ${list})\n`,
      );
      for (const { at, through } of inside) if (through === name) scopes.set(at, list);
      for (const { at } of others) avoids.set(at, [...(avoids.get(at) ?? []), scope]);
    });
    for (const [at, list] of scopes) lines[at] += `, !alias.scope ${list}`;
    for (const [at, all] of avoids) lines[at] += `, !noalias ${table.add(`!{${all.join(", ")}}`)}`;
    for (const [at, calls] of declarations) lines[at] = calls + lines[at];
    return declarations.size > 0;
  }
}

/** Undefined if there is nothing to add. */
export function withRestrictScopes(ir: string): string | undefined {
  const table = new MetadataTable(ir);
  const restricted = [...ir.matchAll(GLOBAL)].filter(([, , id]) => table.metadata.isRestricted(id));
  const module = { copies: new Copies(), globals: new Set(restricted.map(([, name]) => name)) };
  const functions = [...ir.matchAll(FUNCTION)].map(
    ([text], at) => new Uses(text, at, table, module),
  );
  if (functions.filter((own) => own.addScopes()).length === 0) return undefined;
  let next = 0;
  const changed = ir.replace(FUNCTION, () => functions[next++].lines.join("\n"));
  return `${changed}${table.additions}declare void ${DECLARE}(metadata)\n`;
}
