/** The library's locks, which only a program with several contexts or with handlers pays for. */
import { importsOf } from "../binary/imports.js";
import { defines, type ObjectFile } from "../binary/object-file.js";
import type { Instruction } from "./ir/ir.js";
import type { Definition, Module } from "./ir/module.js";
import type { Library } from "./library.js";

/** Those of programs/runtime/system/sharing.h. None has a result. */
const HOOKS = new Set([
  ...["__lock_library", "__unlock_library"],
  ...["__before_main", "__before_exit", "__before_stop"],
]);

/** Whether a file includes `<rvex.h>`, or calls one of its functions even so. */
export function sharesLibrary(objects: readonly ObjectFile[]): boolean {
  const callsOne = (object: ObjectFile): boolean =>
    [...importsOf(object).keys()].some((name) => name.startsWith("rvex_"));
  return objects.some((object) => defines(object, "__includes_rvex_h") || callsOne(object));
}

const callsHook = ({ op, args }: Instruction): boolean =>
  op === "call" && args[0].op === "symbol" && HOOKS.has(args[0].name);

function withoutHooks(definition: Definition): Definition {
  const { name, linkage } = definition;
  const read: Definition["read"] = () => {
    const contents = definition.read();
    for (const block of contents.kind === "function" ? contents.body.blocks : [])
      block.instructions = block.instructions.filter((own) => !callsHook(own));
    return contents;
  };
  return { name, linkage, read };
}

const unsharedModules = new WeakMap<Module, Module>();

function unsharedModule(module: Module): Module {
  const known = unsharedModules.get(module);
  if (known) return known;
  const { name, bigEndian, optional, hooks } = module;
  const definitions = new Map(
    [...module.definitions].map(([key, own]) => [key, withoutHooks(own)]),
  );
  const made = { name, bigEndian, optional, hooks, definitions };
  unsharedModules.set(module, made);
  return made;
}

/** The same library for one context without handlers. */
export function unshared(library: Library): Library {
  return (name) => {
    const module = library(name);
    return module && unsharedModule(module);
  };
}
