import { InputError, type Location } from "../support/errors.js";
import type { Endian } from "../support/numbers.js";
import type { C62xCore } from "./c62x-core.js";
import type { RvexCore } from "./rvex-core.js";
import type { VexCore } from "./vex-core.js";

/** The version of the machine file format that this release writes, and the newest it reads. */
export const MACHINE_FORMAT = 1;

/** The families that share VEX's instruction set. */
export type VexIsaCore = RvexCore | VexCore;
export type Core = VexIsaCore | C62xCore;

/** For a tool that knows only VEX. */
export function vexIsa(core: Core): VexIsaCore {
  if (core.family !== "c62x") return core;
  throw new InputError("this needs a machine of the family vex or rvex, but that is a C62x");
}

/** The byte order that programs are built in. */
export const endianOf = (core: Core): Endian => (core.family === "c62x" ? core.endian : "big");

export interface ComponentSettings {
  readonly type: string;
  readonly [key: string]: unknown;
}

/** Where each key was set, by its dotted path. Later settings come later. */
export type Origins = ReadonlyMap<string, Location>;

/** A checked, immutable machine: what drives the assembler and the hardware alike. */
export interface Machine {
  readonly name: string;
  readonly description: string;
  readonly core: Core;
  readonly components: Readonly<Record<string, ComponentSettings>>;
  /** Extra connections: for the path of an input, the path of the signal that drives it. */
  readonly wires: Readonly<Record<string, string>>;
  readonly origins: Origins;
}

/** Where the latest of `keys` was set or, if none was, the table around the first. */
export function originOf(origins: Origins, ...keys: string[]): Location | undefined {
  const latest = [...origins].findLast(([key]) => keys.includes(key));
  if (latest || keys[0] === "") return latest?.[1];
  return originOf(origins, keys[0].slice(0, Math.max(0, keys[0].lastIndexOf("."))));
}

/** What stands in place of a file's name in the origin of an override. */
export const OVERRIDE = "--set ";

/** The overrides that are in effect, as they were given. */
export function overridesOf({ origins }: Machine): string[] {
  const files = new Set([...origins.values()].map(({ file }) => file));
  return [...files].filter((file) => file.startsWith(OVERRIDE));
}

/** An error that points at the line which set `key`. */
export function machineError(origins: Origins, key: string, problem: string): InputError {
  return new InputError(problem, originOf(origins, key));
}

export interface NamedMemory {
  readonly name: string;
  readonly base: number;
  readonly size: number;
}

/** In the order of their addresses. */
export function memoriesOf({ components }: Machine): NamedMemory[] {
  return Object.entries(components)
    .filter(([, { type }]) => type === "memory" || type === "banked-memory")
    .map(([name, { base, size }]) => ({ name, base: base as number, size: size as number }))
    .sort((a, b) => a.base - b.base);
}

/** The memory that has an address, or would have to grow to reach it. */
export const memoryBelow = (machine: Machine, address: number): NamedMemory =>
  memoriesOf(machine).findLast(({ base }) => base <= address) ?? mainMemory(machine);

/** The memory at the lowest address, which programs for VEX are linked for. */
export const mainMemory = (machine: Machine): NamedMemory =>
  memoriesOf(machine).at(0) ?? { name: "memory", base: 0, size: 0 };
