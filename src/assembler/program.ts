import { c62xScript } from "../binary/c62x/script.js";
import { partObjects } from "../binary/custom-files.js";
import { definesEntry } from "../binary/globals.js";
import { CUSTOM_MEMORY, labelsIn, type Image } from "../binary/image.js";
import { linkObjects, type LinkOptions } from "../binary/linker.js";
import type { Memory, MemoryPlan } from "../binary/memory-plan.js";
import { defines, isFromC, NEEDS_DEEP_STACK, type ObjectFile } from "../binary/object-file.js";
import { VEX_SCRIPT } from "../binary/script.js";
import {
  endianOf,
  machineError,
  mainMemory,
  type ComponentSettings,
  type Machine,
} from "../machine/machine.js";
import { InputError } from "../support/errors.js";
import type { Endian } from "../support/numbers.js";
import { quote, type SourceText } from "../support/text.js";
import { assembleObject } from "./assemble.js";

/** The `sim_asm_op` functions are linked apart from the program. */
export type Part = "program" | "custom";

export interface ProgramOptions extends Pick<LinkOptions, "onUndefined" | "onSpill"> {
  /** Gives the sources of what the objects lack: start-up code and parts of a library. */
  readonly complete?: (objects: readonly ObjectFile[], part: Part) => readonly SourceText[];
  /** The size of the stack. For the default, see `MemoryPlan`. */
  readonly stackBytes?: number;
  /** That of each context but 0, in addition. Default: a share of the lower half of that stack. */
  readonly contextStackBytes?: number;
}

/** What far data leaves free of a C62x's data RAM. */
const KEPT_STACK_BYTES = 16 << 10;

/** The memories that programs are linked for, the preferred ones first. */
export function linkedMemories(machine: Machine): Pick<MemoryPlan, "code" | "data"> {
  const { core, components, origins } = machine;
  if (core.family !== "c62x") return { code: [mainMemory(machine)], data: [mainMemory(machine)] };
  const listed = (key: "codeIn" | "dataIn"): Memory[] => {
    const refusal = (problem: string): InputError =>
      machineError(origins, `core.${key}`, `core.${key} ${problem}; name the memories to fill`);
    if (core[key].length === 0) throw refusal("is empty");
    return [...new Set(core[key])].map((name) => {
      const { base, size } = components[name];
      if (typeof base === "number" && typeof size === "number") return { name, base, size };
      throw refusal(`has ${quote(name)}, which has no base and size`);
    });
  };
  return { code: listed("codeIn"), data: listed("dataIn") };
}

function memoryPlan(
  machine: Machine,
  { stackBytes, contextStackBytes }: ProgramOptions,
): MemoryPlan {
  const plan = { ...linkedMemories(machine), stackBytes };
  if (machine.core.family === "c62x")
    return { ...plan, elsewhere: 0, contexts: 1, keptStackBytes: KEPT_STACK_BYTES };
  const main = mainMemory(machine);
  const memories = Object.values(machine.components).filter(({ type }) => type === "memory");
  const total = memories.reduce((sum, { size }) => sum + (size as number), 0);
  // A plugin's memory has a size that we cannot know.
  const elsewhere = memories.length > 0 ? total - main.size : Infinity;
  const contexts = machine.core.family === "rvex" ? machine.core.contexts : 1;
  return { ...plan, elsewhere, contexts, contextStackBytes };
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

/** Objects run in their own byte order, if they agree. Sources get the machine's. */
function byteOrderOf(objects: readonly ObjectFile[], { core }: Machine): Endian {
  const usual = endianOf(core);
  const odd = objects.find(({ endian = "big" }) => endian !== usual);
  const other = objects.find(({ endian = "big" }) => endian === usual);
  const order = odd ? (odd.endian ?? "big") : usual;
  if (!odd || !other) return order;
  throw new InputError(
    `is ${order}-endian, but ${other.name} is ${usual}-endian; build all files in one byte order, which --set core.endian=${order} chooses`,
    { file: odd.name },
  );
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
  const memories = [{ name: "custom", base, size }];
  const globals = labelsIn(program).filter(({ global }) => global);
  return linkObjects(completed(objects, machine, complete?.(objects, "custom")).all, {
    memory: { code: memories, data: memories, elsewhere: 0, contexts: 1 },
    script: VEX_SCRIPT,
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
  const { complete, onUndefined, onSpill } = options;
  const { name, core } = machine;
  const objects = inputs.map((input) => ("text" in input ? assembleObject(input, machine) : input));
  const { program, custom } =
    core.family === "vex" ? partObjects(objects) : { program: objects, custom: [] };
  const { all, added } = completed(program, machine, complete?.(program, "program"));
  const endian = core.family === "c62x" && byteOrderOf(all, machine);
  const ownStart = !added.some(definesEntry);
  const deepStack = all.some((object) => defines(object, NEEDS_DEEP_STACK));
  const image = linkObjects(all, {
    memory: { ...memoryPlan(machine, options), ownStart, deepStack },
    script: core.family === "c62x" ? c62xScript(core) : VEX_SCRIPT,
    provided: deviceSymbols(machine),
    // Hand-written code, or start-up code of the user's own, may do as it likes with the stack pointer.
    guarded: !ownStart && program.some(isFromC),
    onUndefined,
    onSpill,
  });
  return {
    ...image,
    builtFor: { name, family: core.family },
    ...(endian && { endian }),
    ...(custom.length > 0 && { customCode: linkCustomCode(custom, image, machine, options) }),
  };
}
