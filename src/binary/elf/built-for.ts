/** Records the machine in a section, since VEX's families share a machine number but no encoding. */
import type { Endian } from "../../support/numbers.js";
import { printable } from "../../support/text.js";
import type { BuiltFor } from "../image.js";
import { packAttributes, refuseLaterIsa } from "./c62x.js";
import {
  ElfMachine,
  packStrings,
  SectionType,
  stringAt,
  type ElfFile,
  type ElfSection,
  type Processor,
} from "./container.js";

const SECTION = ".vliwsim.machine";

/** What an image and an object both know of their machine. */
export interface Target {
  readonly builtFor?: BuiltFor;
  readonly endian?: Endian;
}

export const processorOf = ({ builtFor, endian = "big" }: Target): Processor =>
  builtFor?.family === "c62x"
    ? { machine: ElfMachine.c6000, endian }
    : { machine: ElfMachine.rvex, endian: "big" };

export function packTarget(target: Target): ElfSection[] {
  if (!target.builtFor) return [];
  const { bytes } = packStrings([target.builtFor.family, target.builtFor.name]);
  const { machine, endian } = processorOf(target);
  const attributes = machine === ElfMachine.c6000 ? [packAttributes(endian)] : [];
  return [{ name: SECTION, type: SectionType.strings, bytes }, ...attributes];
}

function unpackBuiltFor({ sections }: ElfFile): BuiltFor | undefined {
  const bytes = sections.find(({ name }) => name === SECTION)?.bytes;
  if (!bytes) return undefined;
  const [family, name] = [1, bytes.indexOf(0, 1) + 1].map((at) => printable(stringAt(bytes, at)));
  return { family, name };
}

export function unpackTarget(file: ElfFile): Target {
  const builtFor = unpackBuiltFor(file);
  if (file.machine !== ElfMachine.c6000) return { builtFor };
  refuseLaterIsa(file);
  return { builtFor: { family: "c62x", name: builtFor?.name ?? "c6201" }, endian: file.endian };
}
