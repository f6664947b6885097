/** Parts the files that give custom operations their meaning from those of the program. */
import { MAX_CUSTOM_RESULTS } from "../isa/vex/custom.js";
import { InputError } from "../support/errors.js";
import { repeat } from "../support/numbers.js";
import { quote } from "../support/text.js";
import { importsOf } from "./imports.js";
import { defines, exportsSymbol, type ObjectFile } from "./object-file.js";

/** By their number of results, the C functions that give custom operations their meaning. */
export const CUSTOM_FUNCTIONS = repeat(MAX_CUSTOM_RESULTS + 1, (results) => `sim_asm_op${results}`);

const isEntry = (object: ObjectFile): boolean =>
  defines(object, "main") || defines(object, "_start");

/** The roots, and all of `others` that they use, directly or not. */
function reach(roots: readonly ObjectFile[], others: readonly ObjectFile[]): Set<ObjectFile> {
  const reached = new Set(roots);
  for (const object of reached) {
    const names = [...importsOf(object).keys()];
    for (const other of others)
      if (names.some((name) => exportsSymbol(other, name))) reached.add(other);
  }
  return reached;
}

/** The program would get a copy of such a variable, which no operation ever changes. */
function refuseSharedVariables(users: readonly ObjectFile[], owners: readonly ObjectFile[]): void {
  for (const [name, location] of users.flatMap((user) => [...importsOf(user)])) {
    for (const owner of owners.filter((own) => exportsSymbol(own, name) && !isEntry(own))) {
      const definition = owner.symbols.get(name)?.definition;
      const section = definition && "section" in definition ? definition.section : "";
      if (/^\.(text|rodata)/.test(section)) continue;
      const problem = `${quote(name)} belongs to the custom operations in ${owner.name}, whose variables the program cannot see; read it with an operation that returns it`;
      throw new InputError(problem, location);
    }
  }
}

/** A file with `sim_asm_op` functions that the program needs as well is in both parts. */
export function partObjects(objects: readonly ObjectFile[]): {
  program: readonly ObjectFile[];
  custom: readonly ObjectFile[];
} {
  const definers = objects.filter((object) =>
    CUSTOM_FUNCTIONS.some((name) => exportsSymbol(object, name)),
  );
  if (definers.length === 0) return { program: objects, custom: [] };
  const helpers = reach(
    definers,
    objects.filter((object) => !isEntry(object)),
  );
  const roots = objects.filter((object) => isEntry(object) || !helpers.has(object));
  const needed = reach(roots.length > 0 ? roots : objects, objects);
  const program = objects.filter((object) => needed.has(object));
  refuseSharedVariables(
    program.filter((object) => !definers.includes(object)),
    definers,
  );
  const custom = objects.filter((object) => definers.includes(object) || !needed.has(object));
  return { program, custom };
}
