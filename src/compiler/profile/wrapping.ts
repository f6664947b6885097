import type { IrFunction } from "../ir/ir.js";
import type { Definition, Module } from "../ir/module.js";

/** A definition that, if it is a function, goes through `change` whenever it is read. */
export const withBody = (
  definition: Definition,
  change: (body: IrFunction) => void,
): Definition => ({
  ...definition,
  read() {
    const contents = definition.read();
    if (contents.kind === "function") change(contents.body);
    return contents;
  },
});

export const withDefinitions = (module: Module, definitions: Module["definitions"]): Module => ({
  ...module,
  definitions,
});
