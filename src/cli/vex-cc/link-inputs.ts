/** Reads what a linking command names: sources, objects and archives. */
import { join } from "node:path";
import { assembleObject } from "../../assembler/assemble.js";
import { isArchive, readArchive } from "../../binary/archive.js";
import { isElf } from "../../binary/elf/container.js";
import type { ObjectFile } from "../../binary/object-file.js";
import { identityOf, readBytes } from "../../host/files.js";
import type { Machine } from "../../machine/machine.js";
import { InputError, locating } from "../../support/errors.js";
import { printable, quote } from "../../support/text.js";
import { isSource, type Builder } from "./builder.js";
import { isHostObject, sourceOfHostObject } from "./host-objects.js";
import type { Target } from "./machines.js";
import { unpackObject, type Memorandum } from "./objects.js";

const BUILT_IN_LIBRARIES = ["m", "c"];

/** One file's part of the program. */
export interface Unit {
  readonly name: string;
  /** Absent for assembly that can go with any machine. */
  readonly target?: Target;
  readonly kept: Memorandum;
  /** It is linked only if it defines a symbol that is needed. */
  readonly inArchive: boolean;
  /** `machine` counts only for a unit without a target. */
  objectFor(machine: Machine): ObjectFile;
}

function findLibrary(name: string, folders: readonly string[]): string | undefined {
  const found = [".a", ".so"]
    .flatMap((extension) => folders.map((folder) => join(folder, `lib${name}${extension}`)))
    .find((path) => identityOf(path) !== undefined);
  if (found !== undefined || BUILT_IN_LIBRARIES.includes(name)) return found;
  const searched = folders.length > 0 ? ` in ${printable(folders.join(", "))}` : "";
  throw new InputError(`there is no ${quote(`lib${name}.a`)}${searched}; name its folder with -L`);
}

async function sourceUnit(builder: Builder, file: string): Promise<Unit> {
  const { assembly, target, kept } = await builder.translate(file);
  const own = target && assembleObject(assembly, target.machine);
  const objectFor = (machine: Machine): ObjectFile => own ?? assembleObject(assembly, machine);
  return { name: file, target, kept, inArchive: false, objectFor };
}

async function objectUnit(
  builder: Builder,
  bytes: Uint8Array,
  file: string,
  member?: string,
): Promise<Unit> {
  const name = member === undefined ? file : `${file}(${member})`;
  if (isHostObject(bytes)) {
    const source = sourceOfHostObject(bytes, file, member);
    builder.warn(
      `${name}: note: is for the host, so its custom operations come from ${source}, compiled for VEX with the flags of this command\n`,
    );
    return sourceUnit(builder, source);
  }
  if (!isElf(bytes)) {
    const kinds = "C (.c .i), assembly (.s), an object or an archive";
    throw new InputError(`unknown kind of file; give ${kinds}`, { file: name });
  }
  const { object, kept } = unpackObject(name, bytes);
  const machine =
    kept.machine === undefined ? undefined : builder.machines.saved({ name, text: kept.machine });
  const target = machine && { machine, chosen: kept.chosen ?? false };
  return { name, target, kept, inArchive: member !== undefined, objectFor: () => object };
}

export async function readUnits(builder: Builder): Promise<Unit[]> {
  const { inputs, libraryFolders } = builder.request;
  const units: Unit[] = [];
  for (const input of inputs) {
    const file = "file" in input ? input.file : findLibrary(input.library, libraryFolders);
    if (file === undefined) continue;
    if (isSource(file)) {
      units.push(await sourceUnit(builder, file));
      continue;
    }
    const bytes = readBytes(file);
    const members = isArchive(bytes) ? locating({ file }, () => readArchive(bytes)) : undefined;
    for (const member of members ?? [{ name: undefined, bytes }]) {
      units.push(await objectUnit(builder, member.bytes, file, member.name));
    }
  }
  return units;
}
