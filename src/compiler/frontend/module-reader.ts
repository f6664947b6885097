/** Reads the LLVM IR that Clang 21 prints for one C file. */
import { InputError, locating } from "../../support/errors.js";
import type { SourceText } from "../../support/text.js";
import { Builder } from "../ir/builder.js";
import { symbol, type MemoryObject, type SymbolAddress, type Value } from "../ir/ir.js";
import type { Contents, Definition, Hook, Linkage, Module } from "../ir/module.js";
import { blockLabel, Cursor, inlineAssembly, symbolName } from "./cursor.js";
import { FunctionReader, type ModuleScope } from "./function-reader.js";
import { Metadata } from "./metadata.js";
import { OperandReader } from "./operands.js";
import { TypeReader } from "./types.js";
import { InitialiserReader } from "./variables.js";

const NAME = /@(?:"[^"]*"|[-\w.$]+)/;
const GLOBAL = /^(@(?:"[^"]*"|[-\w.$]+)) = (.*?)\b(global|constant|alias|ifunc) /;
const BLOCK_ADDRESS = new RegExp(String.raw`blockaddress\((${NAME.source}), (%[-\w.$]+)\)`, "g");
const HOOK = new RegExp(String.raw`\{ i32 (\d+), ptr (${NAME.source})`, "g");

/** Undefined where the words before a name say that the definition is elsewhere. */
function linkageIn(words: string): Linkage | undefined {
  if (/\b(?:external|extern_weak|available_externally|appending)\b/.test(words)) return undefined;
  if (/\b(?:private|internal)\b/.test(words)) return "local";
  if (/\b(?:weak|linkonce)(?:_odr)?\b/.test(words)) return "weak";
  return /\bcommon\b/.test(words) ? "common" : "global";
}

class ModuleReader implements Module, ModuleScope {
  readonly file: string;
  readonly bigEndian: boolean;
  readonly definitions = new Map<string, Definition>();
  readonly optional = new Set<string>();
  readonly hooks: Hook[] = [];
  readonly labels: ReadonlySet<string>;

  readonly #namedTypes = new Map<string, string>();
  readonly #nodes = new Map<string, string>();
  readonly #twice = new Set<string>();
  readonly #objects = new Map<string, MemoryObject>();
  readonly #aliases = new Map<string, () => SymbolAddress>();
  readonly types = new TypeReader(this.#namedTypes);
  readonly metadata = new Metadata(this.#nodes);

  constructor(
    readonly name: string,
    text: string,
  ) {
    this.file = name;
    this.bigEndian = !text.includes('target datalayout = "e');
    this.labels = new Set(
      [...text.matchAll(BLOCK_ADDRESS)].map(([, owner, block]) => blockLabel(owner, block)),
    );
    const lines = text.split("\n");
    for (let at = 0; at < lines.length; at++) {
      if (!lines[at].startsWith("define ")) this.#line(lines[at]);
      else {
        const end = lines.indexOf("}", at);
        if (end < 0) throw new InputError("Clang's IR ends inside a function", { file: name });
        this.#function(lines.slice(at, end));
        at = end;
      }
    }
  }

  addressOf(name: string): Value {
    return this.#aliases.get(name)?.() ?? symbol(name);
  }

  objectOf(name: string): MemoryObject {
    const address = this.addressOf(name) as SymbolAddress;
    const object = this.#objects.get(address.name) ?? { kind: "global" };
    this.#objects.set(address.name, object);
    return object;
  }

  returnsTwice(group: string): boolean {
    return this.#twice.has(group);
  }

  #line(line: string): void {
    const equals = line.indexOf(" = ");
    if (line.startsWith("!")) this.#nodes.set(line.slice(0, equals), line.slice(equals + 3));
    else if (line.startsWith("@")) this.#global(line);
    else if (line.startsWith("%"))
      this.#namedTypes.set(line.slice(0, equals), line.slice(equals + 8));
    else if (line.startsWith("attributes ") && line.includes(" returns_twice ")) {
      this.#twice.add(line.slice("attributes ".length, equals));
    } else if (/^declare (?:!dbg !\d+ )?extern_weak /.test(line)) {
      this.optional.add(symbolName(NAME.exec(line)?.[0] ?? ""));
    } else if (line.startsWith("module asm ")) {
      throw inlineAssembly();
    }
  }

  #function(lines: readonly string[]): void {
    const found = NAME.exec(lines[0]);
    const linkage = linkageIn(lines[0].slice(0, found?.index));
    if (!found || !linkage) return;
    const name = symbolName(found[0]);
    const read = (): Contents => ({ kind: "function", body: new FunctionReader(this).read(lines) });
    this.definitions.set(name, { name, linkage, read });
  }

  #global(line: string): void {
    const [head = "", token = "", words = "", kind = ""] = GLOBAL.exec(line) ?? [];
    const name = symbolName(token);
    const linkage = linkageIn(words);
    const cursor = (): Cursor => new Cursor(line.slice(head.length));
    if (words.includes("extern_weak")) this.optional.add(name);
    if (kind === "constant") this.#objects.set(name, { kind: "constant" });
    if (name === "llvm.global_ctors" || name === "llvm.global_dtors") {
      const when = name === "llvm.global_ctors" ? "init" : "fini";
      for (const [, priority, hook] of line.matchAll(HOOK)) {
        this.hooks.push({ when, priority: Number(priority), name: symbolName(hook) });
      }
    }
    if (!head || !linkage || line.endsWith('section "llvm.metadata"')) return;
    if (kind === "alias" && linkage !== "weak")
      this.#aliases.set(name, () => this.#aliased(cursor()));
    const read = (): Contents =>
      kind === "alias" || kind === "ifunc"
        ? { kind: "alias", target: this.#aliased(cursor()) }
        : this.#variable(cursor(), { constant: kind === "constant" });
    this.definitions.set(name, { name, linkage, read });
  }

  #operands(): OperandReader {
    return new OperandReader(this.types, new Builder({ file: this.file }), symbol);
  }

  #aliased(cursor: Cursor): SymbolAddress {
    while (!cursor.accept(",")) cursor.skip();
    const target = cursor.peek() === "ptr" ? this.#operands().scalar(cursor) : undefined;
    if (target?.op === "symbol") return target;
    throw new InputError(cursor.unexpected("a symbol").problem, { file: this.file });
  }

  #variable(cursor: Cursor, { constant }: { constant: boolean }): Contents {
    const location = this.metadata.location(cursor.after("!dbg")) ?? { file: this.file };
    return locating(location, () => {
      const type = this.types.read(cursor);
      const initialiser = new InitialiserReader(this.#operands(), this.bigEndian);
      initialiser.read(cursor, type);
      const { contents } = initialiser;
      const align = Number(cursor.after("align") ?? type.align);
      return { kind: "variable", size: type.size, align, constant, contents, location };
    });
  }
}

/** `name` is that of the C file. */
export function readModule({ name, text }: SourceText): Module {
  return new ModuleReader(name, text);
}
