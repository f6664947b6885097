/** The order in which a family's tools place sections: what a linker script says. */
import { fixedAddressOf } from "./fixed-sections.js";
import { entryNames, type Globals } from "./globals.js";
import type { Block, CodePlan, DataPlan } from "./layout.js";
import type { Memory } from "./memory-plan.js";
import type { ObjectFile, Section } from "./object-file.js";

export interface Script {
  readonly entries: readonly string[];
  code(objects: readonly ObjectFile[], memories: readonly Memory[]): CodePlan;
  data(globals: Globals): DataPlan;
  /** The symbol for the start of the first memory of data. */
  readonly dataBase?: string;
  /** Further names for symbols of the linker. */
  readonly aliases: Readonly<Record<string, string>>;
  /** The symbols that the guard reads besides the stack's limit. */
  readonly forGuard: readonly string[];
}

export const BSS_BOUNDS = ["__BSS_START", "__BSS_END"] as const;
const FUNCTION_ARRAY = /^\.(init|fini)_array(?:\.(\d{1,9}))?$/;

/** In the order of the files, without constructors, destructors and fixed sections. */
export const sectionsOf = (objects: readonly ObjectFile[], kind: Section["kind"]): Section[] =>
  objects
    .flatMap(({ sections }) => sections)
    .filter((section) => section.kind === kind && !FUNCTION_ARRAY.test(section.name))
    .filter((section) => fixedAddressOf(section) === undefined);

/** `.init_array` and `.fini_array`: by ascending priority, then the parts without one. */
export function functionArrays(objects: readonly ObjectFile[]): Block[] {
  const priority = ({ name }: Section): number => Number(FUNCTION_ARRAY.exec(name)?.at(2) ?? 1e9);
  return ["init", "fini"].map((array) => ({
    parts: objects
      .flatMap(({ sections }) => sections)
      .filter(({ name }) => FUNCTION_ARRAY.exec(name)?.[1] === array)
      .sort((a, b) => priority(a) - priority(b)),
    bounds: [`__${array}_array_start`, `__${array}_array_end`],
  }));
}

function rank({ name, kind }: Section): number {
  if (kind === "code") return name === ".init" ? 0 : name === ".text" ? 1 : 2;
  return name.startsWith(".rodata") ? 0 : 1;
}

const ranked = (sections: Section[]): Section[] => sections.sort((a, b) => rank(a) - rank(b));

/** `.init`, `.text`, other code, constructors and destructors, `.rodata`, data, BSS and commons. */
export const VEX_SCRIPT: Script = {
  entries: entryNames(),
  code: (objects) => ({ objects, sections: [ranked(sectionsOf(objects, "code"))] }),
  data: ({ objects, commons }) => ({
    blocks: [
      ...functionArrays(objects),
      { parts: ranked(sectionsOf(objects, "data")) },
      {
        parts: [...sectionsOf(objects, "bss"), ...commons.values()],
        ...{ align: 4, endAlign: 4, zeroed: true, bounds: BSS_BOUNDS },
      },
    ],
    movable: [],
  }),
  aliases: {},
  forGuard: [],
};
