/** The objects of `vex-cc`. They remember their flags, which makefiles often leave out when they link. */
import * as z from "zod/mini";
import { FileType, parseElf, SectionType } from "../../binary/elf/container.js";
import { objectFromElf, writeObject } from "../../binary/elf/relocatable.js";
import type { ObjectFile } from "../../binary/object-file.js";
import { InputError, locating } from "../../support/errors.js";
import { decodeOutput } from "../../support/text.js";

const SECTION = ".vliwsim.flags";

const MEMORANDUM = z.object({
  /** A whole machine file. */
  machine: z.optional(z.string()),
  chosen: z.optional(z.boolean()),
  flatProfile: z.optional(z.boolean()),
  /** What it takes to compile C again, for the machine of the program that it is linked into. */
  source: z.optional(
    z.object({
      name: z.string(),
      ir: z.string(),
      optimisation: z.literal([0, 1, 2, 3]),
      unrolling: z.optional(z.literal([0, 1, 2, 3, 4])),
      prefetch: z.boolean(),
      autoInline: z.boolean(),
      instrument: z.boolean(),
    }),
  ),
});

export type Memorandum = z.output<typeof MEMORANDUM>;

export interface KeptObject {
  readonly object: ObjectFile;
  readonly kept: Memorandum;
}

export function packObject({ object, kept }: KeptObject): Uint8Array {
  const bytes = new TextEncoder().encode(JSON.stringify(kept));
  return writeObject(object, [{ name: SECTION, type: SectionType.bytes, bytes }]);
}

function parseMemorandum(bytes: Uint8Array): Memorandum {
  try {
    return MEMORANDUM.parse(JSON.parse(decodeOutput(bytes)));
  } catch {
    throw new InputError("damaged object file: its flags make no sense; rebuild it");
  }
}

/** One of `vliwsim cc` remembers nothing. */
export function unpackObject(name: string, bytes: Uint8Array): KeptObject {
  return locating({ file: name }, () => {
    const elf = parseElf(bytes);
    if (elf.type !== FileType.relocatable)
      throw new InputError("is linked already; give its objects");
    const object = objectFromElf(name, elf);
    const { builtFor } = object;
    if (builtFor && builtFor.family !== "vex") {
      const core = builtFor.family === "rvex" ? "a ρ-VEX" : "a C62x";
      throw new InputError(`was built for ${builtFor.name}, ${core}; build it with vex-cc`);
    }
    const section = elf.sections.find((own) => own.name === SECTION);
    return { object, kept: section ? parseMemorandum(section.bytes) : {} };
  });
}
