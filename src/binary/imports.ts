import type { Location } from "../support/errors.js";
import type { ObjectFile } from "./object-file.js";

/** By name, with a place where each is used. */
export type Imports = ReadonlyMap<string, Location>;

/** The symbols that an object uses, does not define, and cannot do without. */
export function importsOf({ sections, symbols }: ObjectFile): Imports {
  const uses = [
    ...sections.flatMap(({ relocations }) => relocations),
    ...[...symbols.values()].flatMap(({ definition, location }) =>
      definition && "expression" in definition ? { ...definition, location } : [],
    ),
  ];
  const imports = new Map<string, Location>();
  for (const { expression, location } of uses) {
    for (const item of expression) {
      if (!("symbol" in item) || imports.has(item.symbol)) continue;
      const own = symbols.get(item.symbol);
      if (!own?.definition && own?.binding !== "weak") imports.set(item.symbol, location);
    }
  }
  return imports;
}
