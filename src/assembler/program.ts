import { partObjects } from "../binary/custom-files.js";
import { CUSTOM_MEMORY, labelsIn, type Image } from "../binary/image.js";
import { linkObjects, type LinkOptions } from "../binary/linker.js";
import type { MemoryPlan } from "../binary/memory-fit.js";
import { defines, type ObjectFile } from "../binary/object-file.js";
import { mainMemory, type ComponentSettings, type Machine } from "../machine/machine.js";
import type { SourceText } from "../support/text.js";
import { assembleObject } from "./assemble.js";

/** The `sim_asm_op` functions are linked apart from the program. */
export type Part = "program" | "custom";

export interface ProgramOptions extends Pick<LinkOptions, "onUndefined"> {
  /** Gives the sources of what the objects lack: start-up code and parts of a library. */
  readonly complete?: (objects: readonly ObjectFile[], part: Part) => readonly SourceText[];
  /** The size of the stack. Default: half of the free memory, and at most 8 MiB. */
  readonly stackBytes?: number;
  /** That of each context but 0, in addition. Default: a share of the lower half of that stack. */
  readonly contextStackBytes?: number;
}

function memoryPlan(
  machine: Machine,
  { stackBytes, contextStackBytes }: ProgramOptions,
): MemoryPlan {
  const main = mainMemory(machine);
  const memories = Object.values(machine.components).filter(({ type }) => type === "memory");
  const total = memories.reduce((sum, { size }) => sum + (size as number), 0);
  // A plugin's memory has a size that we cannot know.
  const elsewhere = memories.length > 0 ? total - main.size : Infinity;
  const contexts = machine.core.family === "rvex" ? machine.core.contexts : 1;
  return { ...main, elsewhere, stackBytes, contexts, contextStackBytes };
}

/** Where start-up code and the run-time library find the machine's devices; 0 for none. */
function deviceSymbols({ components }: Machine): Record<string, number> {
  const first = (type: string): ComponentSettings | undefined =>
    Object.values(components).find((own) => own.type === type);
  return {
    __HOST: (first("host")?.base as number | undefined) ?? 0,
    __CONSOLE: (first("uart")?.bases as readonly number[] | undefined)?.at(0) ?? 0,
  };
}

/** Lets the start-up code find a `main` that the program did not declare global. */
function exportingMain(objects: readonly ObjectFile[]): readonly ObjectFile[] {
  const owners = objects.filter((object) => defines(object, "main"));
  const main = owners.at(0)?.symbols.get("main");
  if (owners.length > 1 || main?.binding !== "local") return objects;
  const symbols = new Map(owners[0].symbols).set("main", { ...main, binding: "global" });
  return objects.map((object) => (object === owners[0] ? { ...object, symbols } : object));
}

function isFromC({ sections }: ObjectFile): boolean {
  return sections.some(({ lines }) => [...lines].some(([, { file }]) => /\.c$/i.test(file)));
}

/** The objects, and the parts of the library that they need. */
function completed(
  objects: readonly ObjectFile[],
  machine: Machine,
  sources: readonly SourceText[] = [],
): { all: readonly ObjectFile[]; added: readonly ObjectFile[] } {
  const added = sources.map((source) => assembleObject(source, machine));
  return { all: added.length > 0 ? [...exportingMain(objects), ...added] : objects, added };
}

/** Apart from the program, so that its addresses, and with them its cache misses, stay as they are. */
function linkCustomCode(
  objects: readonly ObjectFile[],
  program: Image,
  machine: Machine,
  { complete, onUndefined }: ProgramOptions,
): Image {
  const { base, size, host } = CUSTOM_MEMORY;
  const globals = labelsIn(program).filter(({ global }) => global);
  return linkObjects(completed(objects, machine, complete?.(objects, "custom")).all, {
    memory: { name: "custom", base, size, elsewhere: 0, contexts: 1 },
    provided: {
      ...Object.fromEntries(globals.map(({ name, address }) => [name, address])),
      ...{ __HOST: host, __CONSOLE: 0 },
    },
    onUndefined,
  });
}

/** Assembles sources, and links them with each other and with any objects among them. */
export function assemble(
  inputs: readonly (SourceText | ObjectFile)[],
  machine: Machine,
  options: ProgramOptions = {},
): Image {
  const { complete, onUndefined } = options;
  const { name, core } = machine;
  const objects = inputs.map((input) => ("text" in input ? assembleObject(input, machine) : input));
  const { program, custom } =
    core.family === "vex" ? partObjects(objects) : { program: objects, custom: [] };
  const { all, added } = completed(program, machine, complete?.(program, "program"));
  const image = linkObjects(all, {
    memory: memoryPlan(machine, options),
    provided: deviceSymbols(machine),
    // Hand-written code, or start-up code of the user's own, may do as it likes with $r0.1.
    guarded: added.some((object) => defines(object, "_start")) && program.some(isFromC),
    onUndefined,
  });
  return {
    ...image,
    builtFor: { name, family: core.family },
    ...(custom.length > 0 && { customCode: linkCustomCode(custom, image, machine, options) }),
  };
}
