import type { Location } from "../../support/errors.js";
import type { AliasScope, CacheHints, LoopHints } from "../ir/ir.js";
import { textOf } from "./cursor.js";
import { LOOP_HINTS, readHintNode } from "./hint-nodes.js";

/** What pragmas say of a loop. */
export interface LoopNote {
  readonly hints?: LoopHints;
  readonly independent: boolean;
  /** The call through which it came into this function. */
  readonly inlinedAt?: string;
}

/** The `!12 = …` lines of a module, each read when it is first asked for. */
export class Metadata {
  readonly #locations = new Map<string, Location | undefined>();
  readonly #files = new Map<string, string>();
  readonly #types = new Map<string, string>();

  constructor(private readonly nodes: ReadonlyMap<string, string>) {}

  /** Of an instruction, a function or a variable; undefined for code that Clang made up. */
  location(id: string | undefined): Location | undefined {
    if (id === undefined) return undefined;
    if (!this.#locations.has(id)) {
      const described = this.#field(id, "var") ?? id;
      const line = Number(this.#field(described, "line") ?? 0);
      this.#locations.set(id, line > 0 ? { file: this.#fileOf(described), line } : undefined);
    }
    return this.#locations.get(id);
  }

  /** Tells places in the source apart, to the column. */
  position(id: string | undefined): string {
    const { file, line } = this.location(id) ?? {};
    return `${file}:${line}:${this.#field(id ?? "", "column")}`;
  }

  inlinedAt(id: string | undefined): string | undefined {
    return this.#field(id ?? "", "inlinedAt");
  }

  /** Whether a location lies in the innermost block that holds `other`. */
  isInBlockOf(id: string | undefined, other: string): boolean {
    const block = this.#field(other, "scope");
    let scope = this.#field(id ?? "", "scope");
    while (scope !== undefined && scope !== block) scope = this.#field(scope, "scope");
    return scope !== undefined;
  }

  /** Whether a variable is a `restrict` pointer. */
  isRestricted(id: string): boolean {
    for (
      let type = this.#field(this.#field(id, "var") ?? id, "type");
      type;
      type = this.#field(type, "baseType")
    ) {
      const tag = this.#field(type, "tag") ?? "";
      if (!/^DW_TAG_(?:typedef|const_type)$/.test(tag)) return tag === "DW_TAG_restrict_type";
    }
    return false;
  }

  /** Undefined for a loop without pragmas. */
  loop(id: string | undefined): LoopNote | undefined {
    const parts = this.#references(id);
    const starting = (start: string): string | undefined =>
      parts.find((part) => this.#text(part).startsWith(start));
    const node = starting(`!{!"${LOOP_HINTS}"`);
    if (node === undefined) return undefined;
    const { ivdep, ...hints } = readHintNode(this.#text(node));
    return {
      hints: Object.keys(hints).length > 0 ? hints : undefined,
      independent: ivdep !== undefined,
      inlinedAt: this.inlinedAt(starting("!DILocation")),
    };
  }

  cacheHints(id: string | undefined): CacheHints | undefined {
    if (id === undefined) return undefined;
    const { stream, imb, prefetch } = readHintNode(this.#text(id));
    const locality = imb ? "lock" : stream ? "stream" : undefined;
    return { locality, prefetchLines: prefetch };
  }

  /** The accessed type of a `!tbaa` tag, as a path from the root. */
  accessType(id: string | undefined): string | undefined {
    const type = this.#references(id).at(1);
    return type && this.#typePath(type);
  }

  scopes(id: string | undefined): AliasScope[] | undefined {
    if (id === undefined) return undefined;
    return this.#references(id).map((name) => ({ name, domain: this.#references(name)[1] }));
  }

  /** That a branch goes to its first target. */
  probability(id: string | undefined): number | undefined {
    const weights = /"branch_weights".* i32 (\d+), i32 (\d+)\}/.exec(this.#text(id));
    return weights
      ? Number(weights[1]) / (Number(weights[1]) + Number(weights[2]) || 1)
      : undefined;
  }

  #text(id: string | undefined): string {
    return this.nodes.get(id ?? "") ?? "";
  }

  #references(id: string | undefined): string[] {
    return (
      this.#text(id)
        .replace(/"[^"]*"/g, "")
        .match(/!\d+/g) ?? []
    );
  }

  #field(id: string, name: string): string | undefined {
    const text = this.#text(id);
    const at = Math.max(text.indexOf(`(${name}: `), text.indexOf(` ${name}: `));
    return at < 0 ? undefined : /^(?:"[^"]*"|[^,)]*)/.exec(text.slice(at + name.length + 3))?.[0];
  }

  #fileOf(id: string): string {
    const file =
      this.#field(id, "file") ?? this.#field(this.#field(id, "scope") ?? "", "file") ?? "";
    const name = this.#files.get(file) ?? textOf(this.#field(file, "filename") ?? '""');
    this.#files.set(file, name);
    return name;
  }

  #typePath(id: string): string {
    let path = this.#types.get(id);
    if (path === undefined) {
      const parent = this.#references(id).at(0);
      path = `${parent ? this.#typePath(parent) : ""}${id}/`;
      this.#types.set(id, path);
    }
    return path;
  }
}
