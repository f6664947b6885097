import type { Image } from "../binary/image.js";
import { linkObjects } from "../binary/linker.js";
import { defines, type ObjectFile } from "../binary/object-file.js";
import { mainMemory, type Machine } from "../machine/machine.js";
import type { SourceText } from "../support/text.js";
import { assembleObject } from "./assemble.js";

export interface ProgramOptions {
  /** Gives the start-up code, for a program that defines `main` but no `_start`. */
  readonly startUp?: () => SourceText;
}

/** Lets the start-up code find a `main` that the program did not declare global. */
function exportingMain(objects: readonly ObjectFile[]): readonly ObjectFile[] {
  const owners = objects.filter((object) => defines(object, "main"));
  const main = owners[0].symbols.get("main");
  if (owners.length > 1 || main?.binding !== "local") return objects;
  const symbols = new Map(owners[0].symbols).set("main", { ...main, binding: "global" });
  return objects.map((object) => (object === owners[0] ? { ...object, symbols } : object));
}

/** Assembles sources, and links them with each other and with any objects among them. */
export function assemble(
  inputs: readonly (SourceText | ObjectFile)[],
  machine: Machine,
  { startUp }: ProgramOptions = {},
): Image {
  const objects = inputs.map((input) => ("text" in input ? assembleObject(input, machine) : input));
  const has = (name: string): boolean => objects.some((object) => defines(object, name));
  const { base, size } = mainMemory(machine);
  const all =
    startUp && has("main") && !has("_start")
      ? [assembleObject(startUp(), machine), ...exportingMain(objects)]
      : objects;
  return linkObjects(all, { base, stackTop: base + size });
}
