/** Records the machine in a section, since the families share a machine number but no encoding. */
import { printable } from "../../support/text.js";
import type { BuiltFor } from "../image.js";
import { packStrings, SectionType, stringAt, type ElfFile, type ElfSection } from "./container.js";

const SECTION = ".vliwsim.machine";

export function packBuiltFor(builtFor: BuiltFor | undefined): ElfSection[] {
  if (!builtFor) return [];
  const { bytes } = packStrings([builtFor.family, builtFor.name]);
  return [{ name: SECTION, type: SectionType.strings, bytes }];
}

export function unpackBuiltFor({ sections }: ElfFile): BuiltFor | undefined {
  const bytes = sections.find(({ name }) => name === SECTION)?.bytes;
  if (!bytes) return undefined;
  const [family, name] = [1, bytes.indexOf(0, 1) + 1].map((at) => printable(stringAt(bytes, at)));
  return { family, name };
}
