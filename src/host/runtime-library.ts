/** The run-time library as IR, which the package's build makes from programs/runtime/. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { readModule } from "../compiler/frontend/module-reader.js";
import type { Module } from "../compiler/ir/module.js";
import type { Library } from "../compiler/library.js";
import { unshared } from "../compiler/sharing.js";
import { InputError } from "../support/errors.js";
import type { Endian } from "../support/numbers.js";
import { translateRuntime } from "./clang/runtime-ir.js";
import { VEX_TARGET, type CTarget } from "./clang/target.js";
import { packageFile } from "./package-files.js";

const builtFile = (...names: string[]): string => packageFile("dist", "runtime", ...names);
const irFileOf = (source: string, endian: Endian): string =>
  builtFile(endian, `${source.replaceAll("/", ".")}.ll`);

const isForVexAlone = (source: string): boolean =>
  /^runtime\/(?:contexts\/|hp\/(?!statistics))/.test(source);

/** How `errno` finds its context in the big-endian IR, which is VEX's. */
const CONTEXT_NUMBER = /load volatile i8, ptr @"%CR_CID_ADDR", align 1.*/g;

/** It refuses only when a definition is read, so that the error names the program's line. */
function refusing(module: Module): Module {
  const read = (): never => {
    throw new InputError(
      "this is for the vex and rvex families only, and a C62x has no such thing",
    );
  };
  const { name, bigEndian, optional, hooks } = module;
  const definitions = new Map([...module.definitions].map(([key, own]) => [key, { ...own, read }]));
  return { name, bigEndian, optional, hooks, definitions };
}

function load(name: string, { isa, endian }: CTarget): Module {
  const text = readFileSync(irFileOf(name, isForVexAlone(name) ? "big" : endian), "utf8");
  if (isa === "vex") return readModule({ name, text });
  const module = readModule({ name, text: text.replace(CONTEXT_NUMBER, "add i8 0, 0") });
  return isForVexAlone(name) ? refusing(module) : module;
}

let sources: ReadonlyMap<string, string> | undefined;
const modules = new Map<string, Module>();

/** `shared` keeps the locks, which only VEX's contexts and handlers need. */
export function runtimeLibraryFor(target: CTarget, { shared = false } = {}): Library {
  const library: Library = (name) => {
    sources ??= new Map(
      JSON.parse(readFileSync(builtFile("index.json"), "utf8")) as [string, string][],
    );
    const source = sources.get(name);
    if (source === undefined) return undefined;
    const key = `${target.isa} ${target.endian} ${source}`;
    const module = modules.get(key) ?? load(source, target);
    modules.set(key, module);
    return module;
  };
  return shared && target.isa === "vex" ? library : unshared(library);
}

/** Once for each byte order: a big-endian C62x takes VEX's IR. */
export async function buildRuntimeLibrary(cacheFolder: string): Promise<void> {
  const little = { isa: "c62x", endian: "little" } as const;
  const built = {
    big: await translateRuntime(VEX_TARGET, () => true, cacheFolder),
    little: await translateRuntime(little, (name) => !isForVexAlone(name), cacheFolder),
  };
  for (const endian of ["big", "little"] as const) {
    mkdirSync(builtFile(endian), { recursive: true });
    for (const { name, text } of built[endian]) writeFileSync(irFileOf(name, endian), text);
  }
  const index = built.big.flatMap((source) =>
    [...readModule(source).definitions.values()]
      .filter(({ linkage }) => linkage !== "local")
      .map(({ name }) => [name, source.name]),
  );
  writeFileSync(builtFile("index.json"), JSON.stringify(index));
}
