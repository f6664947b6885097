import { GENERIC, type ObjectFile } from "../binary/object-file.js";
import { type Machine } from "../machine/machine.js";
import { InputError, locating } from "../support/errors.js";
import type { SourceText } from "../support/text.js";
import { BundleEmitter } from "./bundle-emitter.js";
import { assembleC62x } from "./c62x/assemble.js";
import { makeGeneric, type Strength } from "./generic/make-generic.js";
import { namingOtherFamily } from "./other-family.js";
import { parseAssembly } from "./parser.js";
import { RvexPacking } from "./rvex-packing.js";
import { VexPacking } from "./vex-packing.js";

export interface AssembleOptions {
  /** Makes every bundle generic. `true` is the strength `split`. */
  readonly generic?: boolean | Strength;
  /** Hears of what `generic` has to repair or assume, and of constants that are cut short. */
  readonly onWarnings?: (text: string) => void;
}

/** Assembles one file, for a machine: VEX in the dialects of GNU and HP, a C62x in those of GNU and TI. */
export function assembleObject(
  source: SourceText,
  machine: Machine,
  { generic = false, onWarnings }: AssembleOptions = {},
): ObjectFile {
  const { name, core } = machine;
  const builtFor = { name, family: core.family };
  if (core.family === "c62x") {
    if (generic) throw new InputError(`generic binaries are for the ρ-VEX, but ${name} is a C62x`);
    const object = namingOtherFamily(source, core.family, () =>
      assembleC62x(source, core, onWarnings),
    );
    return { ...object, builtFor };
  }
  const parsed = namingOtherFamily(source, core.family, () => parseAssembly(source, core));
  const { symbols } = parsed;
  const declared = parsed.statements.find(({ statement }) => statement.kind === "generic");
  // A file that says so has been scheduled as a generic binary already.
  const strength = declared ? "reorder" : generic === true ? "split" : generic;
  const location = declared?.location ?? { file: source.name };
  const statements = strength
    ? locating(location, () => makeGeneric(parsed, machine, { strength, onWarnings }))
    : parsed.statements;
  if (strength) symbols.equate(GENERIC, [{ number: 1n }], location);
  const packing = core.family === "rvex" ? new RvexPacking(core, symbols) : new VexPacking(symbols);
  const emitter = new BundleEmitter(packing, symbols);
  for (const { statement, location } of statements) {
    locating(location, () => emitter.emit(statement, location));
  }
  return { ...emitter.finish(source.name), builtFor };
}
