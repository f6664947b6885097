/** The run-time library as IR, which the package's build makes from programs/runtime/. */
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { readModule } from "../compiler/frontend/module-reader.js";
import type { Module } from "../compiler/ir/module.js";
import type { Library } from "../compiler/library.js";
import { TO_IR, translate } from "./clang/front-end.js";
import { nameFor } from "./clang/sources.js";
import { packageFile } from "./package-files.js";

const builtFile = (name: string): string => packageFile("dist", "runtime", name);
const irFileOf = (source: string): string => builtFile(`${source.replaceAll("/", ".")}.ll`);

let sources: ReadonlyMap<string, string> | undefined;
const modules = new Map<string, Module>();

export const runtimeLibrary: Library = (name) => {
  sources ??= new Map(
    JSON.parse(readFileSync(builtFile("index.json"), "utf8")) as [string, string][],
  );
  const source = sources.get(name);
  if (source === undefined) return undefined;
  const module =
    modules.get(source) ??
    readModule({ name: source, text: readFileSync(irFileOf(source), "utf8") });
  modules.set(source, module);
  return module;
};

export async function buildRuntimeLibrary(cacheFolder: string): Promise<void> {
  const folder = packageFile("programs", "runtime");
  const flags = [
    ...[...TO_IR, "-O2", "-std=gnu17", "-ffreestanding", "-fno-builtin", "-Werror"],
    ...["-debug-info-kind=line-tables-only", `-fdebug-prefix-map=${nameFor(folder)}=runtime`],
  ];
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".c"),
  );
  const index: [string, string][] = [];
  mkdirSync(builtFile(""), { recursive: true });
  for (const file of files.sort()) {
    const name = `runtime/${file.split(sep).join("/")}`;
    const { text } = await translate(join(folder, file), flags, { cacheFolder });
    writeFileSync(irFileOf(name), text.replace(/^(?:; |source_filename).*\n/gm, ""));
    for (const definition of readModule({ name, text }).definitions.values()) {
      if (definition.linkage !== "local") index.push([definition.name, name]);
    }
  }
  writeFileSync(builtFile("index.json"), JSON.stringify(index));
}
