/** The families of core that a machine file can choose from. */
import { InputError } from "../support/errors.js";
import { C62X_PARAMETERS, type C62xCore } from "./c62x-core.js";
import { check, tableAt } from "./check.js";
import { machineError, originOf, type Core, type Origins } from "./machine.js";
import { parameter, type ParameterTable } from "./parameters.js";
import { completeRvexCore, RVEX_PARAMETERS, type RvexCore } from "./rvex-core.js";
import type { Table } from "./toml.js";
import { readVexCore, VEX_PARAMETERS, VEX_TABLES } from "./vex-keys.js";

export interface Family {
  /** The keys of `[core]`. */
  readonly parameters: ParameterTable;
  /** The other keys at the top level that describe the core. */
  readonly tables: readonly string[];
  read(file: Table, origins: Origins): Core;
}

function readRvexCore(file: Table, origins: Origins): RvexCore {
  const place = { path: "core", origins };
  const written = check(tableAt(file.core, "core", origins), RVEX_PARAMETERS, place);
  return completeRvexCore(written, (keys, problem) => {
    throw new InputError(problem, originOf(origins, ...keys.map((key) => `core.${key}`)));
  });
}

const readC62xCore = (file: Table, origins: Origins): C62xCore =>
  check(tableAt(file.core, "core", origins), C62X_PARAMETERS, { path: "core", origins });

export const FAMILIES: Readonly<Record<Core["family"], Family>> = {
  rvex: { parameters: RVEX_PARAMETERS, tables: [], read: readRvexCore },
  vex: { parameters: VEX_PARAMETERS, tables: VEX_TABLES, read: readVexCore },
  c62x: { parameters: C62X_PARAMETERS, tables: [], read: readC62xCore },
};

const FAMILY = {
  family: parameter.choice("The kind of core.", Object.keys(FAMILIES) as Core["family"][]),
};

export function familyOf(file: Table, origins: Origins): Family {
  if (file.core === undefined) {
    throw machineError(origins, "", 'there is no [core]; add one, or start with extends = "rvex"');
  }
  const { family } = tableAt(file.core, "core", origins);
  return FAMILIES[check({ family }, FAMILY, { path: "core", origins }).family];
}

/** Where a key belongs that was found at the top level of a file of this family. */
export function homeOf(key: string, family: Family): string | undefined {
  if (Object.hasOwn(family.parameters, key)) return "; it belongs under [core]";
  const other = Object.entries(FAMILIES).find(([, { tables }]) => tables.includes(key));
  return other && `; only a core of the family "${other[0]}" has it`;
}
